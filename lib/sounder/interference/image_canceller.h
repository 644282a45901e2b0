#pragma once

#include "sounder/interference/image_estimator.h"
#include "sounder/measure/snapshot_meter.h"

namespace gr::chanlab::dsp {

/*!
 * Decides which periods the image_estimator sees, and has the front end take its images out. An
 * image does not change, so the looks grow ever rarer, and a long run costs next to nothing.
 */
class image_canceller
{
public:
    image_canceller(const correlator_spec& spec, snapshot_meter& meter);

    //! Looks at up to so many periods from `first` on, so that even the first is measured clean.
    void look_ahead(const received_samples& input, double first, int periods, tap_range taps);

    //! Call it for each period of a run that is accepted.
    void watch(const received_samples& input, const snapshot& period, tap_range taps);

private:
    void look(const received_samples& input, const snapshot& period, bool follows);
    void update(double time);

    snapshot_meter& d_meter;
    image_estimator d_estimator;
    snapshot d_period, d_conjugate;
    int d_length;
    tap_range d_taps{0, 0};
    double d_first_time = NAN, d_last_time = NAN; //!< of the periods that were looked at
    double d_next_time = 0;                       //!< from which a pair is due
};

} // namespace gr::chanlab::dsp
