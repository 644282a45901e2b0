#include "sounder/correlator.h"
#include <utility>

namespace gr::chanlab::dsp {

namespace {

// Noise reaches this at a given tap with odds exp(-14), or once in a million.
constexpr float presence_snr = 14;
// A probe that is always weak needs only this share of its usual SNR, or it would lose its
// weaker periods. A strong spell counts up to a cap, so that it is soon forgotten.
constexpr float least_share_of_usual_snr = 0.25f, highest_usual_snr = 100 * presence_snr;
// The usual floor and SNR are running means over about 16 periods.
constexpr float usual_weight = 1.0f / 16;

// Enough for three turns of the carrier's phase and a first slope of the clock.
constexpr int warm_up_periods = 4;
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

// The first lock looks this far ahead, in case it has begun within a burst of interference.
constexpr int samples_ahead = 1 << 15, fewest_periods_ahead = 4;
constexpr float plainly_quieter = 1.5f;
// A spoilt floor that is no jam is waited out for half as long. It may be there to stay.
constexpr int ahead_per_wait = 2;
// Bursts come in trains, so every period is checked for so many after one was mended.
constexpr int periods_to_mend = 64;
// A slip spoils a period or two, after which the search goes back to them.
constexpr int most_periods_retraced = 2;

// Under this, a period that fades a little is lost, so averages are better made by folding.
constexpr float weak_snr = 40;
// The halves of a fold are uneven if one has under 0.6 of the other's amplitude, and noise would
// part them so far with odds of 1e-3. The variance of their difference is two floors.
constexpr float least_half = 0.6f, uneven_floors = 22;

// Within so few periods the clock's drift may not show, and it would add up from run to run. So the
// next run is placed by such a run's first period, not its last.
constexpr int short_run = 16;

// A tone may come at any time. Looking for one costs about as much as measuring a period.
constexpr int looks_per_tone_search = 8, periods_per_tone_search = 256;

// Room for the periods on either side of a warm-up, and for one push. Half as much again makes
// it rare to move the samples down.
constexpr int spare_periods = 4, spare_samples = 8192;

//! Any of the taps may peak by chance, which raises the level needed by ln(taps).
bool has_plain_peak(const snapshot& period, float floor)
{
    return period.peak_power() > (presence_snr + std::log(float(period.taps()))) * floor;
}

int warm_ups_for(const correlator_spec& spec)
{
    if (!spec.tracks)
        return 0;
    return spec.length() > blurred_chips * spec.resolution ? 2 : 1;
}

} // namespace

correlator::correlator(const correlator_spec& spec)
    : d_length(spec.length()), d_lead(spec.lead), d_tracks(spec.tracks), d_averages(spec.averages),
      d_longest_fold(longest_fold(spec)),
      d_periods_ahead(std::max(fewest_periods_ahead, samples_ahead / d_length)),
      d_longest_jam(spec.memory * d_length), d_acquisition(spec), d_meter(spec), d_axis(spec),
      d_clock(spec), d_last(spec), d_current(spec), d_spare(spec), d_run_first(spec),
      d_warm_ups_left(warm_ups_for(spec))
{
}

size_t correlator::samples_to_store() const
{
    return size_t(d_acquisition.reach() +
                  (d_periods_ahead + spare_periods + 2 * (d_longest_fold - 1)) *
                      int64_t(d_length)) *
               3 / 2 +
           spare_samples;
}

int64_t correlator::oldest_sample_needed() const
{
    if (d_state == state::locked && !d_warm_ups_left)
        return int64_t(next_start()) - (most_periods_retraced + 1) * d_length;
    return d_acquisition.window() - d_acquisition.reach();
}

const snapshot* correlator::next(const received_samples& input)
{
    d_input = &input;
    step result = step::moved_on;
    while (result == step::moved_on && d_state != state::done)
        result = d_state == state::locked   ? follow_run()
                 : d_state == state::trying ? try_candidate()
                                            : search();
    return result == step::measured ? &d_last : nullptr;
}

bool correlator::holds(double start) const
{
    return d_input->is_unbroken(start, d_meter.front().span());
}

bool correlator::is_well_after_last(double start) const
{
    return start >= d_last.start + (d_last.periods - 1 + least_advance_periods) * d_length;
}

bool correlator::is_usable(const snapshot& period, int expected_peak) const
{
    const float floor = std::max(period.floor, d_usual_floor);
    const float needed = std::min(presence_snr, least_share_of_usual_snr * d_usual_snr);
    const bool moved_peak_is_real = d_state == state::locked && has_plain_peak(period, floor);
    return (period.whole || clock_may_blur()) &&
           (period.power[expected_peak] > needed * floor || moved_peak_is_real);
}

void correlator::adopt(const detection& found)
{
    d_usual_snr = found.snr;
    if (!d_is_tuned || std::abs(found.frequency - d_meter.front().frequency()) * d_length >
                           same_frequency_period_rates) {
        d_meter.front().restart_at(found.frequency);
        d_is_tuned = false;
    }
}

correlator::step correlator::search()
{
    const int64_t window = d_acquisition.window(), block_end = d_acquisition.block_end();
    if (d_input->must_wait_for(double(window + (block_end ? 2 : 1) * d_length)))
        return step::starved;
    if (block_end && (d_find_is_weak || window + d_length >= block_end))
        return search_deeply();
    if (!d_input->spans(double(window), d_length))
        return salvage_cut_period();

    if (d_looks++ % looks_per_tone_search == 0)
        d_meter.find_strong_tones(*d_input, window);
    if (const auto found = d_acquisition.look(*d_input, tones(), d_meter.front().frequency())) {
        adopt(*found);
        d_last_candidate = window + found->lag;
        d_find_is_weak = block_end &&
                         block_end <= window + (d_longest_fold + 1) * int64_t(d_length) &&
                         is_weak(double(d_last_candidate));
        d_state = d_find_is_weak ? state::searching : state::trying;
        d_candidate = d_last_candidate - int64_t(found->windows + 1) * d_length;
    }
    return step::moved_on;
}

correlator::step correlator::try_candidate()
{
    const double periods = periods_to_judge + (d_has_measured ? 0 : d_periods_ahead);
    if (d_input->must_wait_for(d_candidate + periods * d_length))
        return step::starved;
    if (begin_run(double(d_candidate)))
        return accept(false);
    d_candidate += d_length;
    if (d_candidate > d_last_candidate) {
        d_state = state::searching;
        d_acquisition.move_on();
    }
    return step::moved_on;
}

void correlator::measure_current(double start)
{
    if (d_periods_to_mend == 0 || d_meter.front().fold() > 1)
        return measure(start, d_current);
    d_is_hit = d_meter.measure_mended(*d_input, start, d_current, d_spare);
    d_periods_to_mend = d_is_hit ? periods_to_mend : d_periods_to_mend;
}

/*
 * Returns where a period starts that no burst has hit: `start`, unless a later one is plainly
 * quieter. It goes backwards, so that what is left to mend from is the period nearest to `start`.
 */
double correlator::quiet_period_from(double start)
{
    const double period = d_meter.front().period();
    int ahead = 0;
    while (ahead < d_periods_ahead && holds(start + (ahead + 1) * period))
        ++ahead;
    d_meter.set_reference(*d_input, start + ahead * period);
    d_meter.insist_on_inverse(true);
    float snr = 0, best_snr = 0;
    double quietest = start;
    for (; ahead >= 0; --ahead) {
        const bool was_mended =
            d_meter.measure_mended(*d_input, start + ahead * period, d_current, d_spare);
        d_periods_to_mend = was_mended ? periods_to_mend : d_periods_to_mend;
        const snapshot& as_it_came = was_mended ? d_spare : d_current;
        snr = as_it_came.peak_power() / as_it_came.floor;
        if (snr > best_snr && has_plain_peak(as_it_came, as_it_came.floor)) {
            best_snr = snr;
            quietest = as_it_came.start;
        }
    }
    d_meter.insist_on_inverse(false);
    return snr * plainly_quieter > best_snr ? start : quietest;
}

void correlator::remove_new_tones()
{
    if (d_meter.find_strong_tones(*d_input, std::llround(d_current.start)))
        measure_current(d_current.start);
    d_meter.find_weak_tones(*d_input, d_current, d_spare);
}

void correlator::learn_dc_at(double start)
{
    const int periods = holds(start + d_length) ? 2 : 1;
    d_meter.front().learn_dc(*d_input, int64_t(start), periods * d_length - 1);
}

// The first period of a burst lacks its echoes, which would mislead a choice made on it.
double correlator::inside_run(double start)
{
    const int shift = d_length / 2;
    if (!holds(start + shift))
        return start;
    d_meter.insist_on_inverse(true);
    measure(start, d_spare);
    const float floor = d_spare.floor;
    d_meter.measure(*d_input, start, shift, d_spare);
    d_meter.insist_on_inverse(false);
    return d_spare.whole && d_spare.floor < plainly_quieter * floor ? start + shift : start;
}

void correlator::tune_on(double start)
{
    start = inside_run(start);
    for (int pass = 0; pass < 2; ++pass) {
        if (!d_has_measured)
            d_meter.choose_filter(*d_input, start, d_spare);
        if (d_tracks)
            d_meter.refine_frequency(*d_input, start, d_spare);
    }
}

//! Moves `start` so that the paths lie where they lay before, and counts the gaps.
bool correlator::join_axis(double& start)
{
    const double period = d_meter.front().period();
    const double expected =
        std::remainder(d_last.time + d_clock.correction() - d_current.time, period);
    const double offset =
        d_axis.offset_of(d_run_length < short_run ? d_run_first : d_last, d_current, expected);
    start += offset;
    if (!holds(start) || !is_well_after_last(start))
        return false;
    measure_current(start);
    const int64_t tagged = d_input->losses_before(start).gaps - d_tagged_gaps;
    d_current.gaps = std::max(int(tagged), int(offset != expected));
    return d_current.whole;
}

bool correlator::begin_run(double start)
{
    if (!holds(start) || (d_has_measured && !is_well_after_last(start)))
        return false;
    if (!d_is_tuned)
        learn_dc_at(start);
    if (d_was_blurred && !d_is_tuned)
        d_meter.choose_frequency(*d_input, start, d_spare);
    measure(start, d_current);
    // The search knows no clock offset, and finds the middle of the blur.
    const int late = wrap_signed(d_current.peak - d_lead, d_length);
    const double blur = std::abs(d_clock.stretch()) * d_length;
    if (late != 0 && std::abs(late) < blur_reach * blur && holds(start + late)) {
        start += late;
        measure(start, d_current);
    }
    if (!is_usable(d_current, d_lead))
        return false;
    d_quiet_start = d_has_measured ? start : quiet_period_from(start);
    if (!d_is_tuned) {
        learn_dc_at(d_quiet_start);
        tune_on(d_quiet_start);
    }
    if (!d_has_measured) {
        measure_current(d_quiet_start);
        d_floor_watch.learn(d_current.power, d_current.floor, d_current.time + d_longest_jam);
    }
    measure_current(start);
    if (d_has_measured ? d_floor_watch.is_jammed(d_current) : d_floor_watch.is_hit(d_current)) {
        d_hits += !d_has_measured;
        return false;
    }
    remove_new_tones();

    d_current.gaps = int(d_input->losses_before(start).gaps);
    if (d_has_measured && !join_axis(start))
        return false;
    const int gaps = d_current.gaps;
    improve_by_shifting(+1);
    if (const double after = start + d_meter.front().period(); holds(after)) {
        measure(after, d_spare);
        if (is_usable(d_spare, d_current.peak) && floor_has_jumped(d_current, d_spare.floor))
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
    return d_last.start + (d_skipped + d_last.periods) * d_meter.front().period() +
           d_clock.correction();
}

bool correlator::continues_run() const
{
    const int slack =
        d_tracks ? d_clock.slack() + int(std::abs(d_clock.correction()) + slack_rounding) : 0;
    return is_usable(d_current, d_last.peak) && !d_axis.has_slipped(d_last, d_current, slack);
}

//! Tries to take out whatever has raised the floor of the current period.
void correlator::counter_interference(float usual_floor)
{
    if (d_skipped == 0)
        d_floor_watch.learn(d_axis.profile(), usual_floor, d_current.time + d_longest_jam);
    const bool is_hit = d_floor_watch.is_hit(d_current);
    remove_new_tones();
    if (!floor_has_jumped(d_current, usual_floor))
        return;
    if (d_periods_to_mend == 0 && d_skipped == 0 && holds(d_last.start)) {
        d_meter.set_reference(*d_input, d_last.start);
        d_periods_to_mend = 1;
        measure_current(d_current.start);
    }
    d_is_hit = is_hit;
}

correlator::step correlator::follow_run()
{
    const double start = next_start();
    if (d_last.periods > 1)
        return follow_folds();
    if (d_input->must_wait_for(start + d_meter.front().period()))
        return step::starved;
    if (!holds(start) || d_input->losses_before(start).gaps != d_tagged_gaps)
        return end_run();

    measure_current(start);
    const bool trusts_last = d_periods_to_mend == 0; // its floor may hold what mending has left
    const float usual_floor = std::max(d_usual_floor, trusts_last ? d_last.floor : 0);
    if (floor_has_jumped(d_current, usual_floor))
        counter_interference(usual_floor);
    else if (++d_periods % periods_per_tone_search == 0)
        remove_new_tones();

    const bool is_in_place = continues_run();
    if (is_in_place && floor_has_jumped(d_current, usual_floor))
        improve_by_shifting(-1);
    const bool has_jumped = floor_has_jumped(d_current, usual_floor);
    d_current.gaps = 0;
    if (is_in_place && !has_jumped)
        return accept(d_skipped == 0);

    const bool may_pass = is_in_place && d_floor_watch.is_spoilt(d_current) &&
                          d_skipped < d_periods_ahead / ahead_per_wait;
    if (d_warm_ups_left || !has_jumped || !(may_pass || d_floor_watch.is_jammed(d_current)))
        return end_run();
    ++d_skipped;
    d_hits += std::exchange(d_is_hit, false);
    return step::moved_on;
}

correlator::step correlator::end_run()
{
    d_is_hit = false;
    if (d_skipped <= most_periods_retraced)
        d_skipped = d_hits = 0;
    if (d_warm_ups_left)
        return end_warm_up();
    d_state = state::searching;
    d_usual_floor = 0;
    d_meter.front().set_fold(1);
    d_acquisition.resume(std::llround(next_start()), true);
    return step::moved_on;
}

// An input under two periods long may hold no period from start to end, yet any stretch
// of one period's length, cut from a continuous probe, is a period turned round.
correlator::step correlator::salvage_cut_period()
{
    d_state = state::done;
    if (d_has_measured || d_input->end() >= 2 * d_length || !holds(0))
        return step::starved;
    const auto found = d_acquisition.look_once(*d_input, tones(), 0);
    if (!found)
        return step::starved;
    adopt(*found);
    d_meter.front().learn_dc(*d_input, 0, d_length);
    tune_on(0);
    d_meter.measure(*d_input, found->lag, -found->lag, d_last);
    tones().review(d_last);
    d_last.frequency = d_meter.front().frequency();
    return is_usable(d_last, d_lead) ? step::measured : step::starved;
}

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
    if (found && begin_folds(*found)) {
        d_warm_ups_left = 0;
        d_folded = d_current.periods % d_averages;
        return accept(false);
    }
    d_meter.front().set_fold(1);
    d_state = has_fallback ? state::trying : state::searching;
    return step::moved_on;
}

//! Whether the probe is in both halves of the current fold, which it is not where it starts or
//! stops.
bool correlator::fills_fold()
{
    front_end& front = d_meter.front();
    const int fold = front.fold(), half = fold / 2, link = d_current.strongest_link;
    front.set_fold(half);
    measure(d_current.start, d_spare);
    front.set_fold(fold);
    const cfloat early = d_spare.link(link)[d_current.peak];
    const cfloat late = (float(fold) * d_current.link(link)[d_current.peak] - float(half) * early) /
                        float(fold - half);
    const auto [weaker, stronger] = std::minmax({std::abs(early), std::abs(late)});
    // Each half has twice the fold's noise.
    return weaker > least_half * stronger ||
           std::norm(stronger - weaker) < uneven_floors * d_current.floor;
}

bool correlator::begin_folds(const deep_search::find& found)
{
    front_end& front = d_meter.front();
    front.set_fold(d_longest_fold);
    front.restart_at(found.frequency);
    d_clock.assume(found.stretch);
    front.set_stretch(d_clock.stretch());
    double start = found.start;
    if (d_has_measured && !is_well_after_last(start))
        start += front.period();
    if (!holds(start))
        return false;
    front.learn_dc(*d_input, std::llround(start), d_longest_fold * d_length - d_length);
    if (!d_has_measured && d_tracks) {
        start =
            std::max(d_meter.refine_stretch(*d_input, start, d_spare), double(d_input->begin()));
        d_clock.assume(front.stretch());
    }
    if (!holds(start))
        return false;
    if (!d_has_measured)
        d_meter.choose_filter(*d_input, start, d_spare);
    measure(start, d_current);
    d_usual_snr = found.snr;
    d_current.gaps = int(d_input->losses_before(start).gaps);
    if (!is_usable(d_current, d_lead) || !fills_fold() || (d_has_measured && !join_axis(start)))
        return false;
    d_usual_floor = d_current.floor;
    return true;
}

correlator::step correlator::follow_folds()
{
    // What is left of an average goes into as few folds as will do, of even lengths.
    const int left = d_averages - d_folded, folds = (left + d_longest_fold - 1) / d_longest_fold;
    d_meter.front().set_fold((left + folds - 1) / folds);
    const double start = next_start();
    if (d_input->must_wait_for(start + d_meter.front().span()))
        return step::starved;
    if (!holds(start) || d_input->losses_before(start).gaps != d_tagged_gaps)
        return end_run();
    d_meter.find_strong_tones(*d_input, std::llround(start));
    measure(start, d_current);
    if (!continues_run() || floor_has_jumped(d_current, d_usual_floor) || !fills_fold())
        return end_run();
    d_current.gaps = 0;
    d_folded = (d_folded + d_current.periods) % d_averages;
    return accept(true);
}

correlator::step correlator::accept(bool follows)
{
    d_usual_floor += usual_weight * (d_current.floor - d_usual_floor);
    const float snr = d_current.peak_power() / d_current.floor;
    d_usual_snr += usual_weight * (std::min(snr, highest_usual_snr) - d_usual_snr);
    d_axis.remember(d_current);

    front_end& front = d_meter.front();
    front.learn_dc(d_current);
    tones().review(d_current);
    if (d_tracks) {
        const bool flipped = follows && front.track_carrier(d_last, d_current, d_axis.occupied());
        if (flipped && d_warm_ups_left > 0)
            ++d_flips;
        d_clock.add(d_current, d_has_measured && d_current.gaps == 0);
        front.set_stretch(d_clock.stretch());
    }
    // A slip spoils the periods on either side of it too. So a mended one is told with the next.
    const bool has_gap = d_current.gaps > 0;
    d_current.hit_periods = has_gap ? 0 : d_hits;
    d_hits = std::exchange(d_is_hit, false) && !has_gap;
    d_run_length = has_gap || !d_has_measured ? 1 : d_run_length + 1;
    if (d_run_length == 1)
        d_run_first = d_current;
    d_periods_to_mend = std::max(d_periods_to_mend - 1, 0);
    d_skipped = 0;
    d_current.follows = follows;
    d_current.frequency = front.frequency();
    d_current.stretch = front.stretch();
    d_tagged_gaps = d_input->losses_before(d_current.start).gaps;
    d_first_start = d_has_measured ? d_first_start : d_current.start;
    std::swap(d_last, d_current);
    d_has_measured = d_is_tuned = true;
    d_state = state::locked;
    if (!d_warm_ups_left)
        return step::measured;
    ++d_warm_up_count;
    return d_warm_up_count < warm_up_periods ? step::moved_on : end_warm_up();
}

correlator::step correlator::end_warm_up()
{
    // One pulse cannot tell an offset within its period, and then seems to flip every time.
    if (d_flips > 0 && d_flips == d_warm_up_count - 1)
        d_meter.try_half_period_rate(*d_input, d_last.start, d_spare);
    if (d_warm_up_count > 1)
        d_meter.choose_filter(*d_input, inside_run(d_quiet_start), d_spare);
    // A blurred path is in step for only part of a period, which spoils the carrier search too.
    d_was_blurred = clock_may_blur();
    d_is_tuned = !d_was_blurred;
    if (d_was_blurred)
        d_clock.doubt_stretch();
    --d_warm_ups_left;
    d_warm_up_count = d_flips = 0;
    d_has_measured = false;
    d_usual_floor = 0;
    d_axis.forget();
    d_clock.forget_paths();
    // The period before may have failed only because of the offsets.
    d_candidate = std::llround(d_first_start) - d_length;
    d_last_candidate = std::max(d_last_candidate, d_candidate + d_length);
    d_state = state::trying;
    return step::moved_on;
}

} // namespace gr::chanlab::dsp
