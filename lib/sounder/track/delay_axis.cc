#include "sounder/track/delay_axis.h"
#include "core/fractional_delay.h"
#include <algorithm>

namespace gr::chanlab::dsp {

namespace {

// The profile is a running mean over so many snapshots, which spans several fades.
constexpr int profile_memory = 256;
// It settles quickly, so the occupied taps are found for the first few and then only now and then.
constexpr int settling_snapshots = 8, occupied_every = 64;
// A tap is occupied above 3 + 14 / n floors after n snapshots, which noise hardly ever reaches.
// That level is held 3 to 30 dB below the peak.
constexpr float occupied_floors = 3, occupied_floors_at_first = 14;
constexpr float weakest_occupied = 1e-3f, strongest_unoccupied = 0.5f;

// Fading and noise change a tap by so many times the usual once in a thousand periods.
constexpr float surprising_change = 7;

// The log profile starts 6 dB over the floor, and at most 25 dB under the peak.
constexpr float knee_floors = 4, lowest_knee = 3e-3f;
// The expected offset stands if it fits nearly as well as the best, since fading changes the fit.
constexpr float nearly_best = 0.85f;

// The fine match leaves out taps under 8 dB over the floor, unless within 10 dB of the peak.
constexpr float path_floors = 6, always_a_path = 0.1f;
// Its search narrows by this factor in each round, down to a thousandth of a tap.
constexpr int steps_per_side = 4;
constexpr double finest_step = 1e-3;
// Below the first coherence the channel has changed too much to go by. Above the second it is
// good to a tap, and between them to a chip.
constexpr double least_coherence = 0.9, sharp_coherence = 0.98;
// A loss is a whole number of samples, so an offset must be well over a half to be one.
constexpr double least_real_offset = 0.6;
// Paths have stayed if their shape is still there, and their levels fit there as well as elsewhere.
// That can be told from two chips on, since nearer pulses overlap.
constexpr double pulse_lags = 2, least_staying_coherence = 0.7;
constexpr float unexplained_power = 30; // neither fading nor half a tap raises a known path so far

cfloat interpolate(const cfloat* circle, int length, double position)
{
    const auto above = int64_t(std::ceil(position));
    const fractional_delay delay(above - position);
    cfloat value = 0;
    for (int k = 0; k < delay.tap_count; ++k)
        value += delay.taps[k] *
                 circle[wrap(above + fractional_delay::latency - delay.oldest + k, length)];
    return value;
}

float match_at(const snapshot& last, const snapshot& next, int shift)
{
    const int moved = wrap(shift, next.taps()), rest = next.taps() - moved;
    cfloat match = 0;
    for (int link = 0; link < next.links(); ++link)
        match += kernels().inner(next.link(link) + moved, last.link(link), rest) +
                 kernels().inner(next.link(link), last.link(link) + rest, moved);
    return std::norm(match);
}

// A loss within a period of most codes raises the floor. But each part of a chirp gathers in a
// peak, and a loss within a silence leaves the code whole.
bool hides_losses(const correlator_spec& spec)
{
    const auto& code = spec.codes.front();
    return spec.is_chirp || std::search_n(code.begin(), code.end(), 2, cfloat(0)) != code.end();
}

} // namespace

delay_axis::delay_axis(const correlator_spec& spec)
    : d_length(spec.length()), d_resolution(spec.resolution), d_hides_losses(hides_losses(spec)),
      d_profile(d_length), d_correlator(d_length), d_spectrum(d_correlator.make_spectrum()),
      d_old(d_length), d_new(d_length)
{
}

void delay_axis::remember(const snapshot& good, const snapshot* before)
{
    if (before) {
        float change = 0;
        for (int link = 0; link < good.links(); ++link)
            change += change_between(before->link(link)[d_strongest], good.link(link)[d_strongest]);
        d_change += (change - d_change) / float(std::min<int64_t>(++d_changes, profile_memory));
    }
    const float weight = 1.0f / float(std::min<int64_t>(++d_count, profile_memory));
    d_kernels.approach(good.power.data(), weight, d_profile.data(), d_length);
    d_floor += weight * (good.floor - d_floor);
    if (d_count < settling_snapshots || d_count % occupied_every == 0)
        find_occupied();
}

float delay_axis::noise_level() const
{
    return d_floor * (occupied_floors + occupied_floors_at_first / float(d_count));
}

double delay_axis::fading_rate() const
{
    return std::max(0.0, change() - 2.0 * d_floor) / d_profile[d_strongest];
}

void delay_axis::find_occupied()
{
    d_strongest = int(std::max_element(d_profile.begin(), d_profile.end()) - d_profile.begin());
    const float peak = d_profile[d_strongest];
    const float least =
        std::clamp(noise_level(), weakest_occupied * peak, strongest_unoccupied * peak);
    const auto is_path = [least](float power) { return power >= least; };
    const auto first = std::find_if(d_profile.begin(), d_profile.end(), is_path);
    const auto end = std::find_if(d_profile.rbegin(), d_profile.rend(), is_path).base();
    d_occupied = {int(first - d_profile.begin()), std::max(0, int(end - first))};
}

double delay_axis::log_likelihood(const snapshot& last, const snapshot& next, int shift,
                                  float floor) const
{
    // The change grows with the time between the two, until nothing is left of the last.
    const double periods = (next.time - last.time) / (double(d_length) * next.periods);
    const double peak = d_profile[d_strongest];
    const double kept = std::exp(-fading_rate() * periods * periods);
    const float least_known = std::min(noise_level(), strongest_unoccupied * float(peak)),
                least_new = presence_snr * last.floor;

    double sum = 0;
    cdouble match = 0;
    for (int tap = 0; tap < d_length; ++tap) {
        if (d_profile[tap] < least_known && last.power[tap] < least_new)
            continue;
        const double path = std::max(d_profile[tap], last.power[tap]), gain = path / (path + floor);
        const double variance = (1 - kept) * path + (1 + kept * gain) * floor;
        const int moved = wrap(tap + shift, d_length);
        sum += next.power[moved] / floor -
               (next.power[moved] + kept * gain * gain * last.power[tap]) / variance;
        for (int link = 0; link < next.links(); ++link)
            match += cdouble(next.link(link)[moved] * std::conj(last.link(link)[tap])) *
                     (gain / variance);
    }
    return (sum + 2 * std::sqrt(kept) * std::abs(match)) * next.links() / d_resolution;
}

bool delay_axis::is_surprising(const snapshot& last, const snapshot& next) const
{
    float changed = 0;
    for (int link = 0; link < next.links(); ++link)
        changed += change_between(last.link(link)[last.peak], next.link(link)[last.peak]);
    if (changed > surprising_change * std::max(change(), 2 * d_floor))
        return true;
    return d_hides_losses && d_kernels.count_above(next.power.data(), d_profile.data(), next.floor,
                                                   presence_snr, d_length) > 0;
}

int delay_axis::best_shift(const snapshot& last, const snapshot& next)
{
    std::copy_n(last.link(next.strongest_link), d_length, d_old.data());
    std::copy_n(next.link(next.strongest_link), d_length, d_new.data());
    const cfloat* fit = correlate();
    const auto is_weaker = [](cfloat a, cfloat b) { return std::norm(a) < std::norm(b); };
    return wrap_signed(std::max_element(fit, fit + d_length, is_weaker) - fit, d_length);
}

bool delay_axis::has_slipped(const snapshot& last, const snapshot& next, int slack)
{
    const float floor = std::max({next.floor, last.floor, d_floor});
    // In a fade the last peak is only noise.
    const bool was_plain = last.has_plain_peak(last.floor);
    int slip = wrap_signed(next.peak - (was_plain ? last.peak : d_strongest), d_length);
    // A peak that has come from nowhere need not be the last one, if two paths are about as strong.
    if (was_plain && next.peak_power() > presence_snr * (last.power[next.peak] + floor))
        slip = best_shift(last, next);
    if (std::abs(slip) <= slack)
        return false;
    // The peak of a dense channel moves all the time, and a plain match rules that out quickly.
    if (was_plain && match_at(last, next, slip) < match_at(last, next, 0))
        return false;
    return log_likelihood(last, next, slip, floor) - log_likelihood(last, next, 0, floor) >
           presence_snr;
}

bool delay_axis::favours_move(const snapshot& last, const snapshot& stayed,
                              const snapshot& moved) const
{
    const float floor = std::max({moved.floor, last.floor, d_floor});
    const bool is_stray = stayed.has_plain_peak(floor) && d_profile[stayed.peak] < noise_level();
    return is_stray ||
           log_likelihood(last, moved, 0, floor) - log_likelihood(last, stayed, 0, floor) >
               presence_snr;
}

const cfloat* delay_axis::correlate()
{
    d_correlator.prepare(d_old.data(), 0, d_spectrum);
    d_correlator.load(d_new.data());
    return d_correlator.against(d_spectrum);
}

// On a log scale the pattern of paths counts, and not which is strongest just now.
void delay_axis::compress(const reals& power, float floor, samples& into) const
{
    const float knee =
        std::max(knee_floors * floor, lowest_knee * *std::max_element(power.begin(), power.end()));
    for (int tap = 0; tap < d_length; ++tap)
        into[tap] = power[tap] > knee ? std::log(power[tap] / knee) : 0;
}

delay_axis::match delay_axis::match_responses(const snapshot& last, const snapshot& next, int near)
{
    const auto keep_paths = [&](const snapshot& from, samples& into) {
        const float scale = 1 / std::sqrt(from.peak_power());
        const float least = std::min(path_floors * from.floor, always_a_path * from.peak_power());
        for (int tap = 0; tap < d_length; ++tap)
            into[tap] = from.power[tap] > least ? scale * from.link(next.strongest_link)[tap] : 0;
        return d_kernels.inner(into.data(), into.data(), d_length).real();
    };
    const double energies = keep_paths(last, d_old) * keep_paths(next, d_new);
    const cfloat* correlation = correlate();

    match best{double(near), 0};
    for (double step = d_resolution / steps_per_side; step > finest_step; step /= steps_per_side) {
        const double centre = best.offset;
        for (int i = -steps_per_side; i <= steps_per_side; ++i) {
            const double offset = centre + i * step;
            const double coherence =
                std::norm(interpolate(correlation, d_length, offset)) / energies;
            if (coherence > best.coherence)
                best = {offset, coherence};
        }
    }
    return best;
}

// Only the taps around the last peak count, so that a new path says nothing either way.
bool delay_axis::has_stayed(const snapshot& last, const snapshot& next, double expected,
                            double rival) const
{
    if (std::abs(std::remainder(rival - expected, d_length)) < pulse_lags * d_resolution)
        return false;
    const int reach = int(pulse_lags * d_resolution);
    const cfloat *before = last.link(last.strongest_link), *now = next.link(last.strongest_link);
    struct likeness {
        double coherence, distance, power;
    };
    const auto likeness_at = [&](double offset) {
        cdouble match = 0;
        double old_energy = 0, new_energy = 0;
        for (int tap = last.peak - reach; tap <= last.peak + reach; ++tap) {
            const cfloat old = before[wrap(tap, d_length)],
                         value = interpolate(now, d_length, tap + offset);
            match += cdouble(value * std::conj(old));
            old_energy += std::norm(old);
            new_energy += std::norm(value);
        }
        return likeness{std::norm(match) / (old_energy * new_energy),
                        old_energy + new_energy - 2 * std::abs(match),
                        new_energy / (2 * reach + 1)};
    };
    const likeness stayed = likeness_at(expected);
    if (!(stayed.coherence > least_staying_coherence && stayed.power > path_floors * next.floor))
        return false;
    // After a slip, only a known path could have come to lie there.
    const float known = d_profile[wrap(last.peak + std::llround(expected - rival), d_length)];
    const float found = std::norm(interpolate(now, d_length, last.peak + expected));
    if (found < weakest_occupied * next.peak_power())
        return false; // a sidelobe
    return found > unexplained_power * known || stayed.distance < likeness_at(rival).distance;
}

double delay_axis::offset_of(const snapshot& last, const snapshot& next, double expected)
{
    compress(d_profile, d_floor, d_old);
    compress(next.power, next.floor, d_new);
    const cfloat* fit = correlate();
    const cfloat* best = std::max_element(fit, fit + d_length,
                                          [](cfloat a, cfloat b) { return a.real() < b.real(); });
    const int by_profile = wrap_signed(best - fit, d_length);
    const bool expected_fits =
        fit[wrap(std::llround(expected), d_length)].real() >= nearly_best * best->real();

    // A channel that has hardly changed shows its offset to a fraction of a sample. One
    // path always matches itself, so that says nothing about which path it is.
    const match fine =
        match_responses(last, next, expected_fits ? int(std::lround(expected)) : by_profile);
    if (fine.coherence < least_coherence)
        return expected_fits || has_stayed(last, next, expected, by_profile) ? expected
                                                                             : by_profile;
    const double tolerance =
        least_real_offset * (fine.coherence > sharp_coherence ? 1 : d_resolution);
    const bool stays = std::abs(fine.offset - expected) < tolerance ||
                       has_stayed(last, next, expected, fine.offset);
    return stays ? expected : fine.offset;
}

} // namespace gr::chanlab::dsp
