#pragma once

#include "sounder/circular_correlator.h"
#include "sounder/snapshot.h"
#include <gnuradio/chanlab/correlator_spec.h>

namespace gr::chanlab::dsp {

//! The power of a tap's change between two periods. Data bits may flip its sign, and are no change.
inline float change_between(cfloat last, cfloat next)
{
    return std::min(std::norm(next - last), std::norm(next + last));
}

/*!
 * Remembers where the paths lie, so that every burst is put on one delay axis.
 *
 * A new response is placed in two steps. The coarse one correlates its log power profile with the
 * remembered one. The fine one maximises the coherence with the last response,
 *
 *     |sum of next[k + d] conj(last[k])|^2 / (|next|^2 |last|^2),
 *
 * over fractional d, and counts only if the channel has hardly changed. A new path can outweigh the
 * old ones in both. So before either moves the axis, the old paths are looked for where they were.
 *
 * A fade can make one path look like another that has moved. So the axis moves only if that is far
 * likelier than the channel's usual change. A path of mean power s over a floor f is expected at
 * m = rho g last[k], with g = s / (s + f), and scatters by v = (1 - rho^2) s + (1 + rho^2 g) f.
 * The correlation rho is measured on the strongest path. The log-likelihood of a placing is
 *
 *     sum over the known paths of |next[k + d]|^2 / f - |next[k + d] - m|^2 / v,
 *
 * at the common phase that makes it greatest.
 */
class delay_axis
{
public:
    explicit delay_axis(const correlator_spec& spec);

    //! `before` is the period just before it, if that was measured.
    void remember(const snapshot& good, const snapshot* before);
    void forget() { d_count = d_changes = 0; }
    bool is_empty() const { return d_count == 0; }

    //! The mean power of each tap.
    const reals& profile() const { return d_profile; }
    float floor() const { return d_floor; }

    //! The tap with the most power, and the mean power of its change from one period to the next.
    int strongest() const { return d_strongest; }
    float change() const { return d_changes > 0 ? d_change : 0; }

    //! The channel's correlation over n periods is about exp(-fading_rate() n^2 / 2).
    double fading_rate() const;

    double resolution() const { return d_resolution; } //!< the taps of a chip

    //! From the first tap that holds a path to the last.
    tap_range occupied() const { return d_occupied; }

    //! Whether `next` is plainly `last` moved by more than `slack` taps.
    bool has_slipped(const snapshot& last, const snapshot& next, int slack);

    //! Whether `next` differs from `last` by more than fading and noise are likely to make it.
    bool is_surprising(const snapshot& last, const snapshot& next) const;

    //! Of one period, measured at two places. Whether the evidence is enough to take the second.
    bool favours_move(const snapshot& last, const snapshot& stayed, const snapshot& moved) const;

    /*!
     * How many taps late `next` lies on the axis. Returns `expected` itself unless the
     * evidence is against it.
     */
    double offset_of(const snapshot& last, const snapshot& next, double expected);

private:
    struct match {
        double offset, coherence;
    };

    float noise_level() const;
    int best_shift(const snapshot& last, const snapshot& next);
    double log_likelihood(const snapshot& last, const snapshot& next, int shift, float floor) const;
    void find_occupied();
    const cfloat* correlate();
    void compress(const reals& power, float floor, samples& into) const;
    bool has_stayed(const snapshot& last, const snapshot& next, double expected,
                    double rival) const;
    match match_responses(const snapshot& last, const snapshot& next, int near);

    const kernel_table& d_kernels = kernels();
    int d_length;
    double d_resolution;
    bool d_hides_losses;
    reals d_profile;
    float d_floor = 0, d_change = 0;
    int64_t d_count = 0, d_changes = 0;
    int d_strongest = 0;
    tap_range d_occupied{0, 1};
    circular_correlator d_correlator;
    reals d_spectrum;
    samples d_old, d_new;
};

} // namespace gr::chanlab::dsp
