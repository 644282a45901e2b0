#include "tap_floor.h"
#include <algorithm>
#include <array>

namespace gr::chanlab::dsp {

namespace {

constexpr int segments = 16;

float sortable(float value) { return std::isnan(value) ? INFINITY : value; }

} // namespace

float level_by_segments(const cfloat* correlation, int length, cfloat* response)
{
    struct segment {
        cfloat mean;
        float variance;
    };
    const kernel_table& kernel = kernels();
    std::array<segment, segments> parts;
    for (int i = 0; i < segments; ++i) {
        // Whole vectors only: the few taps left over would cost as much as the rest.
        const int from = int(int64_t(length) * i / segments) & ~7;
        const int count = std::max(length / segments & ~7, length / segments % 8);
        const cfloat mean = kernel.sum(correlation + from, count) / float(count);
        kernel.subtract(correlation + from, mean, response, count);
        parts[i] = {mean, sortable(kernel.inner(response, response, count).real() / count)};
    }
    std::sort(parts.begin(), parts.end(),
              [](const segment& a, const segment& b) { return a.variance < b.variance; });

    segment total{0, 0};
    int quiet = 0;
    for (; quiet < segments && parts[quiet].variance <= 2.5f * parts[segments / 3].variance;
         ++quiet) {
        total.mean += parts[quiet].mean;
        total.variance += parts[quiet].variance;
    }
    kernel.subtract(correlation, total.mean / float(quiet), response, length);
    return total.variance / quiet;
}

float level_by_median(const cfloat* correlation, int length, cfloat* response, float* scratch)
{
    const auto median = [&](auto value_of) {
        for (int tap = 0; tap < length; ++tap)
            scratch[tap] = sortable(value_of(correlation[tap]));
        std::nth_element(scratch, scratch + length / 2, scratch + length);
        return scratch[length / 2];
    };
    const cfloat level{median([](cfloat tap) { return tap.real(); }),
                       median([](cfloat tap) { return tap.imag(); })};
    const float floor = median([&](cfloat tap) { return std::norm(tap - level); }) / std::log(2.0f);
    // So few taps tell the level poorly, so it goes only where it stands out.
    kernels().subtract(correlation, std::norm(level) > 0.5f * floor ? level : 0, response, length);
    return floor;
}

} // namespace gr::chanlab::dsp
