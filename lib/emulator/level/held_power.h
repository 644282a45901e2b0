#pragma once

#include "emulator/level/power_meter.h"
#include <atomic>
#include <gnuradio/chanlab/channel_spec.h>
#include <gnuradio/chanlab/level_reading.h>

namespace gr::chanlab::dsp {

/*!
 * The keyed power of a running stream. It follows the measurement until enough signal has passed,
 * and is then held, so that the noise does not follow the signal.
 *
 * A stream may begin with a receiver's noise or a carrier's leak, which looks like a weak signal.
 * So the measurement starts again if the input rises far above what is held.
 *
 * It changes only at fixed samples, however the stream is cut into buffers.
 */
class held_power
{
public:
    held_power(int ports, const level_spec& spec);

    //! Takes up to `count` samples from `first` on, and stops where the power changes.
    int take(const cfloat* const* in, int first, int count);

    //! Holds the power, or measures it again, as a new spec asks.
    void follow(const level_spec& spec);

    //! Any thread may call it.
    level_reading reading() const
    {
        return {d_power, d_overall, d_is_held, d_is_rough, d_recent, d_quiet};
    }

private:
    void start_again();
    bool review();
    void follow_recent();

    power_meter d_meter;
    int64_t d_settle_samples, d_windows = 0;
    int d_loud_windows = 0, d_measurements;
    bool d_must_hold;
    level_histogram::share d_stretch, d_quiet_stretch;
    std::atomic<double> d_power = 0, d_overall = 0, d_recent = 0, d_quiet = 0;
    std::atomic<bool> d_is_held = false, d_is_rough = false;
};

} // namespace gr::chanlab::dsp
