#include "sounder/correlator.h"

namespace gr::chanlab::dsp {

namespace {

// A probe that is always weak needs only this share of the SNR at which it was found.
constexpr float least_share_of_found_snr = 0.25f;
// The usual floor is a running mean over about 16 periods.
constexpr float usual_weight = 1.0f / 16;

// Enough for three turns of the carrier's phase and a first slope of the clock.
constexpr int pull_in_periods = 4;
// From this many chips on, the largest clock offset moves a path by over a chip in a period.
constexpr int blurred_chips = 4000;
// The search finds the middle of a blurred peak, which is within so many blurs of the true one.
constexpr int blur_reach = 4;

// The search's trial offsets are half a period rate apart. One within this many period rates of
// the tracked offset is the same offset.
constexpr double same_frequency_period_rates = 0.6;
// A candidate is judged with the period after it, and a window may shift by half a period more.
constexpr double periods_to_judge = 2.6;
// A period that starts sooner than this after the last would mostly measure its samples again.
constexpr double least_advance_periods = 0.75;
// A timing correction counts as a whole tap of slack from 0.3 taps on.
constexpr double slack_rounding = 0.7;

// A tap holds a path if it is 13 dB over the floor, and within 60 dB of the peak.
constexpr float visible_over_floor = 20, visible_under_peak = 1e-6f;
// A shifted window clears the last path by an eighth of a period and an interpolator's length.
constexpr int shift_margin_taps = 16;
// It is better if it halves the floor, and the peak has not faded away meanwhile.
constexpr float better_floor = 0.5f, kept_peak = 0.7f;

// A slip spoils a period or two, after which the search goes back to them.
constexpr int most_periods_retraced = 2;

// Within so few periods the clock's drift may not show, and it would add up from run to run. So the
// next run is placed by such a run's first period, not its last.
constexpr int short_run = 16;

// Under this, a period that fades a little is lost, so averages are better made by integrating
// first.
constexpr float weak_snr = 40;
// The halves of an integration are uneven if one has under 0.6 of the other's amplitude, and noise
// would part them so far with odds of 1e-3. The variance of their difference is two floors.
constexpr float least_half = 0.6f, uneven_floors = 22;

// Room for the periods on either side of a pull-in, and for one push. Half as much again makes
// it rare to move the samples down.
constexpr int spare_periods = 4, spare_samples = 32768;

int pull_ins_for(const correlator_spec& spec)
{
    if (!spec.tracks)
        return 0;
    return spec.length() > blurred_chips * spec.resolution ? 2 : 1;
}

} // namespace

correlator::correlator(const correlator_spec& spec)
    : d_length(spec.length()), d_lead(spec.lead), d_tracks(spec.tracks), d_averages(spec.averages),
      d_longest_integration(longest_integration(spec)), d_acquisition(spec), d_meter(spec),
      d_guard(spec, d_meter), d_images(spec, d_meter),
      d_tuner(spec, d_meter, d_guard.periods_ahead()), d_axis(spec), d_fade(spec), d_clock(spec),
      d_last(spec), d_current(spec), d_spare(spec), d_run_first(spec),
      d_pull_ins(pull_ins_for(spec)), d_pull_ins_left(d_pull_ins)
{
}

size_t correlator::samples_to_store() const
{
    return size_t(d_acquisition.reach() +
                  (d_guard.periods_ahead() + spare_periods + 2 * (d_longest_integration - 1)) *
                      int64_t(d_length)) *
               3 / 2 +
           spare_samples;
}

int64_t correlator::oldest_sample_needed() const
{
    if (is_in(state::tracking) || is_in(state::coasting) || is_in(state::doubting) ||
        is_in(state::integrating))
        return int64_t(next_start()) - (most_periods_retraced + 1) * d_length;
    return d_acquisition.window() - d_acquisition.reach();
}

const snapshot* correlator::next(const received_samples& input)
{
    d_input = &input;
    step result = step::moved_on;
    while (result == step::moved_on)
        result = take_step();
    return result == step::measured ? &d_last : nullptr;
}

correlator::step correlator::take_step()
{
    switch (d_machine.state()) {
    case state::searching:
    case state::recovering:
        return search();
    case state::acquiring:
    case state::reacquiring:
        return try_candidate();
    case state::pulling_in:
    case state::tracking:
        return follow_run();
    case state::coasting:
        return coast();
    case state::doubting:
        return settle_doubt();
    case state::integrating:
        return follow_integrations();
    case state::done:
        break;
    }
    return step::starved;
}

bool correlator::holds(double start) const
{
    return d_input->is_unbroken(start, d_meter.front().span());
}

bool correlator::is_well_after_last(double start) const
{
    return start >= d_last.start + (d_last.periods - 1 + least_advance_periods) * d_length;
}

bool correlator::may_begin_run(const snapshot& period, int expected_peak) const
{
    const float floor = std::max(period.floor, d_usual_floor);
    const float needed = std::min(presence_snr, least_share_of_found_snr * d_found_snr);
    return (period.whole || clock_may_blur()) && period.power[expected_peak] > needed * floor;
}

correlator::step correlator::search()
{
    const int64_t window = d_acquisition.window(), block_end = d_acquisition.block_end();
    // A weak find is better integrated, so a look waits until its block can be searched deeply too.
    const bool has_block =
        block_end && block_end <= window + (d_longest_integration + 1) * int64_t(d_length);
    const int64_t end = std::max(window, has_block ? block_end : 0);
    if (d_input->must_wait_for(double(end + (block_end ? 2 : 1) * d_length)))
        return step::starved;
    if (block_end && window + d_length >= block_end)
        return search_deeply() ? start_following(state::integrating) : step::moved_on;
    if (!d_input->spans(double(window), d_length))
        return salvage_cut_period();

    front_end& front = d_meter.front();
    d_guard.watch_search(*d_input, window);
    const auto found = d_acquisition.look(*d_input, tones(), front.frequency());
    if (!found)
        return step::moved_on;
    const bool keeps_carrier =
        is_in(state::recovering) &&
        std::abs(found->frequency - front.frequency()) * d_length <= same_frequency_period_rates;
    if (!keeps_carrier)
        front.restart_at(found->frequency);
    d_found_snr = found->snr;
    d_last_candidate = window + found->lag;
    d_candidate = d_last_candidate - int64_t(found->windows + 1) * d_length;
    if (has_block && is_weak(double(d_last_candidate)) && search_deeply())
        return start_following(state::integrating);
    d_machine.enter(keeps_carrier ? state::reacquiring : state::acquiring);
    return step::moved_on;
}

bool correlator::is_weak(double start)
{
    if (!holds(start))
        return false;
    measure(start, d_spare);
    return d_spare.peak_power() < weak_snr * d_spare.floor;
}

//! Whether it has found a first integration. If not, the offsets are left as they were.
bool correlator::search_deeply()
{
    const auto found = d_acquisition.look_deeply(*d_input, tones());
    if (!found)
        return false;
    front_end& front = d_meter.front();
    const double frequency = front.frequency(), clock_offset = front.clock_offset();
    if (begin_integrations(*found)) {
        d_pull_ins_left = 0;
        d_integrated = d_current.periods % d_averages;
        return true;
    }
    front.set_integration(1);
    front.restart_at(frequency);
    front.set_clock_offset(clock_offset);
    d_clock.assume(clock_offset);
    return false;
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
    if (!d_axis.is_empty() && !is_well_after_last(start))
        start += front.period();
    if (!holds(start))
        return false;
    front.learn_dc(*d_input, std::llround(start), d_longest_integration * d_length - d_length);
    if (d_axis.is_empty() && d_tracks) {
        start = std::max(d_tuner.refine_clock_offset(*d_input, start), double(d_input->begin()));
        d_clock.assume(front.clock_offset());
    }
    if (!holds(start))
        return false;
    if (d_axis.is_empty())
        d_tuner.choose_filter(*d_input, start);
    measure(start, d_current);
    d_found_snr = found.snr;
    d_current.gaps = int(d_input->losses_before(start).gaps);
    if (!may_begin_run(d_current, d_lead) || !fills_integration() ||
        (!d_axis.is_empty() && !join_axis(start)))
        return false;
    d_usual_floor = d_current.floor;
    return true;
}

correlator::step correlator::try_candidate()
{
    const bool looks_ahead = d_axis.is_empty() || (d_tracks && is_in(state::acquiring));
    const double periods = periods_to_judge + (looks_ahead ? d_guard.periods_ahead() : 0);
    if (d_input->must_wait_for(d_candidate + periods * d_length))
        return step::starved;
    if (begin_run(double(d_candidate)))
        return start_following(d_pull_ins_left > 0 ? state::pulling_in : state::tracking);
    d_candidate += d_length;
    if (d_candidate > d_last_candidate) {
        d_machine.enter(is_in(state::acquiring) ? state::searching : state::recovering);
        d_acquisition.move_on();
    }
    return step::moved_on;
}

correlator::step correlator::start_following(state run)
{
    d_machine.enter(run);
    return accept(false);
}

void correlator::tune_on(double start)
{
    start = d_tuner.inside_run(*d_input, start);
    for (int pass = 0; pass < 2; ++pass) {
        if (d_axis.is_empty())
            d_tuner.choose_filter(*d_input, start);
        if (d_tracks)
            d_tuner.refine_frequency(*d_input, start);
    }
}

//! Tunes on the run from `start` on, which it moves if a chirp's path has moved with the carrier.
bool correlator::tune_run(double& start)
{
    const front_end& front = d_meter.front();
    const double found = front.frequency();
    d_tuner.learn_dc(*d_input, d_quiet_start);
    tune_on(d_tracks ? d_tuner.out_of_fade(*d_input, start, d_quiet_start) : d_quiet_start);
    if (!d_tracks)
        return true;
    d_tuner.resolve_ambiguity(*d_input, start, found);
    if (std::abs(front.frequency() - found) * d_length < 0.5)
        return true;
    measure(start, d_current);
    const int late = wrap_signed(d_current.peak - d_lead, d_length);
    const int move = holds(start + late) ? late : late + d_length;
    start += move;
    d_quiet_start = holds(d_quiet_start + move) ? d_quiet_start + move : start;
    return holds(start);
}

//! Moves `start` so that the paths lie where they lay before, and counts the gaps.
bool correlator::join_axis(double& start)
{
    const double period = d_meter.front().period();
    const double expected =
        std::remainder(d_last.time + d_clock.correction() - d_current.time, period);
    const double offset =
        d_axis.offset_of(d_run_length < short_run ? d_run_first : d_last, d_current, expected);
    if (!holds(start + offset) || !is_well_after_last(start + offset))
        return false;
    measure_current(start + offset);
    bool has_moved = offset != expected;
    if (has_moved && holds(start + expected) && is_well_after_last(start + expected)) {
        measure(start + expected, d_spare);
        has_moved = d_axis.favours_move(d_last, d_spare, d_current);
        if (!has_moved)
            measure_current(start + expected);
    }
    start = d_current.start;
    const int64_t tagged = d_input->losses_before(start).gaps - d_tagged_gaps;
    d_current.gaps = std::max(int(tagged), int(has_moved));
    return d_current.whole;
}

bool correlator::begin_run(double start)
{
    if (!holds(start) || (!d_axis.is_empty() && !is_well_after_last(start)))
        return false;
    if (!d_acquisition.confirms(*d_input, std::llround(start)))
        return false;
    if (is_in(state::acquiring)) {
        d_tuner.learn_dc(*d_input, start);
        if (clock_has_blurred())
            d_tuner.choose_frequency(*d_input, start);
    }
    measure(start, d_current);
    // The search knows no clock offset, and finds the middle of the blur.
    const int late = wrap_signed(d_current.peak - d_lead, d_length);
    const double blur = std::abs(d_clock.clock_offset()) * d_length;
    if (late != 0 && std::abs(late) < blur_reach * blur && holds(start + late)) {
        start += late;
        measure(start, d_current);
    }
    if (!may_begin_run(d_current, d_lead))
        return false;
    d_quiet_start =
        d_axis.is_empty() ? d_guard.quiet_period_from(*d_input, start, d_current) : start;
    if (is_in(state::acquiring) && !tune_run(start))
        return false;
    if (d_axis.is_empty())
        d_guard.learn_quiet(*d_input, d_quiet_start, d_current);
    measure_current(start);
    if (!d_axis.is_empty() && d_guard.refuses_to_begin(d_current, false))
        return false;
    d_guard.remove_new_tones(*d_input, d_current);

    d_current.gaps = int(d_input->losses_before(start).gaps);
    if (!d_axis.is_empty() && !join_axis(start))
        return false;
    const int gaps = d_current.gaps;
    improve_by_shifting(+1);
    // Only now can echoes that have yet to arrive be told from interference.
    if (d_axis.is_empty() && d_guard.refuses_to_begin(d_current, true))
        return false;
    if (const double after = start + d_meter.front().period(); holds(after)) {
        measure(after, d_spare);
        if (may_begin_run(d_spare, d_current.peak) && floor_has_jumped(d_current, d_spare.floor))
            return false;
        if (!d_axis.is_empty() && (gaps > 0 ? holds_two_timings(d_spare) : has_left_axis(d_spare)))
            return false;
    }
    d_current.gaps = gaps;
    d_usual_floor = d_current.floor;
    return true;
}

// At the start of a burst the echoes have yet to arrive, and at its end the early paths
// have left. A window further in has them all.
bool correlator::improve_by_shifting(int direction)
{
    const float visible =
        std::max(visible_over_floor * d_current.floor, visible_under_peak * d_current.peak_power());
    int reach = 0;
    for (int tap = 0; tap < d_length; ++tap)
        if (d_current.power[tap] > visible)
            reach = std::max(reach, direction * (tap - d_lead));
    const int shift =
        direction * std::min(reach + d_length / 8 + shift_margin_taps, d_length * 7 / 8);
    const double earliest = d_current.start + std::min(shift, 0);
    if (!d_input->is_unbroken(earliest, d_meter.front().period() + std::abs(shift) + 1))
        return false;

    d_meter.measure(*d_input, d_current.start, shift, d_spare);
    const bool better = d_spare.whole && d_spare.floor < better_floor * d_current.floor &&
                        d_spare.power[d_current.peak] > kept_peak * d_current.peak_power();
    if (better)
        std::swap(d_current, d_spare);
    return better;
}

double correlator::next_start() const
{
    return d_last.start + (d_guard.skipped() + d_last.periods) * d_meter.front().period() +
           d_clock.correction();
}

//! Whether the input holds the run's period from `start`, and tells of no loss up to its end.
bool correlator::is_unbroken(double start) const
{
    return holds(start) && d_input->losses_before(start).gaps == d_tagged_gaps;
}

int correlator::timing_slack() const
{
    return d_tracks ? d_clock.slack() + int(std::abs(d_clock.correction()) + slack_rounding) : 0;
}

bool correlator::keeps_timing(const snapshot& period)
{
    return (period.whole || clock_may_blur()) &&
           !d_axis.has_slipped(d_last, period, timing_slack());
}

//! Whether the last period's paths have moved, and not merely been outshone by a new one.
bool correlator::has_left_axis(const snapshot& later)
{
    return d_axis.has_slipped(d_last, later, timing_slack()) &&
           d_axis.offset_of(d_last, later, 0) != 0;
}

//! Whether the first period after a gap also shows the paths of the period before it, or after it.
bool correlator::holds_two_timings(const snapshot& after)
{
    const auto is_extra = [&](int tap, float expected) {
        return d_current.power[tap] > presence_snr * std::max(d_current.floor, expected);
    };
    const double moved = std::remainder(d_current.start - next_start(), d_meter.front().period());
    const int old_peak = wrap(d_last.peak - std::llround(moved), d_length);
    // Too little of the old timing to show can still have misplaced the period within a chip.
    const double misplaced = std::abs(d_axis.offset_of(d_last, after, 0));
    return is_extra(old_peak, after.power[old_peak]) ||
           (misplaced > 0 && misplaced < d_axis.resolution()) ||
           (is_extra(after.peak, d_axis.profile()[after.peak]) && has_left_axis(after));
}

bool correlator::shows_probe(const snapshot& period) const
{
    const float floor = std::max(period.floor, d_usual_floor);
    return period.power[d_axis.strongest()] > presence_snr * floor || period.has_plain_peak(floor);
}

correlator::step correlator::follow_run()
{
    const double start = next_start();
    if (d_input->must_wait_for(start + d_meter.front().period()))
        return step::starved;
    if (!is_unbroken(start) || d_meter.front().is_half_rate_off())
        return end_run();

    d_meter.expect_floor(std::min(d_usual_floor, d_last.floor));
    measure_current(start);
    d_meter.expect_floor(0);
    // The last floor may hold what mending has left.
    const float usual_floor = std::max(d_usual_floor, d_guard.is_mending() ? 0 : d_last.floor);
    d_guard.watch_run(*d_input, d_last, d_axis, usual_floor, d_current);

    const bool is_in_place = keeps_timing(d_current);
    const bool is_seen = is_in_place && shows_probe(d_current);
    if (is_seen && floor_has_jumped(d_current, usual_floor))
        improve_by_shifting(-1);
    d_current.gaps = 0;
    if (floor_has_jumped(d_current, usual_floor)) {
        const bool goes_on = is_in(state::tracking) && d_guard.skips(d_current, is_seen);
        return goes_on ? step::moved_on : end_run();
    }
    if (!is_in_place)
        return end_run();
    if (is_seen || start < d_fade_end || judge_fade() == fade_test::verdict::present) {
        if (is_in(state::pulling_in) || !d_axis.is_surprising(d_last, d_current))
            return accept(d_guard.skipped() == 0);
        d_machine.enter(state::doubting);
        return step::moved_on;
    }
    if (is_in(state::pulling_in))
        return end_run();
    d_fade.begin(d_last, d_axis);
    d_machine.enter(state::coasting);
    return step::moved_on;
}

correlator::step correlator::settle_doubt()
{
    const double period = d_meter.front().period(), after = d_current.start + period;
    if (d_input->must_wait_for(after + period))
        return step::starved;
    d_machine.enter(state::tracking);
    if (is_unbroken(after)) {
        measure(after, d_spare);
        if (has_left_axis(d_spare))
            return end_run();
    }
    return accept(d_guard.skipped() == 0);
}

//! What the current period alone says.
fade_test::verdict correlator::judge_fade()
{
    d_fade.begin(d_last, d_axis);
    return d_fade.weigh(d_current, d_usual_floor);
}

// It reads ahead and accepts nothing, so the run can still end where the probe was last seen.
correlator::step correlator::coast()
{
    const double period = d_meter.front().period(),
                 start = next_start() + d_fade.periods() * period;
    if (d_input->must_wait_for(start + period))
        return step::starved;
    if (!is_unbroken(start) || d_fade.periods() > d_guard.periods_ahead())
        return end_run();
    measure(start, d_spare);
    if (!keeps_timing(d_spare) || floor_has_jumped(d_spare, d_usual_floor))
        return end_run();
    const fade_test::verdict verdict = d_fade.weigh(d_spare, d_usual_floor);
    if (verdict == fade_test::verdict::stopped)
        return end_run();
    if (verdict == fade_test::verdict::present || shows_probe(d_spare)) {
        d_fade_end = start + period / 2;
        d_machine.enter(state::tracking);
    }
    return step::moved_on;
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
    if (!is_unbroken(start))
        return end_run();
    d_meter.find_strong_tones(*d_input, std::llround(start));
    measure(start, d_current);
    const bool is_there = shows_probe(d_current) || judge_fade() == fade_test::verdict::present;
    if (!is_there || !keeps_timing(d_current) || floor_has_jumped(d_current, d_usual_floor) ||
        !fills_integration())
        return end_run();
    d_current.gaps = 0;
    d_integrated = (d_integrated + d_current.periods) % d_averages;
    return accept(true);
}

correlator::step correlator::end_run()
{
    d_guard.end_run(d_guard.skipped() <= most_periods_retraced);
    if (is_in(state::pulling_in))
        return end_pull_in();
    d_machine.enter(d_meter.front().is_half_rate_off() ? state::searching : state::recovering);
    d_usual_floor = 0;
    d_fade_end = -1;
    d_meter.front().set_integration(1);
    d_acquisition.resume(std::llround(next_start()), true);
    return step::moved_on;
}

// An input under two periods long may hold no period from start to end, yet any span
// of one period's length, cut from a continuous probe, is a period turned round.
correlator::step correlator::salvage_cut_period()
{
    d_machine.enter(state::done);
    if (!d_axis.is_empty() || d_input->end() >= 2 * d_length || !holds(0))
        return step::starved;
    const auto found = d_acquisition.look_once(*d_input, tones(), 0);
    if (!found)
        return step::starved;
    d_found_snr = found->snr;
    d_meter.front().restart_at(found->frequency);
    d_meter.front().learn_dc(*d_input, 0, d_length);
    tune_on(0);
    d_meter.measure(*d_input, found->lag, -found->lag, d_last);
    tones().review(d_last);
    d_last.frequency = d_meter.front().frequency();
    return may_begin_run(d_last, d_lead) ? step::measured : step::starved;
}

correlator::step correlator::accept(bool follows)
{
    const bool is_first = d_axis.is_empty();
    d_usual_floor += usual_weight * (d_current.floor - d_usual_floor);
    d_axis.remember(d_current, follows ? &d_last : nullptr);

    front_end& front = d_meter.front();
    front.learn_dc(d_current);
    d_guard.accept(d_current);
    d_current.follows = follows;
    if (is_in(state::tracking) && !d_guard.is_mending())
        d_images.watch(*d_input, d_current, d_axis.occupied());
    if (d_tracks) {
        if (follows)
            front.track_carrier(d_last, d_current, d_axis.occupied());
        d_clock.add(d_current, !is_first && d_current.gaps == 0, d_axis.fading_rate());
        front.set_clock_offset(d_clock.clock_offset());
    }
    d_run_length = d_current.gaps > 0 || is_first ? 1 : d_run_length + 1;
    if (d_run_length == 1)
        d_run_first = d_current;
    d_current.frequency = front.frequency();
    d_current.clock_offset = front.clock_offset();
    d_tagged_gaps = d_input->losses_before(d_current.start).gaps;
    d_first_start = is_first ? d_current.start : d_first_start;
    std::swap(d_last, d_current);
    if (!is_in(state::pulling_in))
        return step::measured;
    ++d_pull_in_count;
    return d_pull_in_count < pull_in_periods ? step::moved_on : end_pull_in();
}

correlator::step correlator::end_pull_in()
{
    if (d_pull_in_count > 1 && holds(d_quiet_start))
        d_tuner.choose_filter(*d_input, d_tuner.inside_run(*d_input, d_quiet_start));
    if (!clock_may_blur() && !d_guard.is_mending())
        d_images.look_ahead(*d_input, d_first_start, d_guard.periods_ahead(), d_axis.occupied());
    // A blurred path is in step for only part of a period, which spoils the carrier search too.
    d_machine.enter(clock_may_blur() ? state::acquiring : state::reacquiring);
    if (clock_may_blur())
        d_clock.doubt_clock_offset();
    --d_pull_ins_left;
    d_pull_in_count = 0;
    d_usual_floor = 0;
    d_axis.forget();
    d_clock.forget_paths();
    // The period before may have failed only because of the offsets.
    d_candidate = std::llround(d_first_start) - d_length;
    d_last_candidate = std::max(d_last_candidate, d_candidate + d_length);
    return step::moved_on;
}

} // namespace gr::chanlab::dsp
