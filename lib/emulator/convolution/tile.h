#pragma once

#include "emulator/chunk.h"
#include "emulator/convolution/knots.h"
#include "emulator/convolution/recent_input.h"

namespace gr::chanlab::dsp {

//! The samples of a tile that lie between one knot and the next.
struct interval {
    int knot;
    int first, count;
    float mix, step; //!< the first sample's place between the knots, and that from one to the next

    float mix_at(int sample) const { return mix + float(sample) * step; }
};

//! The part of a chunk that one thread has in hand. It is short enough to stay in the cache.
struct tile {
    static constexpr int longest = 16384;

    const recent_input* in; //!< one for each port
    std::array<cfloat*, most_ports> out;
    int inputs, outputs;
    int64_t time;
    int place; //!< in its chunk
    int count;
    cfloat* scratch; //!< room for `longest` samples
    bool overwrites; //!< the outputs hold nothing yet

    const cfloat* window(int port, int from, int size) const
    {
        return in[port].window(place + from, size);
    }

    void advance(int samples)
    {
        for (int port = 0; port < outputs; ++port)
            out[port] += samples;
        place += samples;
        time += samples;
        count -= samples;
    }

    //! Makes the next outputs fit to be added to.
    void clear(int samples) const
    {
        for (int port = 0; port < outputs && overwrites; ++port)
            std::fill_n(out[port], samples, cfloat(0));
    }

    /*!
     * Has make(room) write a transform's `size` values, and adds the first `valid` to an output at
     * `first`. Where it can it writes in place, and the next block writes over the rest.
     */
    template <class Make>
    void add_block(int port, int first, int valid, int size, Make make) const
    {
        cfloat* to = out[port] + first;
        if (overwrites && first + size <= count)
            return make(to);
        make(scratch);
        if (overwrites)
            std::copy_n(scratch, valid, to);
        else
            kernels().add_ramped(scratch, 1, 0, to, valid);
    }

    template <class Visit>
    void for_each_interval(const knots& grid, Visit visit) const
    {
        for (int knot = 0; knot < grid.intervals(); ++knot) {
            const int64_t from = grid.time(knot) - time, to = grid.time(knot + 1) - time;
            const int first = int(std::max<int64_t>(from, 0));
            const int end = int(std::min<int64_t>(to, count));
            const float step = 1.0f / float(to - from);
            if (first < end)
                visit(interval{knot, first, end - first, float(first - from) * step, step});
        }
    }
};

} // namespace gr::chanlab::dsp
