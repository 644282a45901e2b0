#pragma once

#include "gaussian.h"
#include <array>
#include <gnuradio/chanlab/channel_spec.h>

namespace gr::chanlab::dsp
{

//! A quintic B-spline's place on the step grid. The filters allow for its droop.
struct spline_point {
    static constexpr int support = 6;

    explicit spline_point(double position);

    int64_t first_step;
    std::array<float, support> weights;
};

/*!
 * Filtered Gaussian noise as a function of position. It has no past to run through, so
 * it is stationary from the first sample and the same however it is read.
 */
class random_process
{
public:
    random_process(const process_spec& spec, random_key key);

    //! How long the reader passed to at() must be.
    static int noise_needed(const process_spec& spec);

    cfloat at(const spline_point& point, gaussian_reader& noise)
    {
        if (point.first_step < d_first_step ||
            point.first_step + spline_point::support > d_first_step + cached_steps)
            refill(point.first_step, noise);
        const cfloat* steps = &d_steps[point.first_step - d_first_step];
        cfloat value = 0;
        for (int i = 0; i < spline_point::support; ++i)
            value += point.weights[i] * steps[i];
        return value;
    }

private:
    static constexpr int cached_steps = 48;

    void refill(int64_t first_step, gaussian_reader& noise);

    std::shared_ptr<const std::vector<cfloat>> d_filter;
    random_key d_key;
    int64_t d_first_step = INT64_MAX / 2;
    std::array<cfloat, cached_steps> d_steps;
};

} // namespace gr::chanlab::dsp
