#pragma once

#include "sounder/circular_correlator.h"
#include "sounder/snapshot.h"
#include <gnuradio/chanlab/correlator_spec.h>

namespace gr::chanlab::dsp {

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
 */
class delay_axis
{
public:
    explicit delay_axis(const correlator_spec& spec);

    void remember(const snapshot& good);
    void forget() { d_count = 0; }
    bool is_empty() const { return d_count == 0; }

    //! The mean power of each tap.
    const reals& profile() const { return d_profile; }
    float floor() const { return d_floor; }

    //! From the first tap that holds a path to the last.
    tap_range occupied() const { return d_occupied; }

    //! Whether `next` is plainly `last` moved by more than `slack` taps.
    bool has_slipped(const snapshot& last, const snapshot& next, int slack) const;

    /*!
     * How many taps late `next` lies on the axis. Returns `expected` itself unless the
     * evidence is against it.
     */
    double offset_of(const snapshot& last, const snapshot& next, double expected);

private:
    struct match {
        double offset, coherence;
    };

    void find_occupied();
    const cfloat* correlate();
    void compress(const reals& power, float floor, samples& into) const;
    bool has_stayed(const snapshot& last, const snapshot& next, double expected,
                    double rival) const;
    match match_responses(const snapshot& last, const snapshot& next, int near);

    const kernel_table& d_kernels = kernels();
    int d_length;
    double d_resolution;
    reals d_profile;
    float d_floor = 0;
    int64_t d_count = 0;
    tap_range d_occupied{0, 1};
    circular_correlator d_correlator;
    reals d_spectrum;
    samples d_old, d_new;
};

} // namespace gr::chanlab::dsp
