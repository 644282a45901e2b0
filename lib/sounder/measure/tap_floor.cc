#include "sounder/measure/tap_floor.h"
#include <algorithm>
#include <array>

namespace gr::chanlab::dsp {

namespace {

// Paths may fill up to two thirds of the segments. The top of the quietest third is the usual
// variance, and a segment within 4 dB of it is empty.
constexpr int segments = 16;
constexpr float empty_over_usual = 2.5f;
// A short code's few taps tell the level poorly, so it is removed only above half the floor.
constexpr float least_removed_level = 0.5f;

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

    cdouble level = 0;
    double floor = 0, level_power = 0;
    int quiet = 0;
    for (int i = 0; i < segments; ++i) {
        if (variances[i] <= empty_over_usual * usual) {
            const cdouble mean = means[i];
            level += mean;
            level_power += mean.real() * mean.real() + mean.imag() * mean.imag();
            floor += variances[i];
            ++quiet;
        }
    }
    level /= quiet;
    kernel.subtract(correlation, cfloat(level), response, length);
    // What varies slowly over the taps, as a residue of DC does, shows only between the segments.
    const double between = level_power / quiet - std::norm(level);
    return float(floor / quiet + (between > 0 ? between : 0));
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
    // The median of an exponentially distributed power is ln 2 times its mean.
    const float floor = median([&](cfloat tap) { return std::norm(tap - level); }) / std::log(2.0f);
    kernels().subtract(correlation, std::norm(level) > least_removed_level * floor ? level : 0,
                       response, length);
    return floor;
}

} // namespace gr::chanlab::dsp
