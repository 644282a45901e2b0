#pragma once

#include "core/types.h"
#include <algorithm>

namespace gr::chanlab::dsp {

/*!
 * The newest input of one port, with its past in front of it and zeros behind it.
 *
 * Most windows lie whole in the caller's own samples, and are read there. So only the two ends of a
 * push are copied, and they lie side by side.
 */
class recent_input
{
public:
    static constexpr int most_retracted = 16;

    //! A window may start `past` before a push, and end `padding` after it.
    recent_input(int past, int longest_window, int padding)
        : d_past(past), d_head(longest_window),
          d_tail(std::max(past + most_retracted, longest_window)), d_padding(padding),
          d_buffer(past + most_retracted + d_head + d_tail + padding), d_start(past), d_end(past)
    {
    }

    int past() const { return d_past; }

    //! The samples must stay until their windows have been read.
    void push(const cfloat* in, int count)
    {
        const int head = std::min(count, d_head), tail = std::min(count - head, d_tail);
        if (d_end + head + tail + d_padding > int(d_buffer.size())) {
            const int kept = std::min(d_end, d_past + most_retracted);
            std::copy(d_buffer.data() + d_end - kept, d_buffer.data() + d_end, d_buffer.data());
            d_end = kept;
        }
        d_given = in;
        d_given_count = count;
        d_start = d_end;
        d_end += head + tail;
        std::copy_n(in, head, d_buffer.data() + d_start);
        std::copy_n(in + count - tail, tail, d_buffer.data() + d_start + head);
        std::fill_n(d_buffer.data() + d_end, d_padding, cfloat(0));
    }

    //! `from` counts from the first sample of the last push.
    const cfloat* window(int from, int size) const
    {
        if (from < 0)
            return d_buffer.data() + d_start + from;
        if (from + size <= d_given_count)
            return d_given + from;
        return d_buffer.data() + d_end - (d_given_count - from);
    }

    void prefetch(int from, int size) const
    {
        if (from >= 0 && from + size <= d_given_count)
            dsp::prefetch(d_given + from, size);
    }

    //! Takes back the newest samples. Its whole past stays, for up to `most_retracted`.
    void retract(int count) { d_end -= count; }

    //! Returns how many samples of past `other` could not give.
    int take_past_of(const recent_input& other)
    {
        const int count = std::min(d_past, other.d_past);
        std::copy_n(other.d_buffer.data() + other.d_end - count, count,
                    d_buffer.data() + d_end - count);
        return d_past - count;
    }

private:
    int d_past, d_head, d_tail, d_padding;
    samples d_buffer;
    int d_start, d_end;
    const cfloat* d_given = nullptr;
    int d_given_count = 0;
};

} // namespace gr::chanlab::dsp
