#pragma once

// A flowgraph stops and starts its blocks in two cases. After unlock() it keeps their buffers,
// with the unread items in them, and the stream goes on. After start() the buffers are new,
// and those items are gone.

#include <gnuradio/block.h>
#include <gnuradio/block_detail.h>
#include <gnuradio/buffer.h>
#include <gnuradio/buffer_reader.h>

namespace gr::chanlab {

//! Tells whether one of a block's buffers, or its reader of one, has been replaced.
class buffer_watch
{
public:
    //! Call it in start(). It is true the first time too.
    bool is_new(const std::shared_ptr<void>& now)
    {
        const bool is_same = d_last.lock() == now;
        d_last = now;
        return !is_same;
    }

private:
    std::weak_ptr<void> d_last;
};

/*!
 * The tags of a block's first input, each on its own item even after unlock(). There GNU Radio
 * drops the tags of the unread items, and counts both sides of the buffer from 0 again, so
 * that every later tag comes early by the number of those items.
 */
class input_tags
{
public:
    explicit input_tags(gr::block& block) : d_block(block) {}

    //! Call it in check_topology(), which runs after all blocks stop and before tags are dropped.
    void keep_unread();

    //! Call it in start(). Returns whether the input's buffer is new.
    bool start();

    //! Those of the next `count` items, in order. Offsets count from the first of these items.
    const std::vector<tag_t>& in_window(int count);

private:
    gr::block& d_block;
    buffer_watch d_watch;
    std::vector<tag_t> d_window, d_kept;
    int64_t d_early_by = 0;
};

} // namespace gr::chanlab
