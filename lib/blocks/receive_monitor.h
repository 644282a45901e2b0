#pragma once

#include "blocks/tag_keys.h"
#include "blocks/time_tags.h"
#include "radio/loss_counter.h"
#include <atomic>
#include <gnuradio/sync_block.h>

namespace gr::chanlab {

/*!
 * Follows one channel of a radio's source. It counts overflows, from the "rx_rate" tag that a
 * source adds after each, and passes on only the "rx_time" tags that can be believed. A loss of
 * unknown length gets the tag "rx_gap" instead.
 */
class receive_monitor : public gr::sync_block
{
public:
    struct counts {
        int64_t samples, clipped, overflows, lost_samples;
        double energy;
        bool has_times, knows_overflows, knows_losses, counts_bytes, has_refused_a_stamp;
    };

    receive_monitor(double sample_rate, bool may_count_bytes);

    counts so_far() const;
    bool has_stopped() const { return d_has_stopped; }

    bool start() override;
    bool stop() override;
    int work(int count, gr_vector_const_void_star& inputs, gr_vector_void_star& outputs) override;

private:
    const tag_t* tag_at(uint64_t offset, const pmt::pmt_t& key) const;
    void judge_break_at(uint64_t offset);
    bool note_frequency_at(uint64_t offset);
    pmt::pmt_t corrected_time() const;

    const tag_keys d_keys;
    std::vector<tag_t> d_tags;
    time_tags d_times;
    dsp::loss_counter d_losses;
    bool d_has_begun = false;
    double d_first_time_s = 0, d_frequency = 0;

    std::atomic<int64_t> d_samples = 0, d_clipped = 0, d_overflows = 0, d_lost = 0;
    std::atomic<double> d_energy = 0;
    std::atomic<bool> d_has_times = false, d_knows_overflows = true, d_knows_losses = true;
    std::atomic<bool> d_counts_bytes = false, d_has_refused = false, d_has_stopped = false;
};

} // namespace gr::chanlab
