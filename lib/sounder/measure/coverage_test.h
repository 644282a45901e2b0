#pragma once

#include "core/kernels.h"
#include <gnuradio/chanlab/correlator_spec.h>

namespace gr::chanlab::dsp {

//! Tells a window that the probe fills from one in which it starts, stops or jumps.
class coverage_test
{
public:
    coverage_test(const correlator_spec::period& code, double resolution, bool is_chirp);

    //! Judges the path `lag` samples late, over samples [first, end) of the window.
    bool is_filled(const cfloat* window, int lag, int first, int end) const;

private:
    const kernel_table& d_kernels = kernels();
    int d_length;
    double d_resolution;
    bool d_is_chirp;
    samples d_two_periods;
    std::vector<double> d_energy_before;
};

} // namespace gr::chanlab::dsp
