#pragma once

#include "core/kernels.h"

namespace gr::chanlab::dsp {

//! The input times a replica that slides later, low-pass filtered.
class dilating_correlator
{
public:
    //! The replica slides one sample in `slide_factor`, in `points` even steps.
    dilating_correlator(const std::vector<cfloat>& period, int slide_factor,
                        std::vector<float> low_pass, int points);

    //! The next sample is the first of a stream.
    void restart();

    //! Takes `slide_factor` samples, and gives the correlation at the next whole delay.
    cfloat step(const cfloat* in);

private:
    cfloat product_sum(const cfloat* in, int count, int64_t delay_points);

    const kernel_table& d_kernels = kernels();
    int d_length, d_slide_factor, d_points;
    std::vector<samples> d_replicas; //!< one for each fraction of a sample
    std::vector<float> d_low_pass;
    samples d_sums;
    int64_t d_sample = 0, d_delay_points = 0;
};

} // namespace gr::chanlab::dsp
