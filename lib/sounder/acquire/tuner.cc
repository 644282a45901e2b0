#include "sounder/acquire/tuner.h"
#include "sounder/acquire/probe_search.h"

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
// Steps in period rates. The first is half of the search's, and each parabola allows a finer one.
constexpr double refining_steps[] = {0.25, 0.15, 0.04, 0.005};
// The other offset is taken unless its floor is plainly higher. Both may be only rounding.
constexpr float plainly_higher = 1.3f, rounding_floor = 1e-12f;

// A drift of a chip over an integration costs its peak a fifth. An integration so short that this
// takes more than 100 ppm says nothing of the clock.
constexpr double clock_offset_step_lags = 1, largest_clock_offset_step = 1e-4;

} // namespace

tuner::tuner(const correlator_spec& spec, snapshot_meter& meter, int periods_ahead)
    : d_meter(meter), d_front(meter.front()), d_length(spec.length()), d_lead(spec.lead),
      d_periods_ahead(std::min(periods_past_fade, periods_ahead)), d_resolution(spec.resolution),
      d_near_trials(near_trials(spec)), d_trial_frequencies(trial_frequencies(spec)), d_period(spec)
{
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
        const float floor = d_period.floor / d_period.peak_power();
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

void tuner::try_half_period_rate(const received_samples& input, double start)
{
    const double now = d_front.frequency(), other = now - std::copysign(0.5 / d_length, now);
    const float floor = floor_at(now, input, start);
    if (!(floor_at(other, input, start) < plainly_higher * floor + rounding_floor))
        d_front.set_frequency(now);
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
