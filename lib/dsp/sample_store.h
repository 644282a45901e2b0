#pragma once

#include "types.h"
#include <algorithm>

namespace gr::chanlab::dsp {

//! A sliding stretch of the input, addressed by sample number, with zeros at both ends.
class sample_store
{
public:
    static constexpr int margin = 32;

    explicit sample_store(size_t capacity) : d_buffer(capacity + 2 * margin) {}

    //! Takes what fits beside the samples from `keep_from` on, and returns how many.
    int append(const cfloat* in, int count, int64_t keep_from)
    {
        keep_from = std::min(keep_from, d_end) - margin;
        if (room() < count && keep_from - d_first > (d_end - d_first) / 4) {
            std::copy(at(keep_from), at(d_end), d_buffer.data());
            d_first = keep_from;
        }
        count = int(std::min<int64_t>(count, room()));
        cfloat* const tail = std::copy_n(in, count, d_buffer.data() + (d_end - d_first));
        std::fill_n(tail, margin, cfloat(0));
        d_end += count;
        return count;
    }

    const cfloat* at(int64_t sample) const { return d_buffer.data() + (sample - d_first); }
    int64_t begin() const { return d_first + margin; }
    int64_t end() const { return d_end; }

private:
    int64_t room() const { return int64_t(d_buffer.size()) - margin - (d_end - d_first); }

    samples d_buffer;
    int64_t d_first = -margin, d_end = 0;
};

} // namespace gr::chanlab::dsp
