#pragma once

#include "emulator/network/network_spec.h"

namespace gr::chanlab::dsp {

/*!
 * Which links share the transforms of their senders and receivers, and how large those are.
 *
 * A quarter of each transform is the input's past, and the rest is a block of outputs. Blocks and
 * knots both lie at multiples of 3 times a power of two, so no block has a knot inside it. A link's
 * knots follow from that link alone, and so other links do not change its channel.
 *
 * A link that does not fit runs alone, as a single channel does. That is one with echoes past the
 * quarter, knots closer than a block, sharp corners in time, or faults of the radios.
 */
struct network_plan {
    //! A multiple of every block.
    static constexpr int tile_samples = 3072;

    int fft_size;
    std::vector<int> knot_spacings; //!< of each link, or 0 if it runs alone

    int oldest_tap() const { return fft_size / 4 - 1; }
    int block() const { return fft_size / 4 * 3; }
};

//! The costs are constants, never timings, so that every machine makes the same plan.
network_plan plan_network(const network_spec& spec);

} // namespace gr::chanlab::dsp
