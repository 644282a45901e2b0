#pragma once

// What switches an interferer's level. Each can start at any sample, and then only goes forward.

#include "emulator/interference/poisson_events.h"
#include <gnuradio/chanlab/channel_spec.h>
#include <optional>

namespace gr::chanlab::dsp {

//! An amplitude that holds for the samples before `until`.
struct held_level {
    float amplitude;
    double until;
};

/*!
 * Bursts, which are 1 while on and 0 while off.
 *
 * Random ones are a Markov chain with two states. At Poisson events of rate 1 / on + 1 / off, the
 * state is drawn anew, and is on with probability on / (on + off). So the last event alone tells
 * it.
 */
class burst_envelope
{
public:
    burst_envelope(const bursts_spec& spec, random_key key, int64_t time);

    held_level at(int64_t time);

private:
    held_level regular_at(double time) const;
    held_level random_at(double time);

    const bursts_spec& d_spec;
    std::optional<poisson_events> d_next_event;
    bool d_is_on = true;
};

/*!
 * Middleton's class A. Impulses of one length start at Poisson events, and while m of them overlap
 * the power is (m / A + G) / (1 + G). A is the mean of m, and G is the Gaussian ratio.
 */
class impulse_envelope
{
public:
    impulse_envelope(const impulses_spec& spec, random_key key, int64_t time);

    held_level at(int64_t time);

private:
    const impulses_spec& d_spec;
    std::optional<poisson_events> d_next_to_start, d_next_to_end;
    int d_overlapping = 0;
};

} // namespace gr::chanlab::dsp
