#pragma once

#include "core/types.h"
#include <string>

namespace gr::chanlab::dsp {

//! Names one endless sequence of random numbers.
struct random_key {
    uint64_t seed;
    uint64_t stream;
};

struct moments {
    float mean_real, mean_imaginary, variance;
};

//! The inner loops, compiled from one source for each instruction set.
struct kernel_table {
    const char* name;
    int lanes;

    //! out[i] = sum over k of taps[k] in[i + k]
    void (*fir)(const cfloat* in, const float* taps, int tap_count, cfloat* out, int n);
    //! out[i] += (gain + i step) in[i]
    void (*add_ramped)(const cfloat* in, cfloat gain, cfloat step, cfloat* out, int n);
    //! out[i] += a[i] + (mix + i step) (b[i] - a[i])
    void (*add_blend)(const cfloat* a, const cfloat* b, float mix, float step, cfloat* out, int n);
    //! The same, with = for +=
    void (*blend)(const cfloat* a, const cfloat* b, float mix, float step, cfloat* out, int n);
    //! out[i] = gain a[i] b[i]
    void (*multiply)(const cfloat* a, const cfloat* b, cfloat gain, cfloat* out, int n);
    //! The sum of a[i] conj(b[i])
    cfloat (*inner)(const cfloat* a, const cfloat* b, int n);
    cfloat (*sum)(const cfloat* in, int n);
    //! out[i] = in[i] - offset; returns the sum of in[i].
    cfloat (*subtract)(const cfloat* in, cfloat offset, cfloat* out, int n);
    moments (*moments_of)(const cfloat* in, int n);
    //! mean[i] += weight (target[i] - mean[i])
    void (*approach)(const float* target, float weight, float* mean, int n);
    //! out[i] = |in[i]|^2; returns the index of the largest.
    int (*power)(const cfloat* in, float* out, int n);
    //! Unit-power complex Gaussian samples 2 first_pair ... 2 (first_pair + pairs) - 1
    void (*gaussian_pairs)(random_key key, uint64_t first_pair, cfloat* out, int pairs);

    // See fft.h.
    void (*fft_forward)(const float* twiddles, const cfloat* in, int live, float* spectrum, int n);
    void (*fft_correlate)(const float* twiddles, const float* a, const float* b, int terms,
                          cfloat* out, int live, int n);
};

//! The best table that this CPU runs, or the one that CHANLAB_SIMD names.
const kernel_table& kernels();

//! The instruction sets that this CPU runs, best first.
std::vector<std::string> instruction_sets();

} // namespace gr::chanlab::dsp
