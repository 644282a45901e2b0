#include "sim_radio/filters.h"
#include "core/types.h"
#include <algorithm>
#include <numeric>

namespace gr::chanlab::sim {

namespace {

using dsp::cdouble;
constexpr double pi = dsp::two_pi / 2;

//! From 1 at `from` to 0 at `to`.
double taper(double x, double from, double to)
{
    return 0.5 + 0.5 * std::cos(pi * std::clamp((x - from) / (to - from), 0.0, 1.0));
}

cdouble butterworth(int order, double over_cutoff)
{
    cdouble response = 1;
    for (int k = 0; k < order; ++k) {
        const cdouble pole = std::polar(1.0, pi * (2 * k + order + 1) / (2 * order));
        response *= -pole / (cdouble(0, over_cutoff) - pole);
    }
    return response;
}

std::vector<float> with_unit_gain(std::vector<float> taps)
{
    const float total = std::accumulate(taps.begin(), taps.end(), 0.0f);
    for (float& tap : taps)
        tap /= total;
    return taps;
}

} // namespace

std::vector<float> receive_filter(int order, double width)
{
    constexpr int points = 512, delay = 24, last = receive_filter_taps - 1;
    std::vector<float> taps(receive_filter_taps);
    for (int point = 0; point < points; ++point) {
        const double frequency = (point + 0.5) / (2 * points);
        const cdouble response =
            butterworth(order, 2 * frequency / width) * taper(frequency, 0.4, 0.5);
        for (int age = 0; age <= last; ++age)
            taps[last - age] +=
                float((response * std::polar(1.0, 2 * pi * frequency * (age - delay))).real());
    }
    for (int age = 0; age <= last; ++age)
        taps[last - age] *= float(taper(age, 8, -1) * taper(age, last - 8, last + 1));
    return with_unit_gain(taps);
}

std::vector<float> filter_against_aliases(double ratio)
{
    const int half = int(std::ceil(16 * ratio));
    std::vector<float> taps;
    for (int k = -half; k <= half; ++k) {
        const double angle = pi * k / ratio;
        taps.push_back(float((k ? std::sin(angle) / angle : 1) * taper(std::abs(k), 0, half + 1)));
    }
    return with_unit_gain(taps);
}

} // namespace gr::chanlab::sim
