#include "emulator/convolution/section_plan.h"
#include "core/fft.h"
#include "core/fractional_delay.h"
#include <algorithm>
#include <numeric>

namespace gr::chanlab::dsp {

namespace {

// A chord across this many cycles of a tone is off by -66 dB rms.
constexpr double cycles_per_knot = 0.0118;
// A line fitted to the tone, and not drawn through it, may be 1.57 times as long for that error.
constexpr double fitted_widening = 1.5;
constexpr int narrowest_fitted = 32;
constexpr int widest_spacing = 1 << 16;
constexpr int usual_call = 4096; // samples that GNU Radio's scheduler hands over

int widest_knot_spacing(const line_spec& line)
{
    double highest = cycles_per_knot / widest_spacing;
    for (const auto& path : line.paths)
        highest = std::max(highest, path.highest_frequency);
    return std::max(1, int(cycles_per_knot / highest));
}

//! Fitting needs evenly spaced knots, and every curve adds its own corners to them.
bool has_curves(const line_spec& line, const channel_spec& channel)
{
    const auto varies = [](const curve_spec& curve) { return curve.times.size() > 1; };
    return varies(channel.gain) || varies(line.gate) ||
           std::any_of(line.paths.begin(), line.paths.end(), [&](const path_spec& path) {
               return varies(path.gate) || varies(path.scatter_gate) || varies(path.extra_delay) ||
                      varies(path.phase);
           });
}

//! The taps that a path may ever touch.
struct reach {
    explicit reach(const path_spec& path) : slides(!path.extra_delay.times.empty())
    {
        const fractional_delay fixed(path.delay);
        oldest = fixed.oldest;
        newest = oldest - fixed.tap_count + 1;
        if (slides) {
            const auto& extra = path.extra_delay.values;
            const auto [least, most] = std::minmax_element(extra.begin(), extra.end());
            oldest = int(path.delay + *most) + fractional_delay::length;
            newest = std::max(0, int(path.delay + *least) - 1);
        }
    }

    int span() const { return oldest - newest + 1; }

    bool slides;
    int oldest, newest;
};

//! Roughly nanoseconds per sample.
struct cost_model {
    int spacing, inputs, outputs;

    double direct(const reach& path) const
    {
        const double filter = path.span() > 1 ? 1.6 : 0, gain = 0.4 + 10.0 / spacing;
        return (path.slides ? 2 : 1) * inputs * (filter + outputs * gain);
    }

    double fft(int size, int span, int paths) const
    {
        const double transform = 0.1 * size * std::log2(size);
        const int block = std::min(size - span + 1, spacing);
        const double blocks_per_sample = 1.0 / block + 0.7 / usual_call;
        return (inputs + 2 * outputs) * transform * blocks_per_sample +
               inputs * outputs * (transform + 50.0 * paths) / (spacing / block * block) +
               0.4 * outputs;
    }
};

} // namespace

section_plan plan_sections(const line_spec& line, const channel_spec& channel)
{
    const int count = int(line.paths.size()), chord = widest_knot_spacing(line);
    const bool fits = chord >= narrowest_fitted && !has_curves(line, channel);
    const int spacing = fits ? int(fitted_widening * chord) : chord;
    const cost_model costs{spacing, channel.inputs, channel.outputs};
    std::vector<int> order(count);
    std::iota(order.begin(), order.end(), 0);
    std::stable_sort(order.begin(), order.end(),
                     [&](int a, int b) { return line.paths[a].delay < line.paths[b].delay; });
    std::vector<reach> reaches;
    for (int path : order)
        reaches.emplace_back(line.paths[path]);

    // best[end] is the last section of the cheapest plan for the first `end` paths.
    struct choice {
        double cost;
        int first, oldest, span, fft_size;
    };
    std::vector<choice> best(count + 1, choice{0, 0, 0, 0, 0});
    for (int end = 1; end <= count; ++end) {
        const reach& last = reaches[end - 1];
        best[end] = {best[end - 1].cost + costs.direct(last), end - 1, last.oldest, last.span(), 0};
        int oldest = 0, newest = INT32_MAX;
        for (int first = end - 1; first >= 0; --first) {
            oldest = std::max(oldest, reaches[first].oldest);
            newest = std::min(newest, reaches[first].newest);
            const int span = oldest - newest + 1;
            for (int size = section_plan::largest_fft; size >= fft::smallest && size > span;
                 size /= 2) {
                const double cost = best[first].cost + costs.fft(size, span, end - first);
                if (cost < best[end].cost)
                    best[end] = {cost, first, oldest, span, size};
            }
        }
    }

    section_plan plan{{}, spacing, fits};
    for (int end = count; end > 0; end = best[end].first) {
        const choice& c = best[end];
        plan.sections.push_back(
            {{order.begin() + c.first, order.begin() + end}, c.oldest, c.span, c.fft_size});
        // Whole blocks between knots waste no transform.
        const int block = c.fft_size - c.span + 1;
        if (c.fft_size && spacing > block)
            plan.knot_spacing = spacing / block * block;
    }
    return plan;
}

} // namespace gr::chanlab::dsp
