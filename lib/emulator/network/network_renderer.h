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
    shared_link* link(size_t index) const { return d_links[index].get(); }
    network_energies& energies() { return d_energies; }

    //! A receiver with a link that runs alone holds that link's output already, and is added to.
    void render(const network_tile& work);

private:
    struct block {
        int first, count; //!< within the tile
    };
    struct receiver {
        std::vector<int> links; //!< the shared ones, by the length of their pieces
        bool has_lone_link = false;
    };

    int cut_batch(const network_tile& work, int first);
    void transform_sender(const network_tile& work, int sender, int blocks);
    int add_blocks(const tile& outputs, const receiver& node, int first, int end);
    void sum_links(const receiver& node, int64_t tile_time, int first, int blocks, int output);
    int measurement_weight(int64_t time) const;
    void measure_link(int index, int place, int64_t time, double weight);
    void measure_senders(const network_tile& work);
    void add_noise_and_measure(const tile& outputs, int index);
    tile outputs_of(const network_tile& work, int index);
    product_term* write_terms(int link, int place, int output, product_term* terms);

    //! `place` is the block's in the batch.
    float* spectrum_of(int port, int place)
    {
        return &d_spectra[(port * d_batch + place) * d_fft.stride()];
    }
    cfloat* sum(int index) { return reinterpret_cast<cfloat*>(&d_sums[index * d_fft.stride()]); }

    const network_spec& d_spec;
    const network_plan& d_plan;
    const std::vector<int> d_first_input, d_first_output;
    fft d_fft;
    int d_batch, d_blocks_per_measurement;
    std::vector<std::unique_ptr<shared_link>> d_links;
    std::vector<receiver> d_receivers;
    std::vector<bool> d_is_transformed; //!< of each sender
    std::vector<block> d_blocks;
    std::vector<product_term> d_terms;
    reals d_spectra, d_sums;
    samples d_scratch;
    gaussian_reader d_noise;
    network_energies d_energies;
};

} // namespace gr::chanlab::dsp
