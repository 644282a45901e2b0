#include "sounder/measure/tap_floor.h"
#include <algorithm>
#include <array>

namespace gr::chanlab::dsp {

namespace {

constexpr int segments = 16;

float sortable(float value) { return std::isnan(value) ? INFINITY : value; }

} // namespace

float level_by_segments(const cfloat* correlation, int length, cfloat* response)
{
    const kernel_table& kernel = kernels();
    std::array<cfloat, segments> means;
    std::array<float, segments> variances;
    // Whole vectors only: the few taps left over would cost as much as the rest.
    const int count = std::max(length / segments & ~7, length / segments % 8);
    for (int i = 0; i < segments; ++i) {
        const int from = int(int64_t(length) * i / segments) & ~7;
        const moments part = kernel.moments_of(correlation + from, count);
        means[i] = {part.mean_real, part.mean_imaginary};
        variances[i] = std::max(sortable(part.variance), 0.0f);
    }
    // Counting finds the lower third's top without the mispredicted branches of a sort.
    std::array<int, segments> below = {};
    for (const float other : variances)
        for (int i = 0; i < segments; ++i)
            below[i] += other < variances[i];
    float usual = 0;
    for (int i = 0; i < segments; ++i)
        usual = std::max(usual, below[i] <= segments / 3 ? variances[i] : 0);

    cfloat level = 0;
    float floor = 0, quiet = 0;
    for (int i = 0; i < segments; ++i) {
        if (variances[i] <= 2.5f * usual) {
            level += means[i];
            floor += variances[i];
            ++quiet;
        }
    }
    kernel.subtract(correlation, level / quiet, response, length);
    return floor / quiet;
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
