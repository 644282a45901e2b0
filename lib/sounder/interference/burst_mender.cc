#include "sounder/interference/burst_mender.h"
#include <algorithm>

namespace gr::chanlab::dsp {

namespace {

// A part has enough independent samples that noise does not reach four times the lower quartile.
constexpr int fewest_samples = 32, fewest_lags = 16;
constexpr float hit_over_quiet = 4;
// Smaller differences are the rounding of the sums.
constexpr float least_difference = 1e-5f;
// A burst adds all of its power. A slip adds none, and a stop takes some away.
constexpr float least_added_share = 0.25f;
// A part with twice the other's power is plainly the spoilt one.
constexpr float plainly_louder = 2;
// Where a burst covers most of a period there are no quiet parts to compare with. It then shows as
// a difference within 6 dB of the reference itself.
constexpr float loud_difference = 0.25f;
// A copy of a copy goes stale, and would then pass for a burst for ever. So after this many periods
// in a row only a plainly louder part is mended.
constexpr int most_copies = 8;

} // namespace

burst_mender::burst_mender(const correlator_spec& spec)
    : d_length(spec.length()), d_reference(d_length),
      d_parts(std::max(1, d_length / std::max(fewest_samples, int(fewest_lags * spec.resolution)))),
      d_sorted(d_parts.size())
{
}

void burst_mender::set_reference(const cfloat* window)
{
    std::copy_n(window, d_length, d_reference.data());
    for (part& each : d_parts)
        each.copies = 0;
}

//! Returns the common gain, in which loud parts count little. The parts' figures include it.
cfloat burst_mender::compare(const cfloat* window)
{
    cdouble match = 0;
    double energy = 0;
    for (size_t i = 0; i < d_parts.size(); ++i) {
        const int first = first_of(i), count = first_of(i + 1) - first;
        const cfloat *own = window + first, *other = &d_reference[first];
        part& each = d_parts[i];
        each.power = d_kernels.inner(own, own, count).real();
        each.reference_power = d_kernels.inner(other, other, count).real();
        each.match = d_kernels.inner(own, other, count);
        if (const double loudness = each.power + each.reference_power; loudness > 0) {
            match += cdouble(each.match) / (loudness * loudness);
            energy += each.reference_power / (loudness * loudness);
        }
    }
    const cfloat gain(match / energy);
    for (part& each : d_parts) {
        each.reference_power *= std::norm(gain);
        each.difference =
            each.power + each.reference_power - 2 * (each.match * std::conj(gain)).real();
        each.difference = std::max(each.difference, least_difference * each.power);
        each.is_hit = false;
    }
    return gain;
}

//! Returns how many parts are hit.
size_t burst_mender::mark_hits()
{
    const size_t count = d_parts.size();
    std::transform(d_parts.begin(), d_parts.end(), d_sorted.begin(),
                   [](const part& each) { return each.difference; });
    std::nth_element(d_sorted.begin(), d_sorted.begin() + count / 4, d_sorted.end());
    d_most_sound_difference = hit_over_quiet * d_sorted[count / 4];

    // One part says little of a weak burst's power, so each segment of them is judged whole.
    for (size_t first = 0, end = 0; first < count; first = ++end) {
        float added = 0, difference = 0;
        for (; end < count && d_parts[end].difference > d_most_sound_difference; ++end) {
            added += d_parts[end].power - d_parts[end].reference_power;
            difference += d_parts[end].difference;
        }
        if (end == first)
            continue;
        // The burst's ends may lie just inside the parts beside it.
        for (size_t i = first - (first > 0); i < std::min(end + 1, count); ++i) {
            part& each = d_parts[i];
            each.is_hit |= added > least_added_share * difference && each.copies < most_copies
                               ? each.reference_power < plainly_louder * each.power
                               : each.power > plainly_louder * each.reference_power;
        }
    }
    return std::count_if(d_parts.begin(), d_parts.end(), [](auto& each) { return each.is_hit; });
}

//! Exact where `rough` is not, as long as some parts are sound on both sides.
cfloat burst_mender::gain_of_sound_parts(cfloat rough) const
{
    cdouble match = 0;
    double energy = 0;
    for (const part& each : d_parts) {
        if (!each.is_hit && each.difference <= d_most_sound_difference) {
            match += each.match;
            energy += each.reference_power / std::norm(rough);
        }
    }
    return energy > 0 ? cfloat(match / energy) : rough;
}

bool burst_mender::mend(cfloat* window)
{
    const cfloat rough_gain = compare(window);
    if (!std::isfinite(std::norm(rough_gain)))
        return false;
    const size_t hits = mark_hits();

    // With more than half of it replaced, it would be the period before and not this one.
    size_t spoilt = 0;
    for (const part& each : d_parts)
        spoilt += each.is_hit || (each.difference > loud_difference * each.reference_power &&
                                  each.power > each.reference_power);
    if (2 * spoilt > d_parts.size())
        return false;

    const cfloat gain = gain_of_sound_parts(rough_gain);
    for (size_t i = 0; i < d_parts.size(); ++i) {
        part& each = d_parts[i];
        each.copies = each.is_hit ? std::min(each.copies + 1, most_copies) : 0;
        for (int n = first_of(i), end = first_of(i + 1); n < end; ++n)
            d_reference[n] = window[n] = each.is_hit ? gain * d_reference[n] : window[n];
    }
    return hits > 0;
}

} // namespace gr::chanlab::dsp
