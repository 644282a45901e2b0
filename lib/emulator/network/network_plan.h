#pragma once

#include "emulator/convolution/section_plan.h"
#include "emulator/network/network_spec.h"

namespace gr::chanlab::dsp {

//! A link's gains run in straight pieces. Several may follow one parabola between two knots.
struct link_plan {
    int piece_samples = 0; //!< 0 for a link that runs alone
    int pieces = 1;
    knot_join join = knot_join::chords;

    bool is_shared() const { return piece_samples > 0; }
};

/*!
 * Which links share the transforms of their senders and receivers, and how large those are.
 *
 * A quarter of each transform is the input's past, and the rest is a block of outputs. Blocks and
 * pieces both last 3 times a power of two, so no block has the end of a piece inside it. A link's
 * pieces follow from that link alone, and so other links do not change its channel.
 *
 * A link that does not fit runs alone, as a single channel does. That is one with echoes past the
 * quarter, pieces shorter than a block, sharp corners in time, or faults of the radios.
 */
struct network_plan {
    //! A multiple of every block.
    static constexpr int tile_samples = 3072;

    int fft_size;
    std::vector<link_plan> links;

    int oldest_tap() const { return fft_size / 4 - 1; }
    int block() const { return fft_size / 4 * 3; }
};

//! The costs are constants, never timings, so that every machine makes the same plan.
network_plan plan_network(const network_spec& spec);

} // namespace gr::chanlab::dsp
