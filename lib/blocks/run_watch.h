#pragma once

#include <gnuradio/block.h>
#include <gnuradio/block_detail.h>
#include <gnuradio/buffer_reader.h>

namespace gr::chanlab {

/*!
 * Tells a new run of a flowgraph that had finished from a stream that goes on. A stream goes on
 * if it was interrupted, and also after unlock(), which keeps the buffers of finished blocks too.
 */
class run_watch
{
public:
    explicit run_watch(const gr::block& block) : d_block(block) {}

    //! Call it once in each start().
    bool begins_new_run()
    {
        const block_detail_sptr now = d_block.detail();
        const buffer_sptr buffer = now->ninputs() ? now->input(0)->buffer() : now->output(0);
        const bool is_new = d_had_finished && buffer != d_buffer.lock();
        d_buffer = buffer;
        return is_new;
    }

    //! Call it in stop(). It returns true, as stop() does.
    bool note_stop()
    {
        d_had_finished = d_block.detail() && d_block.detail()->done();
        return true;
    }

private:
    const gr::block& d_block;
    std::weak_ptr<gr::buffer> d_buffer;
    bool d_had_finished = false;
};

} // namespace gr::chanlab
