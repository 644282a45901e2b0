#include "sounder/track/clock_tracker.h"
#include <algorithm>

namespace gr::chanlab::dsp {

namespace {

// A clock drifts more slowly than a carrier, so the line remembers four times as long. The
// profile that shifts are measured against must be steadier still.
constexpr int line_memories = 4, reference_memories = 16;

constexpr int fewest_remembered = 16; // snapshots, however long each is

// A batch is a sixteenth of the periods so far, or of the memory, so that the line always has
// enough points. Only 16 snapshots of it are looked at, which bounds the work.
constexpr int batches_per_span = 16, longest_batch = 256, sampled_per_batch = 16;

// Until the line has this many points, the next period may be a tap off, and as much again as
// the largest clock offset gives. The half rounds that.
constexpr int points_to_trust = 8;
constexpr double untrusted_slack_taps = 1.5;

// The mismatch is a running mean over so many batches.
constexpr int mismatch_memory = 16;
// Even equal profiles are placed only to this many chips, by a parabola through three points.
constexpr double least_apparent_drift = 0.002;
// The scatter about a line says little until there are more fades than the line has parameters.
constexpr double fades_to_show_scatter = 3;
// Starting to correct takes twice the evidence that going on does, so that it does not chatter.
constexpr int evidence_to_start = 2;

// A point has left the line if it is this many chips off, beyond several times what fading
// explains. Once a clock is known to be changing, less will do.
constexpr double first_departure = 0.05, next_departure = 0.006, fading_departures = 4;
// The older points then keep this share of their weight.
constexpr double kept_after_departure = 0.25;

} // namespace

clock_tracker::clock_tracker(const correlator_spec& spec)
    : d_length(spec.length()), d_resolution(spec.resolution), d_memory(line_memories * spec.memory),
      d_shift(spec, std::min(spec.resolution + largest_clock_offset * d_length, d_length / 4.0))
{
}

int clock_tracker::slack() const
{
    return d_points < points_to_trust ? int(untrusted_slack_taps + largest_clock_offset * d_length)
                                      : 0;
}

void clock_tracker::forget_paths()
{
    d_shift.forget();
    d_in_batch = d_sampled = 0;
    d_sum_x = d_sum_y = 0;
}

void clock_tracker::add(const snapshot& period, bool timing_is_unbroken, double fading_rate)
{
    d_fading_rate = fading_rate;
    if (timing_is_unbroken) {
        const double elapsed = period.time - d_last_time;
        const double nominal = d_length * std::round(elapsed / (d_length * (1 + d_clock_offset)));
        d_x += nominal;
        d_y += elapsed - nominal;
    } else {
        if (d_sampled > 0)
            fit_batch(period.periods);
        d_fit.start_segment();
        d_x = d_y = 0;
        d_periods = 0;
    }
    d_last_time = period.time;
    d_correction = 0;

    // Batches grow as the line firms up, so that fades average out and the work shrinks.
    const double longest =
        std::min<double>(longest_batch, d_memory / period.periods / batches_per_span);
    const int batch = int(std::max(1.0, std::min(double(d_periods) / batches_per_span, longest)));
    const int sampled_every = 1 + (batch - 1) / sampled_per_batch;
    if (d_in_batch % sampled_every == 0) {
        d_shift.add(period);
        d_sum_x += d_x;
        d_sum_y += d_y + d_clock_offset * period.periods * d_length /
                             2; // a response shows its period's middle
        ++d_sampled;
    }
    ++d_periods;
    ++d_in_batch;
    if (d_in_batch >= batch)
        fit_batch(period.periods);
}

bool clock_tracker::has_left_the_line(double x, double y, double change)
{
    const double least = d_changing_for > 0 ? next_departure : first_departure;
    d_changing_for -= d_in_batch;
    if (d_points < mismatch_memory || !d_fit.has_segment())
        return false;
    const double by_fading = fading_departures * std::sqrt(std::max(change, d_change));
    if (std::abs(y - d_fit.at(x, d_fit.slope())) < d_resolution * (least + by_fading))
        return false;
    d_changing_for = reference_memories * d_memory;
    d_has_changed = true;
    return true;
}

//! The rise of the line over its span that fading and noise may account for, in taps.
double clock_tracker::apparent_drift(int integration) const
{
    const double periods = d_fit.span() / (double(d_length) * integration);
    // The fading's power stays correlated for sqrt(pi / rate) periods.
    const double fades = std::max(1.0, periods * std::sqrt(d_fading_rate / (two_pi / 2)));
    const double unseen_share = std::min(1.0, std::pow(fades_to_show_scatter / fades, 2));
    return d_resolution * (unseen_share * std::sqrt(d_mismatch) + least_apparent_drift) +
           d_fit.scatter() * std::sqrt(12 / fades);
}

void clock_tracker::fit_batch(int integration)
{
    // Only a wrong correction carries the paths far off. Before any, a far match is an echo.
    const auto shift = d_shift.take(d_clock_offset != 0);
    const double x = d_sum_x / d_sampled, y = d_sum_y / d_sampled + (shift ? shift->taps : 0);
    const bool has_left = shift && has_left_the_line(x, y, shift->change);
    if (!has_left) // it would blur the reference, and that would pass for fading
        d_shift.join(shift, d_in_batch, reference_memories * d_memory);
    if (shift) {
        double keep = std::exp(-d_in_batch * integration /
                               std::max(d_memory, double(fewest_remembered * integration)));
        if (has_left) {
            keep *= kept_after_departure;
            d_periods = std::min<int64_t>(d_periods, batches_per_span * d_in_batch / 2);
        }
        d_fit.add(x, y, d_in_batch, keep);
        d_mismatch += (shift->mismatch - d_mismatch) / std::clamp(d_points, 1, mismatch_memory);
        if (!has_left)
            d_change += (shift->change - d_change) / std::clamp(d_points, 1, mismatch_memory);
        d_points = std::min(d_points + 1, std::max(points_to_trust, mismatch_memory));

        const double slope = std::clamp(d_fit.slope(), -largest_clock_offset, largest_clock_offset);
        const int evidence = d_clock_offset != 0 ? 1 : evidence_to_start;
        const bool drifts = d_has_changed ||
                            std::abs(slope) * d_fit.span() > evidence * apparent_drift(integration);
        const double middle = d_y + slope * integration * d_length / 2;
        const bool keeps_assumed = integration > 1 && d_fit.span() == 0;
        if (!keeps_assumed)
            d_clock_offset = drifts ? slope : 0;
        d_correction = drifts ? d_fit.at(d_x, slope) - middle - d_shift.usual_shift() : 0;
    }
    d_in_batch = d_sampled = 0;
    d_sum_x = d_sum_y = 0;
}

} // namespace gr::chanlab::dsp
