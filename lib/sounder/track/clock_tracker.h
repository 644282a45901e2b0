#pragma once

#include "sounder/track/drift_fit.h"
#include "sounder/track/profile_shift.h"

namespace gr::chanlab::dsp {

/*!
 * Fits a line to where the periods start. It corrects nothing until the drift is more than
 * fading or noise could feign, so radios that share a clock keep whole-sample timing.
 */
class clock_tracker
{
public:
    static constexpr double largest_stretch = 3e-4;

    explicit clock_tracker(const correlator_spec& spec);

    double stretch() const { return d_stretch; }

    //! How far from where it is expected the next period may be without a gap.
    int slack() const { return d_points < 8 ? int(1.5 + largest_stretch * d_length) : 0; }

    //! How much later than one stretched period after the last the next starts.
    double correction() const { return d_correction; }

    void add(const snapshot& period, bool timing_is_unbroken);
    void forget_paths();
    void doubt_stretch() { d_fit.discount(); }

private:
    void fit_batch();

    int d_length;
    double d_resolution, d_memory;
    profile_shift d_shift;
    drift_fit d_fit;
    double d_stretch = 0, d_correction = 0, d_mismatch = 0;
    int d_points = 0;

    // Within a segment, x counts nominal samples and y is the start's excess over x.
    double d_last_time = 0, d_x = 0, d_y = 0;
    int64_t d_periods = 0;
    int d_in_batch = 0, d_sampled = 0;
    double d_sum_x = 0, d_sum_y = 0;
};

} // namespace gr::chanlab::dsp
