#pragma once

#include "emulator/fading/path_gains.h"

namespace gr::chanlab::dsp {

/*!
 * Path gains at the knots around the samples in hand; the channel is linear between knots.
 * Knots lie at absolute sample times, so buffer sizes cannot change the channel.
 */
class knots
{
public:
    //! With `fits`, knots lie a little off the true gains, so that the lines between lie closer.
    knots(const path_gains& source, int spacing, bool fits);

    //! Returns how many of `count` samples from `now` the knots then cover.
    int cover(path_gains& source, int64_t now, int count);

    int intervals() const { return d_count - 1; }
    int64_t time(int knot) const { return d_times[knot]; }
    double delay(int knot, int path) const { return d_delays[knot * d_paths + path]; }
    const cfloat* gains(int knot, int path) const
    {
        return &d_gains[(knot * d_paths + path) * d_links];
    }

private:
    void append(path_gains& source, int64_t time);
    void fit(path_gains& source, int64_t time, cfloat* gains, double* delays);
    void drop_first(int count);

    bool d_fits;
    int d_spacing, d_capacity;
    size_t d_paths, d_links;
    int d_count = 0;
    int64_t d_next_corner = -never;
    std::vector<int64_t> d_times;
    std::vector<double> d_delays;
    samples d_gains;
    samples d_behind, d_here, d_ahead; //!< true gains around the last fitted knot
};

} // namespace gr::chanlab::dsp
