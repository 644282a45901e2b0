#include "section_plan.h"
#include "fft.h"
#include "fractional_delay.h"
#include <algorithm>
#include <numeric>

namespace gr::chanlab::dsp
{

namespace
{

// A chord across this many cycles of a tone is off by -66 dB rms.
constexpr double cycles_per_knot = 0.0118;
constexpr int widest_spacing = 1 << 16;
constexpr int usual_call = 4096; // samples that GNU Radio's scheduler hands over

int widest_knot_spacing(const channel_spec& spec)
{
    double highest = cycles_per_knot / widest_spacing;
    for (const auto& path : spec.paths)
        highest = std::max(highest, path.highest_frequency);
    return std::max(1, int(cycles_per_knot / highest));
}

// Costs are roughly nanoseconds per sample.
double direct_cost(const fractional_delay& delay, int spacing)
{
    return (delay.tap_count > 1 ? 1.6 : 0) + 0.4 + 10.0 / spacing;
}

double fft_cost(int size, int span, int paths, int spacing)
{
    const double transform = 0.1 * size * std::log2(size);
    const int block = std::min(size - span + 1, spacing);
    const double blocks_per_sample = 1.0 / block + 0.7 / usual_call;
    return 3 * transform * blocks_per_sample + (transform + 20.0 * paths) / spacing + 0.4;
}

} // namespace

section_plan plan_sections(const channel_spec& spec)
{
    const int count = int(spec.paths.size()), spacing = widest_knot_spacing(spec);
    std::vector<int> order(count);
    std::iota(order.begin(), order.end(), 0);
    std::stable_sort(order.begin(), order.end(), [&](int a, int b) {
        return spec.paths[a].delay < spec.paths[b].delay;
    });
    std::vector<fractional_delay> delays;
    for (int path : order)
        delays.emplace_back(spec.paths[path].delay);

    // best[end] is the last section of the cheapest plan for the first `end` paths.
    struct choice {
        double cost;
        int first, oldest, span, fft_size;
    };
    std::vector<choice> best(count + 1, choice{0, 0, 0, 0, 0});
    for (int end = 1; end <= count; ++end) {
        const fractional_delay& last = delays[end - 1];
        best[end] = {best[end - 1].cost + direct_cost(last, spacing), end - 1,
                     last.oldest, last.tap_count, 0};
        int oldest = 0, newest = INT32_MAX;
        for (int first = end - 1; first >= 0; --first) {
            oldest = std::max(oldest, delays[first].oldest);
            newest = std::min(newest, delays[first].oldest - delays[first].tap_count + 1);
            const int span = oldest - newest + 1;
            for (int size = section_plan::largest_fft;
                 size >= fft::smallest && size > span; size /= 2) {
                const double cost =
                    best[first].cost + fft_cost(size, span, end - first, spacing);
                if (cost < best[end].cost)
                    best[end] = {cost, first, oldest, span, size};
            }
        }
    }

    section_plan plan{{}, spacing};
    for (int end = count; end > 0; end = best[end].first) {
        const choice& c = best[end];
        plan.sections.push_back({{order.begin() + c.first, order.begin() + end},
                                 c.oldest,
                                 c.span,
                                 c.fft_size});
        // Whole blocks between knots waste no transform.
        const int block = c.fft_size - c.span + 1;
        if (c.fft_size && spacing > block)
            plan.knot_spacing = spacing / block * block;
    }
    return plan;
}

} // namespace gr::chanlab::dsp
