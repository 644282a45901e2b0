#pragma once

#include "emulator/convolution/tile.h"
#include "emulator/network/network_energies.h"
#include "emulator/network/shared_link.h"

namespace gr::chanlab::dsp {

//! The part of a network's samples that one thread has in hand.
struct network_tile {
    const recent_input* in; //!< one for each sending port
    const float* scales;    //!< one for each sender
    cfloat* const* out;     //!< the start of the chunk, for each receiving port
    int64_t time;
    int place; //!< in its chunk
    int count;
};

/*!
 * Makes any tile of every receiver, from the links that share transforms and from its noise.
 *
 * Each sending port is transformed once for a block. A receiving port sums the products with its
 * links' responses in frequency, for the block's first and last instant, and blends the two sums
 * on their way back to time. As with a channel's renderer, each thread has one, and any of them
 * gives the same bits. The spec and the plan must outlive it.
 */
class network_renderer
{
public:
    network_renderer(const network_spec& spec, const network_plan& plan);
    network_renderer(const network_renderer&) = delete;

    //! Null for a link that runs alone.
    shared_link* link(size_t index) { return d_links[index].get(); }
    network_energies& energies() { return d_energies; }

    //! A receiver with a link that runs alone holds that link's output already, and is added to.
    void render(const network_tile& work);

private:
    struct block {
        int first, count; //!< within the tile
        const float* spectra;
    };
    struct receiver {
        std::vector<int> links; //!< the shared ones, in the order of their knot spacing
        bool has_lone_link = false;
    };

    void transform_senders(const network_tile& work, const block& part, float* spectra);
    void add_block(const tile& outputs, const receiver& node, const block& part);
    void sum_links(const receiver& node, const block& part, int64_t time, int output);
    void measure_link(int index, const block& part, int64_t time);
    void measure_senders(const network_tile& work);
    void add_noise_and_measure(const tile& outputs, int index);
    tile outputs_of(const network_tile& work, int index);
    const float* spectra_for(int link, const block& part) const;

    const network_spec& d_spec;
    const network_plan& d_plan;
    const std::vector<int> d_first_input, d_first_output;
    fft d_fft;
    int d_batch;
    std::vector<std::unique_ptr<shared_link>> d_links;
    std::vector<receiver> d_receivers;
    std::vector<bool> d_is_transformed; //!< of each sender
    std::vector<block> d_blocks;
    std::vector<product_term> d_terms;
    reals d_spectra, d_at_first, d_at_last;
    samples d_scratch;
    gaussian_reader d_noise;
    network_energies d_energies;
};

} // namespace gr::chanlab::dsp
