#pragma once

#include "core/kernels.h"
#include "sounder/snapshot.h"
#include <optional>

namespace gr::chanlab::dsp {

/*!
 * How far the paths of some snapshots lie from where they have lain so far. It compares the
 * whole amplitude profile, which a fade changes but cannot carry away.
 *
 * With a[k] the recent amplitudes above a knee and r[k] the reference's, the shift is the peak of
 *
 *     c(d) = sum of r[k] a[k + d],
 *
 * placed by a parabola through three points. The mismatch is 1 - c^2 / (|a|^2 |r|^2) there.
 */
class profile_shift
{
public:
    struct shift {
        double taps;       //!< from where the first snapshot's lay
        double mismatch;   //!< the share of the profile that no shift explains
        double change = 0; //!< the same, less what placing it between two points may account for
    };

    profile_shift(const correlator_spec& spec, double reach);

    void add(const snapshot& period);

    //! Of what was added since the last call. If it `looks_far`, paths beyond the reach are
    //! followed.
    std::optional<shift> take(bool looks_far);

    //! What was taken last joins the reference with this weight.
    void join(const std::optional<shift>& taken, double weight, double most_weight);

    //! Where they have lain on average, in the same terms.
    double usual_shift() const { return d_reference_shift; }

    void forget() { d_reference_weight = d_reference_shift = d_count = 0; }

private:
    void to_amplitudes(const reals& power, float floor, double averages, reals& into) const;
    int nearest_peak() const;
    std::optional<shift> compare(bool looks_far);

    const kernel_table& d_kernels = kernels();
    int d_taps, d_phases, d_near, d_reach;
    samples d_padded, d_between;
    reals d_one;                                       //!< the powers of one phase
    reals d_recent, d_reference;                       //!< phase after phase
    reals d_recent_amplitudes, d_reference_amplitudes; //!< in order of delay
    std::vector<double> d_match;
    float d_recent_floor = 0, d_reference_floor = 0;
    double d_reference_weight = 0, d_reference_shift = 0;
    int d_count = 0;
};

} // namespace gr::chanlab::dsp
