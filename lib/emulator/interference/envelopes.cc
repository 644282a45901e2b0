#include "emulator/interference/envelopes.h"
#include <algorithm>

namespace gr::chanlab::dsp {

burst_envelope::burst_envelope(const bursts_spec& spec, random_key key, int64_t time) : d_spec(spec)
{
    if (spec.is_random)
        d_next_event.emplace(key, spec.on * spec.off / (spec.on + spec.off), double(time));
}

held_level burst_envelope::at(int64_t time)
{
    if (d_spec.on == 0)
        return {1, INFINITY};
    return d_next_event ? random_at(double(time)) : regular_at(double(time));
}

// Each edge goes to its nearest sample, so a period need not be a whole number of them.
held_level burst_envelope::regular_at(double time) const
{
    if (d_spec.off == 0) {
        const double end = std::round(d_spec.on);
        return time < end ? held_level{1, end} : held_level{0, INFINITY};
    }
    const double period = d_spec.on + d_spec.off;
    double burst = std::floor(time / period);
    while (std::round((burst + 1) * period) <= time)
        ++burst;
    const double end = std::round(burst * period + d_spec.on);
    return time < end ? held_level{1, end} : held_level{0, std::round((burst + 1) * period)};
}

held_level burst_envelope::random_at(double time)
{
    for (; d_next_event->time() <= time; d_next_event->advance())
        d_is_on = d_next_event->mark() < d_spec.on / (d_spec.on + d_spec.off);
    return {d_is_on ? 1.0f : 0.0f, d_next_event->time()};
}

impulse_envelope::impulse_envelope(const impulses_spec& spec, random_key key, int64_t time)
    : d_spec(spec)
{
    if (spec.length == 0)
        return;
    // This impulse is over by `time`, whatever the rounding.
    d_next_to_start.emplace(key, spec.length / spec.index, double(time) - spec.length - 1);
    d_next_to_end = d_next_to_start;
}

held_level impulse_envelope::at(int64_t time)
{
    if (!d_next_to_start)
        return {1, INFINITY};
    for (; d_next_to_start->time() <= double(time); d_next_to_start->advance())
        ++d_overlapping;
    for (; d_next_to_end->time() + d_spec.length <= double(time); d_next_to_end->advance())
        --d_overlapping;
    const double power =
        (d_overlapping / d_spec.index + d_spec.gaussian_ratio) / (1 + d_spec.gaussian_ratio);
    return {float(std::sqrt(power)),
            std::min(d_next_to_start->time(), d_next_to_end->time() + d_spec.length)};
}

} // namespace gr::chanlab::dsp
