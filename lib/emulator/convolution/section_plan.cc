#include "emulator/convolution/section_plan.h"
#include "core/fft.h"
#include "emulator/convolution/filter_matrix.h"
#include "emulator/convolution/reach.h"
#include <algorithm>
#include <numeric>

namespace gr::chanlab::dsp {

namespace {

// A line fitted to the tone, and not drawn through it, may be 1.57 times as long for that error.
constexpr double fitted_widening = 1.5;
constexpr int narrowest_fitted = 32;
// Straight pieces add an error of their own, so their parabolas are shorter: -70 dB.
constexpr double pieced_narrowing = 0.85;
constexpr int widest_spacing = 1 << 16;
constexpr int usual_call = 8192; // samples that GNU Radio's scheduler hands over

double highest_of(const line_spec& line, double path_spec::* frequency)
{
    double highest = 0;
    for (const auto& path : line.paths)
        highest = std::max(highest, path.*frequency);
    return highest;
}

int spacing_for(double cycles, double frequency)
{
    return std::max(1, int(cycles / std::max(frequency, cycles / widest_spacing)));
}

//! Roughly nanoseconds per sample, as measured with AVX2.
struct cost_model {
    knot_join join;
    int spacing; //!< of the knots or, where a parabola has several, of its pieces
    int pieces;
    int inputs, outputs;
    bool is_still;

    int links() const { return inputs * outputs; }

    double gains(int paths) const { return paths * (15.0 + 8 * links()) / (spacing * pieces); }

    double direct(const reach& path) const
    {
        if (join == knot_join::parabolas)
            return INFINITY;
        const double filter = path.span() > 1 ? 1.2 : 0, gain = 0.25 + 10.0 / spacing;
        return (path.slides ? 2 : 1) * inputs * (filter + outputs * gain);
    }

    int block(int size, int span) const
    {
        // Blocks that are a little shorter may let one more fit between two knots.
        const int most = std::min(size - span + 1, spacing);
        const int shorter = spacing / (spacing / most + 1);
        const int best = shorter > 0.98 * most ? shorter : most;
        // A parabola's centre must be a whole sample, so its blocks and spacing are even.
        return join == knot_join::parabolas ? best / 2 * 2 : best;
    }

    double fft(int size, int span, int paths, bool ramps_inputs) const
    {
        const int responses = pieces > 1 ? 2 : knots_per_sample(join);
        const int transforms = ramps_inputs ? 2 * inputs + outputs : inputs + responses * outputs;
        const bool leaves_first_cache = 8 * (inputs * (1 + responses) + 1) * size > 1 << 15;
        const double transform = size * transform_per_point(size) * (leaves_first_cache ? 1.15 : 1);
        const bool leaves_cache = 8 * responses * links() * size > 1 << 18;
        const int batch = ramps_inputs ? 1 : filter_matrix::batch_for(inputs, size);
        const double products = responses * links() * size * (0.11 + leaves_cache * 0.12 / batch);

        double synthesis = (ramps_inputs ? 2 : 1) * links() * (transform + 6.0 * paths);
        if (pieces > 1)
            synthesis =
                (synthesis + (pieces + 1) * links() * size * (leaves_cache ? 0.9 : 0.3)) / pieces;

        const int samples = block(size, span);
        return (transforms * transform + products) * (1.0 / samples + 0.7 / usual_call) +
               synthesis / (spacing / samples * samples) + 0.1 * responses * outputs;
    }

