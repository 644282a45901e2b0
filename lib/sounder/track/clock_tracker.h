#pragma once

#include "sounder/track/drift_fit.h"
#include "sounder/track/profile_shift.h"

namespace gr::chanlab::dsp {

/*!
 * Fits a line to where the periods start. With a clock offset e, the
 * period that should start at sample x starts at x + y, where
 *
 *     y = e x + b.
 *
 * Each batch of snapshots gives one point: its mean x, and its mean y plus the shift of its delay
 * profile. Weighted least squares with exponential forgetting gives e. A gap starts a new b.
 *
 * Fading also moves a profile. Over n independent fades, points that scatter by s give the line a
 * false rise of s sqrt(12 / n). Within the first few fades the scatter cannot show. If a share m of
 * the profile is then explained by no shift, the false rise is about sqrt(m) chips. Nothing is
 * corrected until the line's rise over its span is more than these, so radios that share a clock
 * keep whole-sample timing.
 *
 * A clock may itself change, as a warming crystal's or a resampling relay's does. A point that lies
 * further from the line than fading explains shortens the memory, until the line fits again.
 */
class clock_tracker
{
public:
    static constexpr double largest_clock_offset = 3e-4; //!< three times a cheap crystal's 100 ppm

    explicit clock_tracker(const correlator_spec& spec);

    double clock_offset() const { return d_clock_offset; }

    //! How far from where it is expected the next period may be without a gap.
    int slack() const;

    //! How much later than one period on its clock after the last the next starts.
    double correction() const { return d_correction; }

    //! The `fading_rate` is the delay axis's.
    void add(const snapshot& period, bool timing_is_unbroken, double fading_rate);
    void forget_paths();

    //! The clock offset to use until there are points enough for a slope.
    void assume(double clock_offset)
    {
        d_clock_offset = d_fit.span() > 0 ? d_clock_offset : clock_offset;
    }

    //! The points so far came from blurred responses, and count only until there are others.
    void doubt_clock_offset() { d_fit.discount(); }

private:
    double apparent_drift(int integration) const;
    void fit_batch(int integration);
    bool has_left_the_line(double x, double y, double change);

    int d_length;
    double d_resolution, d_memory;
    profile_shift d_shift;
    drift_fit d_fit;
    double d_clock_offset = 0, d_correction = 0, d_mismatch = 0, d_change = 0, d_fading_rate = 0;
    int d_points = 0;
    double d_changing_for = 0; //!< periods for which the clock still counts as changing
    bool d_has_changed = false;

    // Within a segment, x counts nominal samples and y is the start's excess over x.
    double d_last_time = 0, d_x = 0, d_y = 0;
    int64_t d_periods = 0;
    int d_in_batch = 0, d_sampled = 0;
    double d_sum_x = 0, d_sum_y = 0;
};

} // namespace gr::chanlab::dsp
