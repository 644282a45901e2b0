#pragma once

#include "core/types.h"
#include <algorithm>

namespace gr::chanlab::dsp {

//! The newest input of one port, with its past in front of it and zeros behind it.
class history
{
public:
    static constexpr int most_retracted = 16;

    history(int past, int longest_push, int padding)
        : d_past(past), d_padding(padding),
          d_buffer(2 * past + most_retracted + longest_push + padding), d_start(past), d_end(past)
    {
    }

    //! With `ends_only` it leaves out what any window of `padding` finds whole in `in`.
    void push(const cfloat* in, int count, bool ends_only = false)
    {
        if (d_end + count + d_padding > int(d_buffer.size())) {
            const int kept = std::min(d_end, d_past + most_retracted);
            std::copy_n(d_buffer.data() + d_end - kept, kept, d_buffer.data());
            d_end = kept;
        }
        d_start = d_end;
        d_end += count;
        const int head = ends_only ? std::min(count, d_padding) : count;
        const int tail = std::max(head, count - std::max(d_past, d_padding));
        std::copy_n(in, head, d_buffer.data() + d_start);
        std::copy(in + tail, in + count, d_buffer.data() + d_start + tail);
        std::fill_n(d_buffer.data() + d_end, d_padding, cfloat(0));
    }

    //! Takes back the newest samples. Its whole past stays, for up to `most_retracted`.
    void retract(int count) { d_end -= count; }

    //! Returns how many samples of past `other` could not give.
    int take_past_of(const history& other)
    {
        const int count = std::min(d_past, other.d_past);
        std::copy_n(other.d_buffer.data() + other.d_end - count, count,
                    d_buffer.data() + d_end - count);
        return d_past - count;
    }

    //! The first sample of the last push.
    const cfloat* newest() const { return d_buffer.data() + d_start; }

private:
    int d_past, d_padding;
    samples d_buffer;
    int d_start, d_end;
};

} // namespace gr::chanlab::dsp
