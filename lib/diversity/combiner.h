#pragma once

#include "core/types.h"
#include <gnuradio/chanlab/combining.h>

namespace gr::chanlab::dsp {

//! Weights and adds diversity branches. The weights always have unit norm.
class combiner
{
public:
    combiner(combining method, int branches, double window);

    //! Drops what it has estimated.
    void forget();

    //! `gains` holds every branch's for one sample after another, or is null.
    void process(const cfloat* const* in, const cfloat* gains, cfloat* out, int count);

private:
    void estimate(const cfloat* const* in, int sample);
    cfloat combine(const cfloat* const* in, int sample, const cfloat* gains) const;

    combining d_method;
    int d_branches;
    float d_rate;
    samples d_estimates;
    reals d_levels;
};

} // namespace gr::chanlab::dsp
