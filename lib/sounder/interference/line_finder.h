#pragma once

#include "sounder/circular_correlator.h"

namespace gr::chanlab::dsp {

/*!
 * Finds a line that stands out of the spectrum of one period. At that resolution the probe's own
 * lines lie side by side, and so do not stand out.
 *
 * The FFT here sorts no bins and takes only powers of two. So the spectrum comes from a
 * correlation, as in Bluestein's method: with the chirp c[n] = exp(j pi n (n + L mod 2) / L),
 *
 *     |DFT of x at bin k| = |sum of x[n] c[n] conj(c[n + k])|.
 */
class line_finder
{
public:
    explicit line_finder(int length);

    struct line {
        double frequency; //!< in cycles per sample, to half a bin
        float prominence; //!< its power over that of the bins beside it
    };

    //! Of samples, less their mean and through a Hann window.
    line in_samples(const cfloat* window, circular_correlator& correlator);

    //! Of the taps under `most_power`, but for those just after the `peak`, where a filter rings.
    //! Bins near the `ignored` frequencies do not count.
    line in_taps(const cfloat* taps, int peak, float most_power,
                 std::initializer_list<double> ignored, circular_correlator& correlator);

private:
    void take_spectrum(circular_correlator& correlator);
    line strongest() const;

    const kernel_table& d_kernels = kernels();
    int d_length;
    samples d_chirp, d_hann;
    reals d_chirp_spectrum, d_power;
};

} // namespace gr::chanlab::dsp
