#include "sounder/track/profile_shift.h"
#include "core/fractional_delay.h"
#include "sounder/circular_correlator.h"
#include <algorithm>

namespace gr::chanlab::dsp {

namespace {

constexpr int pad = fractional_delay::length / 2 + 1;

// The knee leaves the noise out. A mean of n noise powers scatters by floor / sqrt(n), so it lies
// eight deviations above twice the floor.
constexpr int knee_floors = 2, knee_deviations = 8;
// It stays 5 to 25 dB below the peak: something must be left, and sidelobes must not count.
constexpr float lowest_knee = 3e-3f, highest_knee = 0.3f;
// Profiles that share less than a tenth of their energy tell no shift.
constexpr double largest_mismatch = 0.9;
// A parabola misses the peak of equal profiles by up to this, times their offset in points squared.
constexpr double parabola_mismatch = 0.06;

// Paths that have drifted off are followed this much further.
constexpr int far_chips = 3;
// A pulse's first sidelobe makes a peak of under this share of the true one.
constexpr double least_near_peak = 0.3;

//! Power has twice the bandwidth of the response, so a chip needs three points or more.
int points_per_tap(double resolution)
{
    if (resolution < 1.5)
        return 4;
    return resolution < 3 ? 2 : 1;
}

} // namespace

profile_shift::profile_shift(const correlator_spec& spec, double reach)
    : d_taps(spec.taps()), d_phases(points_per_tap(spec.resolution)),
      d_near(int(std::ceil(reach * d_phases)) + 1),
      d_reach(d_near + int(far_chips * spec.resolution * d_phases)), d_padded(d_taps + 2 * pad),
      d_between(d_taps), d_one(d_taps), d_recent(size_t(d_taps) * d_phases), d_reference(d_recent),
      d_recent_amplitudes(d_recent), d_reference_amplitudes(d_recent), d_match(2 * d_reach + 1)
{
}

void profile_shift::add(const snapshot& period)
{
    if (d_count++ == 0) {
        std::fill(d_recent.begin(), d_recent.end(), 0.0f);
        d_recent_floor = 0;
    }
    d_recent_floor += period.floor;
    for (int tap = 0; tap < d_taps; ++tap)
        d_recent[tap] += period.power[tap];
    for (int link = 0; link < period.links() && d_phases > 1; ++link) {
        const cfloat* response = period.link(link);
        std::copy_n(response, d_taps, &d_padded[pad]);
        for (int i = 0; i < pad; ++i) {
            d_padded[i] = response[wrap(i - pad, d_taps)];
            d_padded[pad + d_taps + i] = response[i % d_taps];
        }
        for (int phase = 1; phase < d_phases; ++phase) {
            interpolate(&d_padded[pad], double(phase) / d_phases, d_between.data(), d_taps);
            d_kernels.power(d_between.data(), d_one.data(), d_taps);
            float* sums = &d_recent[size_t(phase) * d_taps];
            for (int tap = 0; tap < d_taps; ++tap)
                sums[tap] += d_one[tap];
        }
    }
}

void profile_shift::to_amplitudes(const reals& power, float floor, double averages,
                                  reals& into) const
{
    const float peak = *std::max_element(power.begin(), power.begin() + d_taps);
    const float noise = floor * float(knee_floors + knee_deviations / std::sqrt(averages));
    const float knee = std::sqrt(std::clamp(noise, lowest_knee * peak, highest_knee * peak));
    for (int phase = 0; phase < d_phases; ++phase)
        for (int tap = 0; tap < d_taps; ++tap)
            into[size_t(tap) * d_phases + phase] =
                std::max(std::sqrt(power[size_t(phase) * d_taps + tap]) - knee, 0.0f);
}

// The highest peak that is near. A higher one far away is more likely an echo on a path's place.
// But with none near, the paths have drifted off, and the slope leads to them.
int profile_shift::nearest_peak() const
{
    const double* match = &d_match[d_reach];
    int best = match[-d_near] > match[d_near] ? -d_near : d_near;
    double highest = match[best] * least_near_peak;
    for (int lag = 1 - d_near; lag < d_near; ++lag) {
        if (match[lag] > std::max(highest, match[lag - 1]) && match[lag] >= match[lag + 1]) {
            highest = match[lag];
            best = lag;
        }
    }
    const int outward = best > 0 ? 1 : -1;
    while (std::abs(best) < d_reach && match[best + outward] > match[best])
        best += outward;
    return best;
}

std::optional<profile_shift::shift> profile_shift::compare(bool looks_far)
{
    to_amplitudes(d_recent, d_recent_floor, d_count, d_recent_amplitudes);
    to_amplitudes(d_reference, d_reference_floor, d_count, d_reference_amplitudes);
    const int size = int(d_recent.size());
    std::fill(d_match.begin(), d_match.end(), 0.0);
    double recent_energy = 0, reference_energy = 0;
    for (int point = 0; point < size; ++point) {
        const double recent = d_recent_amplitudes[point], usual = d_reference_amplitudes[point];
        if (recent > 0)
            recent_energy += recent * recent;
        if (usual > 0) {
            reference_energy += usual * usual;
            for (int lag = -d_reach; lag <= d_reach; ++lag)
                d_match[lag + d_reach] += usual * d_recent_amplitudes[wrap(point + lag, size)];
        }
    }

    const int peak = nearest_peak();
    if (std::abs(peak) >= (looks_far ? d_reach : d_near))
        return std::nullopt;
    const auto best = d_match.begin() + d_reach + peak;
    const double rise = (best[1] - best[-1]) / 2, bend = 2 * best[0] - best[1] - best[-1];
    const double fraction = rise / bend, top = best[0] + rise * fraction / 2;
    const double mismatch = 1 - top * top / (recent_energy * reference_energy);
    if (!(mismatch < largest_mismatch))
        return std::nullopt;
    return shift{(peak + fraction) / d_phases, std::max(mismatch, 0.0),
                 std::max(mismatch - parabola_mismatch * fraction * fraction, 0.0)};
}

std::optional<profile_shift::shift> profile_shift::take(bool looks_far)
{
    for (float& power : d_recent)
        power /= float(d_count);
    d_recent_floor /= float(d_count);
    auto result = d_reference_weight > 0 ? compare(looks_far) : shift{0, 0};
    d_count = 0;
    if (result)
        result->taps += d_reference_shift;
    return result;
}

void profile_shift::join(const std::optional<shift>& taken, double weight, double most_weight)
{
    d_reference_weight = std::min(d_reference_weight + weight, most_weight);
    const float share = float(weight / d_reference_weight);
    for (size_t point = 0; point < d_recent.size(); ++point)
        d_reference[point] += share * (d_recent[point] - d_reference[point]);
    d_reference_floor += share * (d_recent_floor - d_reference_floor);
    if (taken)
        d_reference_shift += share * (taken->taps - d_reference_shift);
}

} // namespace gr::chanlab::dsp
