#pragma once

#include "core/types.h"
#include <array>

namespace gr::chanlab::dsp {

//! A sliding window of every receiver's input, by sample number, with zeros at both ends.
class received_samples
{
public:
    static constexpr int margin = 32;

    received_samples(int receivers, size_t capacity);

    //! Takes what fits beside the samples from `keep_from` on, and returns how many.
    int append(const cfloat* const* in, int count, int64_t keep_from);

    //! Samples were lost just before the next one.
    void mark_gap(int64_t lost);
    void finish() { d_finished = true; }
    bool is_finished() const { return d_finished; }

    int receivers() const { return int(d_buffers.size()); }
    int64_t begin() const { return d_first + margin; }
    int64_t end() const { return d_end; }
    const cfloat* at(int receiver, int64_t sample) const
    {
        return d_buffers[receiver].data() + (sample - d_first);
    }

    bool must_wait_for(double sample) const { return !d_finished && sample + margin > d_end; }
    bool spans(double start, double length) const
    {
        return start >= begin() - 0.5 && start + length <= d_end + 0.5;
    }
    bool is_unbroken(double start, double length) const
    {
        return spans(start, length) &&
               losses_before(start).gaps == losses_before(start + length - 1).gaps;
    }

    struct losses {
        int64_t until = INT64_MIN, gaps = 0, samples = 0;
    };
    losses losses_before(double sample) const;

    //! What a sample's number would be if none had been lost.
    double true_time(double sample) const { return sample + losses_before(sample).samples; }

private:
    int64_t room() const { return int64_t(d_buffers[0].size()) - margin - (d_end - d_first); }

    std::vector<samples> d_buffers;
    int64_t d_first = -margin, d_end = 0;
    bool d_finished = false;
    std::array<losses, 256> d_losses; //!< running totals, newest first
};

} // namespace gr::chanlab::dsp
