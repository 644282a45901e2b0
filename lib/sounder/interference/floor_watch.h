#pragma once

#include "sounder/snapshot.h"

namespace gr::chanlab::dsp {

//! Whether something has spread over all taps, as a break or a burst of interference does.
bool floor_has_jumped(const snapshot& period, float usual_floor);

/*!
 * Remembers what periods were like before their floor jumped, to tell interference from other
 * causes. A higher gain raises the peak with the floor. A channel that changes within a period
 * raises only the floor, but puts far less energy there than its paths have.
 */
class floor_watch
{
public:
    //! `power` is of a quiet period's taps. What comes after the time `until` is the new normal.
    void learn(const reals& power, float floor, double until);

    //! Its floor has jumped, and its peak has not.
    bool is_spoilt(const snapshot& period) const;

    //! And by so much that it is worth telling the user.
    bool is_hit(const snapshot& period) const;

    //! And by so much that the period is worthless.
    bool is_jammed(const snapshot& period) const;

private:
    float d_floor = 0, d_peak = 0, d_energy = 0;
    double d_until = -1;
};

} // namespace gr::chanlab::dsp
