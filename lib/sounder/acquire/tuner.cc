#include "sounder/acquire/tuner.h"
#include "sounder/acquire/probe_search.h"
#include <utility>

namespace gr::chanlab::dsp {

namespace {

// A period is in a fade if one of so many from the run's start has 6 dB more.
constexpr int periods_past_fade = 8;
constexpr float over_fade = 4;

// A blurred path is found within this of its carrier offset, so no other far one need be tried.
constexpr double blur_period_rates = 32;

// A measured floor is noisy, so a later choice must lower it to these shares to replace an earlier
// one. The more choices there are, the more likely one wins by chance.
constexpr float better_filter = 0.9f, better_trial_frequency = 0.75f, better_frequency = 0.97f;
// Sidelobes do not average out as noise does, so they must lie 6 dB under the floor.
constexpr double sidelobe_weight = 4;
// Steps in period rates. The first is half of the search's, and each parabola allows a finer one.
constexpr double refining_steps[] = {0.25, 0.15, 0.04, 0.005};
// The turn is believed unless it makes the floor plainly higher. Both may be only rounding.
constexpr float plainly_higher = 1.3f, rounding_floor = 1e-12f;

// Turns tell the offset if their sum has this share of their sizes. Data bits leave less.
constexpr double least_turn_coherence = 0.5;
constexpr int most_period_rates = 32;     // across the whole of the default search
constexpr double least_peak_share = 0.25; // an offset that loses 6 dB is no rival
constexpr double floor_deviations = 3;    // chance lowers a floor so far once in a thousand

// A drift of a chip over an integration costs its peak a fifth. An integration so short that this
// takes more than 100 ppm says nothing of the clock.
constexpr double clock_offset_step_lags = 1, largest_clock_offset_step = 1e-4;

} // namespace

tuner::tuner(const correlator_spec& spec, snapshot_meter& meter, int periods_ahead)
    : d_meter(meter), d_front(meter.front()), d_length(spec.length()), d_lead(spec.lead),
      d_periods_ahead(std::min(periods_past_fade, periods_ahead)), d_resolution(spec.resolution),
      d_max_frequency(spec.max_carrier_offset), d_is_chirp(spec.is_chirp),
      d_sidelobes(spec.sidelobes), d_near_trials(near_trials(spec)),
      d_trial_frequencies(trial_frequencies(spec)), d_period(spec), d_last(spec.links())
{
    d_sidelobes.resize(d_meter.filters());
}

const snapshot& tuner::measure(const received_samples& input, double start, int shift)
{
    d_meter.measure(input, start, shift, d_period);
    return d_period;
}

void tuner::learn_dc(const received_samples& input, double start)
{
    const int periods = input.is_unbroken(start + d_length, d_front.span()) ? 2 : 1;
    d_front.learn_dc(input, int64_t(start), periods * d_length - 1);
}

// In a fade the channel's own phase turns quickly, and looks like a carrier offset. Tracking would
// then settle half a period rate off.
double tuner::out_of_fade(const received_samples& input, double first, double chosen)
{
    const int tap = measure(input, chosen).peak;
    float needed = over_fade * d_period.peak_power();
    for (int ahead = 0; ahead <= d_periods_ahead; ++ahead) {
        const double start = first + ahead * d_front.period();
        if (!input.is_unbroken(start, d_front.span()))
            break;
        const snapshot& period = measure(input, start);
        if (period.whole && period.power[tap] > std::max(needed, presence_snr * period.floor)) {
            needed = period.power[tap];
            chosen = start;
        }
    }
    return chosen;
}

float tuner::floor_at(double frequency, const received_samples& input, double start)
{
    d_front.set_frequency(frequency);
    measure(input, start);
    return d_period.floor / d_period.peak_power();
}

double tuner::inside_run(const received_samples& input, double start)
{
    const int shift = d_length / 2;
    if (!input.is_unbroken(start + shift, d_front.span()))
        return start;
    d_meter.insist_on_inverse(true);
    measure(input, start);
    const float floor = d_period.floor;
    measure(input, start, shift);
    d_meter.insist_on_inverse(false);
    return d_period.whole && d_period.floor < plainly_quieter * floor ? start + shift : start;
}

void tuner::choose_filter(const received_samples& input, double start)
{
    size_t best = 0;
    float lowest = INFINITY;
    for (size_t filter = 0; filter < d_meter.filters() && d_meter.filters() > 1; ++filter) {
        d_meter.use_filter(filter);
        measure(input, start);
        // Sidelobes that lie in only a part of the period do not show in its floor.
        const float floor = std::max(d_period.floor / d_period.peak_power(),
                                     float(sidelobe_weight * d_sidelobes[filter]));
        if (floor < better_filter * lowest) {
            lowest = floor;
            best = filter;
        }
    }
    d_meter.use_filter(best);
}

void tuner::choose_frequency(const received_samples& input, double start)
{
    double best = 0;
    float lowest = INFINITY;
    const double found = d_front.frequency();
    for (size_t trial = 0; trial < d_trial_frequencies.size(); ++trial) {
        const double frequency = d_trial_frequencies[trial];
        if (trial >= d_near_trials && std::abs(frequency - found) * d_length > blur_period_rates)
            continue;
        if (const float floor = floor_at(frequency, input, start);
            floor < better_trial_frequency * lowest) {
            lowest = floor;
            best = frequency;
        }
    }
    d_front.restart_at(best);
}

// An offset within one period spreads the paths over all taps, as its square.
void tuner::refine_frequency(const received_samples& input, double start)
{
    double best = d_front.frequency();
    float lowest = floor_at(best, input, start), peak_power = d_period.peak_power();
    for (const double period_rates : refining_steps) {
        const double centre = best, step = period_rates / d_length;
        const float middle = lowest;
        const auto attempt = [&](double frequency) {
            const float floor = floor_at(frequency, input, start);
            if (floor < better_frequency * lowest) {
                lowest = floor;
                best = frequency;
                peak_power = d_period.peak_power();
            }
            return floor;
        };
        const float below = attempt(centre - step), above = attempt(centre + step);
        if (const double bend = below + above - 2.0 * middle; bend > 0)
            attempt(centre + step * std::clamp((below - above) / (2 * bend), -1.0, 1.0));
    }
    d_front.restart_at(best);
    d_front.trust_frequency(peak_power);
}

tuner::survey tuner::survey_at(double frequency, const received_samples& input, double first,
                               int periods)
{
    d_front.set_frequency(frequency);
    survey sums;
    for (; sums.periods < periods; ++sums.periods) {
        const snapshot& period = measure(input, first + sums.periods * d_front.period());
        cdouble turn = 0;
        for (int link = 0; link < period.links(); ++link) {
            const cfloat tap = period.link(link)[d_lead];
            turn += tap * std::conj(std::exchange(d_last[link], tap));
        }
        if (sums.periods > 0) {
            sums.turn += turn;
            sums.turn_size += std::abs(turn);
        }
        sums.floor += period.floor;
        sums.peak += period.peak_power();
    }
    return sums;
}

void tuner::resolve_ambiguity(const received_samples& input, double first, double found)
{
    int periods = 1;
    while (periods <= d_periods_ahead) {
        const double start = first + periods * d_front.period();
        if (!input.is_unbroken(first, (periods + 1) * d_front.period()) ||
            !measure(input, start).whole)
            break;
        ++periods;
    }
    const double tuned = d_front.frequency(), rate = 1 / d_front.period();
    const survey as_tuned = survey_at(tuned, input, first, periods);
    const bool tells_offset =
        std::abs(as_tuned.turn) > std::max(least_turn_coherence * as_tuned.turn_size,
                                           presence_snr * as_tuned.floor / periods);
    const double turned = tells_offset ? tuned + rate * std::arg(as_tuned.turn) / two_pi : tuned;
    if (!tells_offset && !d_is_chirp)
        return;

    // To a chirp a period rate is little more than a delay. So the least offset comes first, and
    // another must be plainly better and within the search. Other floors need only fall by more
    // than a mean of so many powers scatters.
    const double from = d_is_chirp && std::abs(found) < rate ? 0 : found;
    const double better = d_is_chirp
                              ? 1 / plainly_higher
                              : 1 - floor_deviations / std::sqrt(periods * d_length / d_resolution);
    const double nearest = from + std::remainder(turned - from, rate);
    const survey at_nearest = survey_at(nearest, input, first, periods);
    double best = nearest, lowest = at_nearest.floor_share();
    // A code's peak is gone one period rate away. That of a chirp or a short burst lasts for many.
    for (const double step : {rate, -rate}) {
        for (int steps = 1; steps <= most_period_rates; ++steps) {
            const double frequency = nearest + steps * step;
            if (std::abs(frequency) > d_max_frequency + (d_is_chirp ? 0 : rate))
                break;
            const survey there = survey_at(frequency, input, first, periods);
            if (!(there.peak > least_peak_share * at_nearest.peak))
                break;
            if (there.floor_share() + rounding_floor < better * lowest) {
                lowest = there.floor_share();
                best = frequency;
            }
        }
    }
    // Data bits that alternate look like half a period rate.
    const bool is_worse = lowest > plainly_higher * as_tuned.floor_share() + rounding_floor;
    d_front.set_frequency(is_worse && !d_is_chirp ? tuned : best);
}

double tuner::refine_clock_offset(const received_samples& input, double start)
{
    // The integration's middle stays, so that the path keeps its place among the taps.
    const double samples = double(d_front.integration()) * d_length,
                 middle = start + d_front.span() / 2;
    const double step = clock_offset_step_lags * d_resolution / samples,
                 first = d_front.clock_offset();
    const auto peak_at = [&](double clock_offset) {
        d_front.set_clock_offset(clock_offset);
        const double from = middle - d_front.span() / 2;
        if (!input.spans(from, d_front.span()))
            return NAN;
        measure(input, from);
        return d_period.power[d_lead];
    };
    const double below = peak_at(first - step), above = peak_at(first + step);
    const double bend = 2 * peak_at(first) - below - above;
    if (bend > 0 && step < largest_clock_offset_step)
        d_front.set_clock_offset(first +
                                 step * std::clamp((above - below) / (2 * bend), -1.0, 1.0));
    return middle - d_front.span() / 2;
}

} // namespace gr::chanlab::dsp
