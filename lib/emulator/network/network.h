#pragma once

#include "emulator/channel.h"
#include "emulator/network/network_realization.h"
#include "emulator/network/sender_level.h"

namespace gr::chanlab::dsp {

//! Many senders and receivers on one air. Its outputs are as late as a channel's.
class network
{
public:
    using spec_type = network_spec;
    using changes_type = changeover<network_realization>;

    struct reading {
        network_energies energies;         //!< since the start
        std::vector<level_reading> levels; //!< with the power that each sender is scaled from
    };

    //! The output is the same for any number of threads.
    explicit network(const network_spec& spec, int threads = 1);

    int inputs() const { return d_first_input.back(); }
    int outputs() const { return int(d_out.size()); }

    //! The ports of a silent sender may all be null.
    void process(const cfloat* const* in, cfloat* const* out, int count);

    //! For a sender that has started again. Only the thread that processes may call it.
    void forget_level(int sender) { d_levels.at(sender).forget(); }

    // Any thread may call the rest. The first three are as a channel's.
    int64_t update(const network_spec& spec, change_order order = {});
    changes_type& changes() { return d_changes; }
    void log_levels(std::shared_ptr<level_log> inputs, std::shared_ptr<level_log> outputs);
    reading read() const;
    int shared_links() const { return d_shared_links; }
    int run_out_count() const { return d_run_outs.count(); }

private:
    int carry_on(network_realization& next, network_realization& old, const change_order& order);
    void measure_senders(const cfloat* const* in, int first, int count);
    int process_part(int count);
    void publish();

    const network_spec d_first_spec;
    const std::vector<int> d_first_input;
    worker_threads d_threads;
    int64_t d_time = -channel::latency;
    changes_type d_changes;
    std::deque<sender_level> d_levels;
    std::vector<float> d_scales;
    std::vector<const cfloat*> d_in;
    std::vector<cfloat*> d_out, d_spare_out;
    samples d_silence, d_spare_samples;
    std::atomic<int> d_shared_links;
    run_outs d_run_outs;
    level_log_slot d_input_log, d_output_log;

    network_energies d_unpublished;
    reading d_reading;
    mutable std::mutex d_reading_mutex;
};

} // namespace gr::chanlab::dsp
