#pragma once

#include "core/oscillator.h"
#include "emulator/fading/fading_clock.h"

namespace gr::chanlab::dsp {

/*!
 * Turns samples by a smooth curve of phase, in cycles. It follows the curve in straight pieces on a
 * fixed grid of times, so the phase has no steps. The curve must outlive it.
 */
class phase_follower
{
public:
    explicit phase_follower(const curve_spec& phase);

    //! Turns the samples of every port alike, in place. The first are those of `time`.
    void apply(const fading_clock& clock, int64_t time, cfloat* const* ports, int port_count,
               int count);

private:
    const curve_spec& d_phase;
    int d_piece_samples;
    oscillator d_oscillator;
};

} // namespace gr::chanlab::dsp
