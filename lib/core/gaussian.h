#pragma once

#include "core/kernels.h"

namespace gr::chanlab::dsp {

//! Any stretch of a white, unit-power complex Gaussian sequence, by its position.
class gaussian_reader
{
public:
    void make_room_for(size_t count) { d_buffer.resize(std::max(d_buffer.size(), count + 2)); }

    //! Valid until the next read.
    const cfloat* read(random_key key, int64_t first, int count)
    {
        const int skip = int(first & 1);
        d_kernels.gaussian_pairs(key, uint64_t(first >> 1), d_buffer.data(),
                                 (skip + count + 1) / 2);
        return d_buffer.data() + skip;
    }

    //! Adds `level` times the same stretch. It needs room for one sample.
    void add(random_key key, int64_t first, float level, cfloat* out, int count)
    {
        const int skip = int(first & 1), pairs = (count - skip) / 2;
        if (skip)
            out[0] += level * *read(key, first, 1);
        d_kernels.add_gaussian_pairs(key, uint64_t((first + skip) >> 1), level, out + skip, pairs);
        if (skip + 2 * pairs < count)
            out[count - 1] += level * *read(key, first + count - 1, 1);
    }

private:
    const kernel_table& d_kernels = kernels();
    samples d_buffer;
};

} // namespace gr::chanlab::dsp
