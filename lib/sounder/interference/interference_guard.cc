#include "sounder/interference/interference_guard.h"
#include <utility>

namespace gr::chanlab::dsp {

namespace {

// The first lock looks this far ahead, in case it has begun within a burst of interference.
constexpr int samples_ahead = 1 << 15, fewest_periods_ahead = 4;
// A spoilt floor that is no jam is waited out for half as long. It may be there to stay.
constexpr int ahead_per_wait = 2;
// Bursts come in trains, so every period is checked for so many after one was mended.
constexpr int periods_to_mend = 64;
// A tone may come at any time. Looking for one costs about as much as measuring a period.
constexpr int looks_per_tone_search = 8, periods_per_tone_search = 256;

} // namespace

interference_guard::interference_guard(const correlator_spec& spec, snapshot_meter& meter)
    : d_meter(meter),
      d_periods_ahead(std::max(fewest_periods_ahead, samples_ahead / spec.length())),
      d_longest_jam(spec.memory * spec.length()), d_spare(spec)
{
}

void interference_guard::measure(const received_samples& input, double start, snapshot& into)
{
    if (!is_mending() || d_meter.front().integration() > 1)
        return d_meter.measure(input, start, 0, into);
    d_is_hit = d_meter.measure_mended(input, start, into, d_spare);
    d_periods_to_mend = d_is_hit ? periods_to_mend : d_periods_to_mend;
}

void interference_guard::watch_search(const received_samples& input, int64_t window)
{
    if (d_looks++ % looks_per_tone_search == 0)
        d_meter.find_strong_tones(input, window);
}

// It goes backwards, so that what is left to mend from is the period nearest to `start`.
double interference_guard::quiet_period_from(const received_samples& input, double start,
                                             snapshot& scratch)
{
    const double period = d_meter.front().period();
    int ahead = 0;
    while (ahead < d_periods_ahead && input.is_unbroken(start + (ahead + 1) * period, period))
        ++ahead;
    d_meter.set_reference(input, start + ahead * period);
    d_meter.insist_on_inverse(true);
    float snr = 0, best_snr = 0;
    double quietest = start;
    for (; ahead >= 0; --ahead) {
        const bool was_mended =
            d_meter.measure_mended(input, start + ahead * period, scratch, d_spare);
        d_periods_to_mend = was_mended ? periods_to_mend : d_periods_to_mend;
        const snapshot& as_it_came = was_mended ? d_spare : scratch;
        snr = as_it_came.peak_power() / as_it_came.floor;
        if (snr > best_snr && as_it_came.has_plain_peak(as_it_came.floor)) {
            best_snr = snr;
            quietest = as_it_came.start;
        }
    }
    d_meter.insist_on_inverse(false);
    return snr * plainly_quieter > best_snr ? start : quietest;
}

void interference_guard::learn_quiet(const received_samples& input, double start, snapshot& scratch)
{
    measure(input, start, scratch);
    d_floor.learn(scratch.power, scratch.floor, scratch.time + d_longest_jam);
}

bool interference_guard::refuses_to_begin(const snapshot& period, bool is_first_run)
{
    if (!is_first_run)
        return d_floor.is_jammed(period);
    const bool is_hit = d_floor.is_hit(period);
    d_hits += is_hit;
    return is_hit;
}

void interference_guard::remove_new_tones(const received_samples& input, snapshot& period)
{
    if (d_meter.find_strong_tones(input, std::llround(period.start)))
        measure(input, period.start, period);
    d_meter.find_weak_tones(input, period, d_spare);
}

void interference_guard::watch_run(const received_samples& input, const snapshot& last,
                                   const delay_axis& axis, float usual_floor, snapshot& period)
{
    if (!floor_has_jumped(period, usual_floor)) {
        if (++d_periods % periods_per_tone_search == 0)
            remove_new_tones(input, period);
        return;
    }
    // A run that began in a silence has seen only a low floor, and the axis remembers longer.
    if (d_skipped == 0)
        d_floor.learn(axis.profile(), std::max(usual_floor, axis.floor()),
                      period.time + d_longest_jam);
    const bool is_hit = d_floor.is_hit(period);
    remove_new_tones(input, period);
    if (!floor_has_jumped(period, usual_floor))
        return;
    if (!is_mending() && d_skipped == 0 &&
        input.is_unbroken(last.start, d_meter.front().period())) {
        d_meter.set_reference(input, last.start);
        d_periods_to_mend = 1;
        measure(input, period.start, period);
    }
    d_is_hit = is_hit;
}

bool interference_guard::skips(const snapshot& period, bool paths_are_in_place)
{
    const bool may_pass = paths_are_in_place && d_floor.is_spoilt(period) &&
                          d_skipped < d_periods_ahead / ahead_per_wait;
    if (!may_pass && !d_floor.is_jammed(period))
        return false;
    ++d_skipped;
    d_hits += std::exchange(d_is_hit, false);
    return true;
}

void interference_guard::accept(snapshot& period)
{
    d_meter.front().tones().review(period);
    // A slip spoils the periods on either side of it too. So a mended one is told with the next.
    const bool has_gap = period.gaps > 0;
    period.hit_periods = has_gap ? 0 : d_hits;
    d_hits = std::exchange(d_is_hit, false) && !has_gap;
    d_periods_to_mend = std::max(d_periods_to_mend - 1, 0);
    d_skipped = 0;
}

void interference_guard::end_run(bool retraces)
{
    d_is_hit = false;
    if (retraces)
        d_skipped = d_hits = 0;
}

} // namespace gr::chanlab::dsp
