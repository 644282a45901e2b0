// The part of the correlator that finds and follows a probe too weak for one period.

#include "sounder/correlator.h"
#include <utility>

namespace gr::chanlab::dsp {

namespace {
// Under this, a period that fades a little is lost, so averages are better made by integrating
// first.
constexpr float weak_snr = 40;
// The halves of an integration are uneven if one has under 0.6 of the other's amplitude, and noise
// would part them so far with odds of 1e-3. The variance of their difference is two floors.
constexpr float least_half = 0.6f, uneven_floors = 22;
} // namespace

bool correlator::is_weak(double start)
{
    if (!holds(start))
        return false;
    measure(start, d_spare);
    return d_spare.peak_power() < weak_snr * d_spare.floor;
}

correlator::step correlator::search_deeply()
{
    if (d_input->must_wait_for(double(d_acquisition.block_end() + 2 * d_length)))
        return step::starved;
    const auto found = d_acquisition.look_deeply(*d_input, tones());
    const bool has_fallback = std::exchange(d_find_is_weak, false);
    front_end& front = d_meter.front();
    const double frequency = front.frequency(), clock_offset = front.clock_offset();
    if (found && begin_integrations(*found)) {
        d_warm_ups_left = 0;
        d_integrated = d_current.periods % d_averages;
        return accept(false);
    }
    if (found) {
        front.set_integration(1);
        front.restart_at(frequency);
        front.set_clock_offset(clock_offset);
        d_clock.assume(clock_offset);
    }
    d_state = has_fallback ? state::trying : state::searching;
    return step::moved_on;
}

//! Whether the probe is in both halves of the current integration, and does not start or stop in
//! it.
bool correlator::fills_integration()
{
    front_end& front = d_meter.front();
    const int integration = front.integration(), half = integration / 2,
              link = d_current.strongest_link;
    front.set_integration(half);
    measure(d_current.start, d_spare);
    front.set_integration(integration);
    const cfloat early = d_spare.link(link)[d_current.peak];
    const cfloat late =
        (float(integration) * d_current.link(link)[d_current.peak] - float(half) * early) /
        float(integration - half);
    const auto [weaker, stronger] = std::minmax({std::abs(early), std::abs(late)});
    // Each half has twice the integration's noise.
    return weaker > least_half * stronger ||
           std::norm(stronger - weaker) < uneven_floors * d_current.floor;
}

bool correlator::begin_integrations(const deep_search::find& found)
{
    front_end& front = d_meter.front();
    front.set_integration(d_longest_integration);
    front.restart_at(found.frequency);
    d_clock.assume(found.clock_offset);
    front.set_clock_offset(d_clock.clock_offset());
    double start = found.start;
    if (d_has_measured && !is_well_after_last(start))
        start += front.period();
    if (!holds(start))
        return false;
    front.learn_dc(*d_input, std::llround(start), d_longest_integration * d_length - d_length);
    if (!d_has_measured && d_tracks) {
        start = std::max(d_meter.refine_clock_offset(*d_input, start, d_spare),
                         double(d_input->begin()));
        d_clock.assume(front.clock_offset());
    }
    if (!holds(start))
        return false;
    if (!d_has_measured)
        d_meter.choose_filter(*d_input, start, d_spare);
    measure(start, d_current);
    d_usual_snr = found.snr;
    d_current.gaps = int(d_input->losses_before(start).gaps);
    if (!is_usable(d_current, d_lead) || !fills_integration() ||
        (d_has_measured && !join_axis(start)))
        return false;
    d_usual_floor = d_current.floor;
    return true;
}

correlator::step correlator::follow_integrations()
{
    // What is left of an average goes into as few integrations as will do, of even lengths.
    const int left = d_averages - d_integrated,
              integrations = (left + d_longest_integration - 1) / d_longest_integration;
    d_meter.front().set_integration((left + integrations - 1) / integrations);
    const double start = next_start();
    if (d_input->must_wait_for(start + d_meter.front().span()))
        return step::starved;
    if (!holds(start) || d_input->losses_before(start).gaps != d_tagged_gaps)
        return end_run();
    d_meter.find_strong_tones(*d_input, std::llround(start));
    measure(start, d_current);
    if (!continues_run() || floor_has_jumped(d_current, d_usual_floor) || !fills_integration())
        return end_run();
    d_current.gaps = 0;
    d_integrated = (d_integrated + d_current.periods) % d_averages;
    return accept(true);
}

} // namespace gr::chanlab::dsp
