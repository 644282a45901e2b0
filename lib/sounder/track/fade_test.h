#pragma once

#include "sounder/track/delay_axis.h"

namespace gr::chanlab::dsp {

/*!
 * Tells a probe that has faded under the noise from one that has stopped, by a sequential test.
 *
 * Let x be the strongest path's tap, l its value a period earlier, f the floor, and v the usual
 * power of x - l. A fading path has x about l with variance v, and a stopped one has only noise. So
 * each period adds
 *
 *     ln(v / f) + |x - l|^2 / v - |x|^2 / f
 *
 * to the log odds of a stop. A sudden fall settles that at once, and a long silence by degrees. The
 * probe is there again when the sum is back at zero.
 */
class fade_test
{
public:
    enum class verdict { undecided, present, stopped };

    explicit fade_test(const correlator_spec& spec) : d_last(spec.links()) {}

    //! Starts from the last period that was accepted.
    void begin(const snapshot& last, const delay_axis& axis);

    //! Takes the next period. No floor counts as lower than `usual_floor`.
    verdict weigh(const snapshot& period, float usual_floor);

    int periods() const { return d_periods; }

private:
    samples d_last; //!< of each link
    int d_tap = 0, d_periods = 0;
    double d_change = 0, d_log_odds = 0;
};

} // namespace gr::chanlab::dsp
