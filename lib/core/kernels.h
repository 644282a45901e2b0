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

//! Of I and Q values alike.
struct sample_levels {
    float energy, peak;
    int count_over; //!< how many are over a limit in size
};

constexpr int widest_lanes = 16;

//! Floats from one spectrum to the next. The gap keeps them out of each other's sets of the cache.
__attribute__((always_inline)) constexpr size_t spectrum_stride(int n)
{
    return 2 * size_t(n) + 48;
}

//! The length of a column for apply_matrix, and the room that its output needs.
__attribute__((always_inline)) constexpr int padded_rows(int n)
{
    return (n + widest_lanes - 1) / widest_lanes * widest_lanes;
}

//! A short real filter within a longer response. Zeros pad it to whole, aligned vectors.
struct placed_taps {
    static constexpr int length = 32, alignment = 8;

    alignas(64) float doubled[2 * length]; //!< each tap twice, for I and Q
    int first;
};

//! The spectra of an input's blocks, in a row, and of its responses at two knots.
struct product_term {
    const float *input, *before, *after;
};

//! For one block, or for two in a row, which share each load of a response.
struct product_sums {
    float* spectra; //!< for the start and for the end of each block
    int blocks;
    float mixes[3]; //!< where the blocks' edges lie between the knots, from 0 to 1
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
    //! out[i] += a quadratic B-spline through in[0][i], in[1][i] and in[2][i], at mix + i step
    void (*add_blend_three)(const cfloat* const* in, float mix, float step, cfloat* out, int n);
    //! The same, with = for +=
    void (*blend_three)(const cfloat* const* in, float mix, float step, cfloat* out, int n);
    //! out[i] = sum over k < 3 of weights[k] in[k][i], for a multiple of widest_lanes
    void (*weigh_three)(const float* const* in, const float* weights, float* out, int n);
    //! out[i] = gain a[i] b[i]
    void (*multiply)(const cfloat* a, const cfloat* b, cfloat gain, cfloat* out, int n);
    //! The sum of a[i] conj(b[i])
    cfloat (*inner)(const cfloat* a, const cfloat* b, int n);
    cfloat (*sum)(const cfloat* in, int n);
    //! out[i] = in[i] - offset; returns the sum of in[i].
    cfloat (*subtract)(const cfloat* in, cfloat offset, cfloat* out, int n);
    moments (*moments_of)(const cfloat* in, int n);
    sample_levels (*levels_of)(const cfloat* in, float limit, int n);
    //! mean[i] += weight (target[i] - mean[i])
    void (*approach)(const float* target, float weight, float* mean, int n);
    //! How many of `in` are above factor * (usual + floor).
    int (*count_above)(const float* in, const float* usual, float floor, float factor, int n);
    //! out[i] = in[i], and sums[i] += in[i]^2
    void (*copy_and_add_squares)(const float* in, float* out, float* sums, int n);
    //! out[i] = |in[i]|^2; returns the index of the largest.
    int (*power)(const cfloat* in, float* out, int n);
    //! Unit-power complex Gaussian samples 2 first_pair ... 2 (first_pair + pairs) - 1
    void (*gaussian_pairs)(random_key key, uint64_t first_pair, cfloat* out, int pairs);
    //! Adds `level` times the same
    void (*add_gaussian_pairs)(random_key key, uint64_t first_pair, float level, cfloat* out,
                               int pairs);
    //! out[i] = sum over k of columns[k padded_rows(n) + i] in[k]
    void (*apply_matrix)(const cfloat* columns, const cfloat* in, cfloat* out, int n);
    //! Adds each path's taps, times its gain
    void (*add_taps)(const placed_taps* paths, const cfloat* gains, int count, cfloat* out);

    // See fft.h.
    void (*fft_forward)(const float* twiddles, const cfloat* in, int live, float* spectrum, int n);
    void (*fft_correlate)(const float* twiddles, const float* a, const float* b, int terms,
                          cfloat* out, int live, int n);
    void (*fft_inverse)(const float* twiddles, const float* spectrum, cfloat* out, int live, int n);
    void (*fft_forward_ramped)(const float* twiddles, const cfloat* in, float gain, float step,
                               float* spectrum, int n);
    void (*fft_finish_blended)(const float* twiddles, const cfloat* a, const cfloat* b, float mix,
                               float step, cfloat* out, int n);
    //! Spectrum r of `out` is the sum over c of spectrum c of `in` times conj(entry r columns + c),
    //! for each of `blocks` sets of spectra
    void (*multiply_spectra)(const float* in, const float* matrices, int rows, int columns,
                             int blocks, float* out, int n);
    //! Makes a spectrum one of the entries of `matrices`, which lie in the order of their use
    void (*interleave_spectrum)(const float* spectrum, int entry, int entries, float* matrices,
                                int n);
    //! With a the sum of input conj(before), and b that of input conj(after), it adds
    //! a + mix (b - a) to each of the sums, or `overwrites` them
    void (*add_products)(const product_term* terms, int count, const product_sums& sums,
                         bool overwrites, int n);
};

//! The best table that this CPU runs, or the one that CHANLAB_SIMD names.
const kernel_table& kernels();

//! The instruction sets that this CPU runs, best first.
std::vector<std::string> instruction_sets();

} // namespace gr::chanlab::dsp
