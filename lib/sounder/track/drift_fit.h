#pragma once

#include <cmath>
#include <initializer_list>

namespace gr::chanlab::dsp {

/*!
 * A least-squares line through points that come in segments, which share only its slope:
 *
 *     slope = sum of w (x - mean x) (y - mean y) / sum of w (x - mean x)^2,
 *
 * where the means are those of each point's own segment. The sums are updated by Welford's method.
 */
class drift_fit
{
public:
    //! Older points count `keep` times as much as before.
    void add(double x, double y, double weight, double keep)
    {
        d_weight = d_weight * keep + weight;
        d_total_weight = d_total_weight * keep + weight;
        const double dx = x - d_x, dy = y - d_y;
        d_x += dx * weight / d_weight;
        d_y += (y - d_y) * weight / d_weight;
        d_xx = d_xx * keep + weight * dx * (x - d_x);
        d_yy = d_yy * keep + weight * dy * (y - d_y);
        d_xy = d_xy * keep + weight * dx * (y - d_y);
    }

    void start_segment() { d_weight = d_x = d_y = 0; }

    //! What was added so far now counts only until there is more.
    void discount()
    {
        for (double* sum : {&d_total_weight, &d_xx, &d_xy, &d_yy})
            *sum *= discounted_weight;
    }

    bool has_segment() const { return d_weight > 0; }
    double slope() const { return d_xx > 0 ? d_xy / d_xx : 0; }
    double at(double x, double slope) const { return d_y + slope * (x - d_x); }

    //! The RMS distance of the points from the line.
    double scatter() const
    {
        return d_xx > 0 ? std::sqrt(std::fmax(d_yy - slope() * d_xy, 0) / d_total_weight) : 0;
    }

    //! The length of one even segment that would tell as much. Its variance is length^2 / 12.
    double span() const { return d_xx > 0 ? std::sqrt(12 * d_xx / d_total_weight) : 0; }

private:
    static constexpr double discounted_weight = 0.02; //!< a few new points outweigh the old ones

    double d_weight = 0, d_total_weight = 0, d_x = 0, d_y = 0, d_xx = 0, d_xy = 0, d_yy = 0;
};

} // namespace gr::chanlab::dsp
