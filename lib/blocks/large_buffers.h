#pragma once

#include <gnuradio/block.h>

namespace gr::chanlab {

/*!
 * The scheduler sizes the buffers on both sides of a block by its output multiple. So a
 * block claims a large one until it starts, and is then free to take any number of items.
 */
class large_buffers
{
public:
    large_buffers(gr::block& block, int samples) : d_block(block), d_samples(samples) { claim(); }

    // Both return true, as start() and stop() do.
    bool claim() { return set_multiple(std::max(1, d_samples / 2)); }
    bool release() { return set_multiple(1); }

private:
    bool set_multiple(int items)
    {
        d_block.set_output_multiple(items);
        return true;
    }

    gr::block& d_block;
    int d_samples;
};

} // namespace gr::chanlab
