#pragma once

#include "emulator/fading/plane_waves.h"
#include "emulator/fading/random_process.h"
#include <optional>

namespace gr::chanlab::dsp {

//! Correlates the rays of one path, or of each path of a line in turn.
class ray_mixer
{
public:
    //! `mixing` is rays by rays, or empty.
    ray_mixer(const std::vector<cfloat>& mixing, int rays);

    cfloat* independent() { return d_independent.data(); }
    const cfloat* mixed();

private:
    samples d_columns, d_independent, d_mixed;
};

//! The small-scale fading of one path, on each of its rays. The specs must outlive it.
class path_rays
{
public:
    path_rays(const path_spec& path, const line_spec& line, process_tools& tools);

    //! `direct_phase` turns the direct ray further, in cycles.
    void evaluate(int64_t time, int64_t line_time, double direct_phase, cfloat* rays,
                  ray_mixer& mixer);

    void carry_on(const path_rays& old, handover when);
    void start_direct_phase_at(int64_t time) { d_direct_phase.offset -= d_direct_phase.at(time); }

private:
    const cfloat* scatter_at(int64_t time, ray_mixer& mixer);

    const path_spec& d_path;
    const line_spec& d_line;
    std::vector<random_process> d_scatter;
    plane_waves d_waves;
    std::optional<ray_mixer> d_own_mixer;
    drift d_log_amplitude, d_phase_drift;
    ramp d_scatter_phase, d_direct_phase;
};

} // namespace gr::chanlab::dsp