    bool may_ramp_inputs() const
    {
        return join == knot_join::fitted_lines && outputs > inputs && !is_still;
    }
};

//! The last section of the cheapest plan for the paths so far.
struct choice {
    double cost;
    int first;
    planned_section section;
};

choice best_choice(const std::vector<choice>& earlier, const std::vector<reach>& reaches,
                   const cost_model& costs)
{
    const int end = int(earlier.size());
    const reach& last = reaches[end - 1];
    choice best{earlier.back().cost + costs.direct(last), end - 1,
                planned_section{{}, last.oldest, last.span(), 0, 0, false}};
    int oldest = 0, newest = INT32_MAX;
    for (int first = end - 1; first >= 0; --first) {
        oldest = std::max(oldest, reaches[first].oldest);
        newest = std::min(newest, reaches[first].newest);
        const int span = oldest - newest + 1;
        for (int size = section_plan::largest_fft; size >= fft::smallest && size > span;
             size /= 2) {
            for (const bool ramps : {false, true}) {
                if (ramps && !costs.may_ramp_inputs())
                    continue;
                const double cost = earlier[first].cost + costs.fft(size, span, end - first, ramps);
                if (cost < best.cost)
                    best = {cost, first, {{}, oldest, span, size, costs.block(size, span), ramps}};
            }
        }
    }
    return best;
}

struct costed_plan : section_plan {
    double cost;
};

costed_plan cheapest_plan(const line_spec& line, const added_delay& common, const cost_model& costs)
{
    const int count = int(line.paths.size());
    std::vector<int> order(count);
    std::iota(order.begin(), order.end(), 0);
    std::stable_sort(order.begin(), order.end(),
                     [&](int a, int b) { return line.paths[a].delay < line.paths[b].delay; });
    std::vector<reach> reaches;
    for (int path : order)
        reaches.emplace_back(line.paths[path], common);

    std::vector<choice> best(1);
    while (int(best.size()) <= count)
        best.push_back(best_choice(best, reaches, costs));

    costed_plan plan{{{}, costs.spacing, costs.join, costs.pieces},
                     best.back().cost + costs.gains(count)};
    for (int end = count; end > 0; end = best[end].first) {
        planned_section& part = plan.sections.emplace_back(best[end].section);
        part.paths.assign(order.begin() + best[end].first, order.begin() + end);
        // Whole blocks between knots waste no transform.
        if (part.fft_size)
            plan.knot_spacing = costs.spacing / part.block * part.block * costs.pieces;
    }
    return plan;
}

} // namespace

bool has_curves(const line_spec& line, const channel_spec& channel)
{
    const auto varies = [](const curve_spec& curve) { return curve.times.size() > 1; };
    return varies(channel.gain) || varies(channel.common_delay) || varies(channel.direct_phase) ||
           varies(line.gate) ||
           std::any_of(line.paths.begin(), line.paths.end(), [&](const path_spec& path) {
               return varies(path.gate) || varies(path.scatter_gate) || varies(path.extra_delay) ||
                      varies(path.phase);
           });
}

bool allows_parabolas(const line_spec& line)
{
    return std::all_of(line.paths.begin(), line.paths.end(), [](const path_spec& path) {
        return path.parabola_frequency > 0 || path.highest_frequency == 0;
    });
}

double transform_per_point(int size)
{
    constexpr double from_smallest[] = {0.62, 0.69, 0.70, 0.80, 0.88};
    return from_smallest[__builtin_ctz(size / fft::smallest)];
}

section_plan plan_sections(const line_spec& line, const channel_spec& channel)
{
    const bulk_delay bulk(channel.common_delay);
    const double highest =
        std::max(highest_of(line, &path_spec::highest_frequency), bulk.frequency());
    const auto plan = [&](knot_join join, int spacing, int pieces = 1) {
        return cheapest_plan(
            line, bulk.rest(),
            {join, spacing, pieces, channel.inputs, channel.outputs, highest == 0});
    };
    const int chord = spacing_for(cycles_per_knot, highest), fitted = int(fitted_widening * chord);
    if (has_curves(line, channel))
        return plan(knot_join::chords, chord);
    costed_plan best = chord < narrowest_fitted ? plan(knot_join::chords, chord)
                                                : plan(knot_join::fitted_lines, fitted);
    // Knots further apart than any block cost too little to be worth saving.
    if (chord > section_plan::largest_fft || !allows_parabolas(line))
        return best;

    const auto consider = [&](costed_plan other) {
        if (other.cost < best.cost)
            best = std::move(other);
    };
    const int bent =
        spacing_for(cycles_per_parabola, highest_of(line, &path_spec::parabola_frequency));
    if (bent >= 2)
        consider(plan(knot_join::parabolas, bent / 2 * 2));
    if (const int pieces = int(pieced_narrowing * bent / fitted);
        pieces > 1 && chord >= narrowest_fitted)
        consider(plan(knot_join::parabolas, fitted / 2 * 2, pieces));
    return best;
}

} // namespace gr::chanlab::dsp
