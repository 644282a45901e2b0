#pragma once

#include "path_gains.h"

namespace gr::chanlab::dsp
{

/*!
 * Path gains at the knots around the samples in hand; gains are linear between knots.
 * Knots lie at absolute sample times, so buffer sizes cannot change the channel.
 */
class knots
{
public:
    knots(const channel_spec& spec, int spacing);

    //! Returns how many of `count` samples from `now` the knots then cover.
    int cover(int64_t now, int count);

    int intervals() const { return d_count - 1; }
    int64_t time(int knot) const { return d_times[knot]; }
    const cfloat* gains(int knot, int path) const
    {
        return &d_gains[knot * d_paths + path];
    }

private:
    static constexpr int capacity = 129;

    void append(int64_t time);

    path_gains d_source;
    int d_spacing;
    size_t d_paths;
    int d_count = 0;
    std::vector<int64_t> d_times;
    samples d_gains;
};

} // namespace gr::chanlab::dsp
