#pragma once

#include "circular_correlator.h"
#include "snapshot.h"
#include <gnuradio/chanlab/correlator_spec.h>

namespace gr::chanlab::dsp {

//! Remembers where the paths lie, so that every burst is put on one delay axis.
class delay_axis
{
public:
    explicit delay_axis(const correlator_spec& spec);

    void remember(const snapshot& good);

    //! Whether `next` is plainly `last` moved by some taps.
    bool has_slipped(const snapshot& last, const snapshot& next) const;

    /*!
     * How many taps late `next` lies on the axis. Returns `expected` itself unless the
     * evidence is against it.
     */
    double offset_of(const snapshot& last, const snapshot& next, double expected);

private:
    struct match {
        double offset, coherence;
    };

    const cfloat* correlate();
    void compress(const reals& power, float floor, samples& into) const;
    match match_responses(const snapshot& last, const snapshot& next, int near);

    const kernel_table& d_kernels = kernels();
    int d_length;
    double d_resolution;
    reals d_profile;
    float d_floor = 0;
    int d_count = 0;
    circular_correlator d_correlator;
    reals d_spectrum;
    samples d_old, d_new;
};

} // namespace gr::chanlab::dsp
