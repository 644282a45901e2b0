#include "sounder/measure/level_meter.h"
#include "core/kernels.h"
#include <algorithm>
#include <array>
#include <utility>

namespace gr::chanlab::dsp {

namespace {

// A look of this many samples shows a share of 0.1%. The first is shorter, for short inputs.
constexpr int look_size = 4096, first_look_size = 1024;
constexpr int skipped_per_look = 15 * look_size;
constexpr int lanes = 32;

// Sizes this close to the largest count as equal to it, which allows for rounding.
constexpr float top_band = 1 - 1e-4f;
// Noise puts one or two values at the top, and coarse converter steps a few more.
constexpr int fewest_at_top = 8;
// The pile must be twice as high as all that lies in the 2% below it.
constexpr float band_below = 0.98f;
constexpr int pile_ratio = 2;
// A noiseless probe sits at its peak too, but takes few other values in its upper half.
constexpr int most_clean_levels = 50;
// An input that takes more levels than this is so many steps strong that they do not matter.
constexpr int most_coarse_levels = 32;

// `count` is a multiple of the lanes. Separate maxima let the compiler use vectors.
float largest_size(const float* values, int count)
{
    std::array<float, lanes> largest{};
    for (int i = 0; i < count; i += lanes)
        for (int lane = 0; lane < lanes; ++lane)
            largest[lane] = std::max(largest[lane], std::abs(values[i + lane]));
    return *std::max_element(largest.begin(), largest.end());
}

int count_from(float least, const float* values, int count)
{
    int found = 0;
    for (int i = 0; i < count; ++i)
        found += std::abs(values[i]) >= least;
    return found;
}

bool has_many_levels_above(float least, const float* values, int count)
{
    std::array<float, most_clean_levels> levels;
    auto end = levels.begin();
    for (int i = 0; i < count; ++i) {
        const float size = std::abs(values[i]);
        if (size <= least || std::find(levels.begin(), end, size) != end)
            continue;
        if (end == levels.end())
            return true;
        *end++ = size;
    }
    return false;
}

float clipped_share(const cfloat* look, int size)
{
    const auto* values = reinterpret_cast<const float*>(look);
    const int count = 2 * size;
    const float top = largest_size(values, count);
    const int at_top = count_from(top_band * top, values, count);
    if (at_top < fewest_at_top || top == 0)
        return 0;
    const int just_below = count_from(band_below * top, values, count) - at_top;
    const bool is_pile =
        at_top > pile_ratio * just_below && has_many_levels_above(top / 2, values, count);
    return is_pile ? float(at_top) / float(count) : 0;
}

float level_in_steps(const cfloat* look, int size)
{
    std::array<float, most_coarse_levels> levels;
    auto end = levels.begin();
    for (int i = 0; i < size; ++i) {
        const float value = look[i].real();
        if (std::find(levels.begin(), end, value) != end)
            continue;
        if (end == levels.end() || !std::isfinite(value))
            return 0;
        *end++ = value;
    }
    std::sort(levels.begin(), end);
    float step = INFINITY;
    for (auto level = levels.begin() + 1; level < end; ++level)
        step = std::min(step, level[0] - level[-1]);
    return std::sqrt(std::max(kernels().moments_of(look, size).variance, 0.0f)) / step;
}

} // namespace

level_meter::level_meter(int receivers)
    : d_looks(receivers, samples(look_size)), d_rows(receivers), d_look_size(first_look_size)
{
}

void level_meter::add(const received_samples& input, double start, int length)
{
    const int64_t first = std::max<int64_t>(std::llround(start), input.begin());
    for (int receiver = 0; receiver < input.receivers(); ++receiver)
        d_rows[receiver] = input.at(receiver, first);
    add(d_rows.data(), int(std::min<int64_t>(length, input.end() - first)));
}

void level_meter::add(const cfloat* const* in, int count)
{
    for (int at = 0; at < count;) {
        const int skipped = std::min(d_to_skip, count - at);
        d_to_skip -= skipped;
        at += skipped;

        const int taken = std::min(d_look_size - d_filled, count - at);
        for (size_t receiver = 0; receiver < d_looks.size(); ++receiver)
            std::copy_n(in[receiver] + at, taken, d_looks[receiver].data() + d_filled);
        d_filled += taken;
        at += taken;
        if (d_filled == d_look_size)
            finish_look();
    }
}

void level_meter::finish_look()
{
    d_latest = d_steps = 0;
    for (const samples& look : d_looks) {
        d_latest = std::max(d_latest, clipped_share(look.data(), d_filled));
        const float steps = level_in_steps(look.data(), d_filled);
        if (steps > 0 && (d_steps == 0 || steps < d_steps))
            d_steps = steps;
    }
    d_worst = std::max(d_worst, d_latest);
    if (d_look_size == look_size) {
        d_filled = 0;
        d_to_skip = skipped_per_look;
    }
    d_look_size = look_size; // the short first look goes on into a whole one
}

float level_meter::take_clipped_share() { return std::max(std::exchange(d_worst, 0.0f), d_latest); }

} // namespace gr::chanlab::dsp
