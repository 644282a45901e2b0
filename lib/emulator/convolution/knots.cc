#include "emulator/convolution/knots.h"
#include <algorithm>

namespace gr::chanlab::dsp {

namespace {

// On average a chord misses a curve by a twelfth of its second difference, and a quadratic B-spline
// by an eighth. A little more than that also takes out most of the fourth difference's share.
constexpr float line_bias = 1.0f / 12, parabola_bias = 0.1285f;

float bias_of(const section_plan& plan)
{
    if (plan.join != knot_join::parabolas)
        return line_bias;
    return parabola_bias + (plan.pieces > 1 ? line_bias / float(plan.pieces * plan.pieces) : 0);
}

} // namespace

knots::knots(const path_gains& source, const section_plan& plan, double common_frequency)
    : d_join(plan.join), d_spacing(plan.knot_spacing),
      d_capacity(std::clamp(8192 / d_spacing + 4, 8, 129)), d_bias(bias_of(plan)),
      d_common_frequency(common_frequency), d_paths(source.paths()), d_links(source.links()),
      d_times(d_capacity), d_delays(d_capacity * d_paths), d_gains(d_capacity * d_paths * d_links),
      d_behind(d_paths * d_links), d_here(d_behind), d_ahead(d_behind)
{
}

void knots::evaluate(path_gains& source, int64_t time, cfloat* gains, double* delays) const
{
    source.evaluate(time, gains, delays);
    if (d_common_frequency == 0)
        return;
    const cfloat turn = phasor(-d_common_frequency * double(time));
    for (size_t i = 0; i < d_paths * d_links; ++i)
        gains[i] *= turn;
}

void knots::fit(path_gains& source, int64_t time, cfloat* gains, double* delays)
{
    const bool is_bent = d_join == knot_join::parabolas;
    const int64_t centre = is_bent ? time - d_spacing / 2 : time;
    if (d_count == 0) {
        evaluate(source, centre - d_spacing, d_here.data(), nullptr);
        evaluate(source, centre, d_ahead.data(), nullptr);
    }
    d_behind.swap(d_here);
    d_here.swap(d_ahead);
    evaluate(source, centre + d_spacing, d_ahead.data(), delays);
    for (size_t i = 0; i < d_here.size(); ++i)
        gains[i] = d_here[i] - ((d_ahead[i] - d_here[i]) - (d_here[i] - d_behind[i])) * d_bias;
}

void knots::append(path_gains& source, int64_t time)
{
    d_times[d_count] = time;
    cfloat* gains = &d_gains[d_count * d_paths * d_links];
    double* delays = &d_delays[d_count * d_paths];
    const bool fits = d_join != knot_join::chords;
    fits ? fit(source, time, gains, delays) : evaluate(source, time, gains, delays);
    ++d_count;
    if (time >= d_next_corner)
        d_next_corner = fits ? never : source.next_corner(time);
}

//! Starts from the last knot that is not after `now`.
void knots::start_at(path_gains& source, int64_t now)
{
    int64_t time = floor_to_multiple(now, d_spacing);
    if (d_join == knot_join::chords) {
        for (int64_t corner; (corner = source.next_corner(time)) <= now;)
            time = corner;
    }
    d_count = 0;
    d_next_corner = -never;
    append(source, time);
}

void knots::drop_first(int count)
{
    const auto shift = [&](auto& values, size_t row) {
        std::copy(values.begin() + count * row, values.begin() + d_count * row, values.begin());
    };
    shift(d_times, 1);
    shift(d_delays, d_paths);
    shift(d_gains, d_paths * d_links);
    d_count -= count;
}

int knots::cover(path_gains& source, int64_t now, int count)
{
    if (d_count == 0 || now < d_times[0] || d_times[d_count - 1] < now)
        start_at(source, now);
    int passed = 0;
    while (passed + 1 < d_count && d_times[passed + 1] <= now)
        ++passed;
    if (passed > 0)
        drop_first(passed);

    while (d_count < d_capacity && (intervals() < 1 || d_times[intervals()] < now + count))
        append(source, std::min(floor_to_multiple(d_times[d_count - 1], d_spacing) + d_spacing,
                                d_next_corner));
    return int(std::min<int64_t>(count, d_times[intervals()] - now));
}

} // namespace gr::chanlab::dsp
