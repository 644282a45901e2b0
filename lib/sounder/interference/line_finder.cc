#include "sounder/interference/line_finder.h"
#include <algorithm>
#include <array>

namespace gr::chanlab::dsp {

namespace {
// A line's main lobe ends within the gap. The median of a side is steady enough over this many.
constexpr int gap_bins = 3, side_bins = 11;
constexpr int ringing_parts = 3; // a filter may ring through one of so many parts of a period
} // namespace

line_finder::line_finder(int length)
    : d_length(length), d_chirp(length), d_hann(length), d_power(length)
{
    for (int64_t n = 0; n < length; ++n) {
        d_chirp[n] = phasor(double(n * (n + length % 2) % (2 * int64_t(length))) / (2.0 * length));
        d_hann[n] = float(1 - std::cos(two_pi * (double(n) + 0.5) / length));
    }
}

void line_finder::take_spectrum(circular_correlator& correlator)
{
    if (d_chirp_spectrum.empty()) {
        d_chirp_spectrum = correlator.make_spectrum();
        correlator.prepare(d_chirp.data(), 0, d_chirp_spectrum);
    }
    d_kernels.multiply(correlator.window(), d_chirp.data(), 1, correlator.window(), d_length);
    correlator.load();
    d_kernels.power(correlator.against(d_chirp_spectrum), d_power.data(), d_length);
    std::reverse(d_power.begin() + 1, d_power.end()); // lag -k holds bin k
}

line_finder::line line_finder::strongest() const
{
    const int bin = int(std::max_element(d_power.begin(), d_power.end()) - d_power.begin());
    if (!(d_power[bin] > 0) || !std::isfinite(d_power[bin]))
        return {0, 0};
    // The louder side counts, so that the edge of a band is no line.
    float beside = 0;
    for (const int direction : {-1, 1}) {
        std::array<float, side_bins> side;
        for (int i = 0; i < side_bins; ++i)
            side[i] = d_power[wrap(bin + direction * (gap_bins + i), d_length)];
        std::nth_element(side.begin(), side.begin() + side_bins / 2, side.end());
        beside = std::max(beside, side[side_bins / 2]);
    }
    const float below = std::sqrt(d_power[wrap(bin - 1, d_length)]);
    const float above = std::sqrt(d_power[wrap(bin + 1, d_length)]);
    const double fraction = (above - below) / (above + below + std::sqrt(d_power[bin]));
    return {(wrap_signed(bin, d_length) + fraction) / d_length, d_power[bin] / beside};
}

line_finder::line line_finder::in_samples(const cfloat* window, circular_correlator& correlator)
{
    cfloat* tapered = correlator.window();
    // The mean is taken through the window too, or a strong line would leak into it.
    const cfloat mean = d_kernels.inner(window, d_hann.data(), d_length) / float(d_length);
    d_kernels.subtract(window, mean, tapered, d_length);
    d_kernels.multiply(tapered, d_hann.data(), 1, tapered, d_length);
    take_spectrum(correlator);
    return strongest();
}

line_finder::line line_finder::in_taps(const cfloat* taps, int peak, float most_power,
                                       std::initializer_list<double> ignored,
                                       circular_correlator& correlator)
{
    std::transform(taps, taps + d_length, correlator.window(),
                   [&](cfloat tap) { return std::norm(tap) < most_power ? tap : 0; });
    for (int after = 0; after < d_length / ringing_parts; ++after)
        correlator.window()[wrap(peak + after, d_length)] = 0;
    take_spectrum(correlator);
    for (const double frequency : ignored)
        for (int offset = -1; offset <= 1; ++offset)
            d_power[wrap(std::llround(frequency * d_length) + offset, d_length)] = 0;
    return strongest();
}

} // namespace gr::chanlab::dsp
