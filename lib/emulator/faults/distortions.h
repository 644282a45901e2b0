#pragma once

// The faults that act on each sample alone. The emulator and the simulated radio both use them.

#include "core/types.h"
#include <gnuradio/chanlab/channel_spec.h>

namespace gr::chanlab::dsp {

/*!
 * Both models have a gain of 1 for small signals. With r as the input's amplitude over the one
 * that saturates, Rapp's gain is (1 + r^2p)^(-1 / 2p). Saleh's is 1 / (1 + r^2), and his tube also
 * turns the phase. `scale` multiplies the spec's saturation.
 */
void amplify(const amplifier_spec& amplifier, double scale, const cfloat* in, cfloat* out,
             int count);

/*!
 * I stays, and Q has a gain g and is turned by an angle a. That is y = m x + n conj(x), with
 * m = (1 + g exp(-ja)) / 2 and n = (1 - g exp(ja)) / 2.
 */
void unbalance_iq(double gain, double angle, cfloat* values, int count);

//! Rounds I and Q as a two's-complement converter does, from -full_scale to one step under it.
void quantize(int bits, double full_scale, cfloat* values, int count);

} // namespace gr::chanlab::dsp
