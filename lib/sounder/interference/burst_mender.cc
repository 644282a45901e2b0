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
    const float least = hit_over_quiet * d_sorted[count / 4];

    // One part says little of a weak burst's power, so each stretch of them is judged whole.
    for (size_t first = 0, end = 0; first < count; first = ++end) {
        float added = 0, difference = 0;
        for (; end < count && d_parts[end].difference > least; ++end) {
            added += d_parts[end].power - d_parts[end].reference_power;
            difference += d_parts[end].difference;
        }
        if (end == first)
            continue;
        // The burst's ends may lie just inside the parts beside it.
        for (size_t i = first - (first > 0); i < std::min(end + 1, count); ++i) {
            part& each = d_parts[i];
            each.is_hit |= added > least_added_share * difference
                               ? each.reference_power < plainly_louder * each.power
                               : each.power > plainly_louder * each.reference_power;
        }
    }
    return std::count_if(d_parts.begin(), d_parts.end(), [](auto& each) { return each.is_hit; });
}

bool burst_mender::mend(cfloat* window)
{
    const cfloat gain = compare(window);
    if (!std::isfinite(std::norm(gain)))
        return false;
    // With more than half of it replaced, it would be the period before and not this one.
    const size_t hits = mark_hits();
    const bool mends = hits > 0 && 2 * hits <= d_parts.size();
    for (size_t i = 0; i < d_parts.size(); ++i) {
        const part& each = d_parts[i];
        const bool is_spoilt = each.is_hit || each.power > plainly_louder * each.reference_power;
        for (int n = first_of(i), end = first_of(i + 1); n < end; ++n) {
            d_reference[n] = is_spoilt ? gain * d_reference[n] : window[n];
            if (mends && each.is_hit)
                window[n] = d_reference[n];
        }
    }
    return mends;
}

} // namespace gr::chanlab::dsp
