#pragma once

#include "core/kernels.h"

namespace gr::chanlab::dsp {

/*!
 * A power-of-two FFT for convolution only: a spectrum is 2 size() floats in an order of
 * its own, good for nothing but products. Skipping the sort puts it ahead of FFTW's
 * timed plans (benchmarks/fft_speed.cc), which also give other bits from run to run.
 */
class fft
{
public:
    static constexpr int smallest = 256;

    //! Rounds the size up to one that is supported.
    explicit fft(int at_least);
    static int size_for(int at_least);

    int size() const { return d_size; }
    //! Floats from one of several spectra to the next.
    size_t stride() const { return spectrum_stride(d_size); }
    reals make_spectra(size_t count = 1) const { return reals(count * stride()); }

    //! How much forward() reads of an input that is zero from `count` on.
    int padded(int count) const
    {
        return count <= d_size / 4 ? d_size / 4 : count <= d_size / 2 ? d_size / 2 : d_size;
    }

    void forward(const cfloat* in, float* spectrum, int count = INT32_MAX) const
    {
        d_kernels.fft_forward(d_twiddles.data(), in, padded(count), spectrum, d_size);
    }

    /*!
     * out[lag] = size() times the sum of a[i + lag] conj(b[i]), over one or two adjacent spectra,
     * for the first `lags`. `out` needs room for size(), and may be `a`.
     */
    void correlate(const float* a, const float* b, cfloat* out, int terms = 1,
                   int lags = INT32_MAX) const
    {
        d_kernels.fft_correlate(d_twiddles.data(), a, b, terms, out, lags, d_size);
    }

    //! As correlate() does with its products. `out` may be `spectrum`.
    void inverse(const float* spectrum, cfloat* out, int lags = INT32_MAX) const
    {
        d_kernels.fft_inverse(d_twiddles.data(), spectrum, out, lags, d_size);
    }

    //! The spectrum of (gain + i step) in[i].
    void forward_ramped(const cfloat* in, float gain, float step, float* spectrum) const
    {
        d_kernels.fft_forward_ramped(d_twiddles.data(), in, gain, step, spectrum, d_size);
    }

    //! As the number of lags, it leaves out the last pass, for finish_blended() to make.
    static constexpr int unfinished = 0;

    //! Finishes two transforms, and gives a[i] + (mix + i step) (b[i] - a[i]). `out` may be either.
    void finish_blended(const cfloat* a, const cfloat* b, float mix, float step, cfloat* out) const
    {
        d_kernels.fft_finish_blended(d_twiddles.data(), a, b, mix, step, out, d_size);
    }

private:
    const kernel_table& d_kernels = kernels();
    int d_size;
    reals d_twiddles;
};

} // namespace gr::chanlab::dsp
