#pragma once

#include "core/fft.h"

namespace gr::chanlab::dsp {

//! Circular correlation of any length, through a padded power-of-two FFT.
class circular_correlator
{
public:
    explicit circular_correlator(int length);

    reals make_spectrum() const { return d_fft.make_spectra(); }

    //! Prepares a reference, so that a match with it shows at lag `lead`.
    void prepare(const cfloat* reference, int lead, reals& spectrum);

    void load(const cfloat* window);

    //! To save a copy, fill window() and then call load().
    cfloat* window() { return d_padded.data(); }
    void load() { d_fft.forward(d_padded.data(), d_window.data(), d_length); }

    //! The sum of window[i + lag] conj(reference[i]) at every lag, until the next call.
    cfloat* against(const reals& spectrum);

private:
    int d_length;
    fft d_fft;
    samples d_padded, d_result;
    reals d_window;
};

//! `index` brought into [0, length).
constexpr int wrap(int64_t index, int length)
{
    return int(index - floor_to_multiple(index, length));
}

//! `index` brought into [-length / 2, length / 2).
constexpr int wrap_signed(int64_t index, int length)
{
    return wrap(index + length / 2, length) - length / 2;
}

} // namespace gr::chanlab::dsp
