#pragma once

#include "emulator/fading/curve.h"

namespace gr::chanlab::dsp {

/*!
 * The time by which the paths move: their fading, the timeline and a track. It runs with the
 * stream's time, but stands still while the channel is frozen, and goes back at a rewind.
 */
class fading_clock
{
public:
    explicit fading_clock(bool is_frozen) : d_is_frozen(is_frozen) {}

    bool is_frozen() const { return d_is_frozen; }
    int64_t at(int64_t time) const { return d_is_frozen ? d_reading : d_reading + time - d_set_at; }

    //! The stream's time at which it will show `reading`, or `never`.
    int64_t time_of(int64_t reading) const
    {
        return d_is_frozen || reading >= never ? never : d_set_at + reading - d_reading;
    }

    void set(int64_t time, int64_t reading)
    {
        d_set_at = time;
        d_reading = reading;
    }

private:
    bool d_is_frozen;
    int64_t d_set_at = 0, d_reading = 0;
};

} // namespace gr::chanlab::dsp
