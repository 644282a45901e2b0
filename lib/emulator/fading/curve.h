#pragma once

#include <gnuradio/chanlab/channel_spec.h>

namespace gr::chanlab::dsp {

constexpr int64_t never = INT64_MAX / 2;

//! For a curve that has points.
double value_at(const curve_spec& curve, int64_t time);

inline double value_at(const curve_spec& curve, int64_t time, double if_absent)
{
    return curve.times.empty() ? if_absent : value_at(curve, time);
}

//! The first corner after `time`, or `never`.
int64_t next_corner(const curve_spec& curve, int64_t time);

//! Bounds on a curve between its points. All are 0 for a curve that has none.
struct curve_bounds {
    explicit curve_bounds(const curve_spec& curve);

    double least = 0, most = 0;
    double slope = 0;     //!< in size, per sample; infinite if the curve jumps
    double curvature = 0; //!< in size, per sample squared
};

//! A phase or a position that grows with time.
struct ramp {
    double rate = 0, offset = 0;

    double at(int64_t time) const { return offset + rate * double(time); }
};

//! One instant, on the clocks of a channel and of the one that replaces it.
struct handover {
    int64_t old_time, new_time;
    bool restarts_time = false;

    void join(const ramp& old_ramp, ramp& new_ramp) const
    {
        new_ramp.offset += old_ramp.at(old_time) - new_ramp.at(new_time);
    }
};

template <class Parts>
void carry_on_each(Parts& parts, const Parts& old, handover when)
{
    for (size_t i = 0; i < parts.size() && i < old.size(); ++i)
        parts[i].carry_on(old[i], when);
}

} // namespace gr::chanlab::dsp
