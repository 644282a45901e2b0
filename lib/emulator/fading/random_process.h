#pragma once

#include "core/gaussian.h"
#include "emulator/fading/curve.h"
#include <array>

namespace gr::chanlab::dsp {

/*!
 * Filtered Gaussian noise as a function of time. It has no past to run through, so it is
 * stationary from the first sample and the same however it is read. A quintic B-spline
 * joins its steps; the filters allow for the droop.
 */
class random_process
{
public:
    //! Processes of one spec differ in `ray`, of `rays`. Many may share `noise`.
    random_process(const process_spec& spec, uint64_t seed, gaussian_reader& noise, int ray = 0,
                   int rays = 1);

    cfloat at(int64_t time);

    void carry_on(const random_process& old, handover when)
    {
        if (!d_recording)
            when.join(old.d_position, d_position);
    }

private:
    static constexpr int cached_steps = 48;

    void filter_noise();
    void read_recording();

    shared_samples d_filter, d_recording;
    int64_t d_recorded_steps = 0, d_recording_start = 0;
    bool d_loops;
    random_key d_key;
    gaussian_reader* d_noise;
    ramp d_position;
    int64_t d_first_step = never;
    std::array<cfloat, cached_steps> d_steps;
};

//! Slow real Gaussian processes, one for each ray.
class drift
{
public:
    drift(const drift_spec& spec, uint64_t seed, gaussian_reader& noise, int rays = 1);

    float at(int64_t time, int ray = 0)
    {
        return d_rays.empty() ? 0 : d_scale * d_rays[ray].at(time).real();
    }

    float exp_at(int64_t time, int ray = 0) { return d_rays.empty() ? 1 : std::exp(at(time, ray)); }

    void carry_on(const drift& old, handover when) { carry_on_each(d_rays, old.d_rays, when); }

private:
    std::vector<random_process> d_rays;
    float d_scale;
};

} // namespace gr::chanlab::dsp
