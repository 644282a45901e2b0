#pragma once

// The blocks that stand in front of a radio's sink.

#include "blocks/tag_keys.h"
#include "blocks/time_tags.h"
#include "radio/relay_buffer.h"
#include <condition_variable>
#include <gnuradio/sync_block.h>
#include <mutex>

namespace gr::chanlab {

//! Any thread may read it.
struct feed_state {
    std::atomic<int64_t> given = 0; //!< to the radio, with the zeros, over all runs
    std::atomic<bool> has_stopped = false;
};

/*!
 * Puts zeros before a stream and after it. A radio sends its first sample at once, and would run
 * dry without a lead. At the end it drops what it has queued, and that must not be signal.
 *
 * One block carries all channels. GNU Radio's Soapy sink takes from each as many samples as the
 * first has, so channels that came by separate threads would slip against each other.
 */
class zero_padding : public gr::block
{
public:
    zero_padding(int channels, int64_t lead, int64_t tail);

    feed_state state;

    bool start() override;
    bool stop() override { return state.has_stopped = true; }
    void forecast(int, gr_vector_int& required) override;
    int general_work(int room, gr_vector_int& available, gr_vector_const_void_star& inputs,
                     gr_vector_void_star& outputs) override;

private:
    int fill(int room, int available, gr_vector_const_void_star& inputs,
             gr_vector_void_star& outputs);

    std::vector<tag_t> d_tags;
    const int64_t d_lead, d_tail;
    int64_t d_lead_left = 0, d_tail_left = 0;
};

/*!
 * A relay_buffer as two blocks. One block would not be called while its output is full, and could
 * then not time its input.
 */
struct relay_link {
    relay_link(int channels, double sample_rate, int64_t reserve, int64_t queue)
        : channels(channels), sample_rate(sample_rate),
          buffer(channels, sample_rate, reserve, queue)
    {
    }

    const int channels;
    const double sample_rate;
    dsp::relay_buffer buffer;
    std::atomic<bool> has_ended = false;
    std::mutex mutex;
    std::condition_variable has_input;
};

class relay_input : public gr::sync_block
{
public:
    explicit relay_input(std::shared_ptr<relay_link> link);

    bool start() override;
    bool stop() override;
    int work(int count, gr_vector_const_void_star& inputs, gr_vector_void_star&) override;

private:
    const std::shared_ptr<relay_link> d_link;
    const tag_keys d_keys;
    std::vector<tag_t> d_tags;
    time_tags d_times;
};

class relay_output : public gr::sync_block
{
public:
    //! `tail` is as for zero_padding.
    relay_output(std::shared_ptr<relay_link> link, int64_t tail);

    feed_state state;

    bool start() override;
    bool stop() override { return state.has_stopped = true; }
    int work(int room, gr_vector_const_void_star&, gr_vector_void_star& outputs) override;

private:
    int fill(int room, gr_vector_void_star& outputs);

    const std::shared_ptr<relay_link> d_link;
    const int64_t d_tail;
    int64_t d_tail_left = 0;
    bool d_is_ending = false;
};

} // namespace gr::chanlab
