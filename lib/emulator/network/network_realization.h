#pragma once

#include "emulator/network/network_renderer.h"
#include "emulator/realization.h"

namespace gr::chanlab::dsp {

//! The caller's samples in hand, for every port of a network.
struct network_chunk {
    static constexpr int longest = 32 * network_plan::tile_samples;

    const cfloat* const* in;
    const float* scales; //!< one for each sender
    cfloat* const* out;
    int64_t time;
    int count;
};

//! One network spec at work. It runs the lone links, and cuts the rest of the work into tiles.
class network_realization
{
public:
    network_realization(network_spec spec, worker_threads& threads);
    network_realization(const network_realization&) = delete;

    const network_spec& spec() const { return d_spec; }
    int shared_links() const { return int(std::count(d_lone.begin(), d_lone.end(), nullptr)); }

    //! Each call carries on from the last.
    void process(const network_chunk& work);

    void move_energies_into(network_energies& totals);

    std::unique_ptr<true_paths> copy_paths(size_t link) const;
    int lead() const;
    int64_t played_at(size_t link, int64_t time) const { return gains_of(link).clock().at(time); }

    //! As a channel's realization does. `old` must have the same nodes and links.
    int carry_on(network_realization& old, int64_t time);

private:
    void add_lone_links(const network_chunk& work);
    void add_lone_link(size_t index, const network_chunk& work);
    const path_gains& gains_of(size_t link) const;

    const network_spec d_spec;
    const network_plan d_plan;
    const std::vector<int> d_first_input, d_first_output;
    worker_threads& d_threads;
    std::deque<network_renderer> d_renderers;         //!< one for each thread
    std::vector<std::unique_ptr<realization>> d_lone; //!< null for a shared link
    std::vector<bool> d_has_lone_link;                //!< of each receiver
    std::vector<recent_input> d_inputs;
    samples d_lone_inputs, d_lone_outputs;
};

} // namespace gr::chanlab::dsp
