#pragma once

#include "emulator/fading/random_process.h"

namespace gr::chanlab::dsp {

//! Correlates the rays of a line, for each of its paths in turn.
class ray_mixer
{
public:
    explicit ray_mixer(const line_spec& line);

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

private:
    const path_spec& d_path;
    const line_spec& d_line;
    std::vector<random_process> d_scatter;
    drift d_log_amplitude, d_phase_drift;
    ramp d_scatter_phase, d_direct_phase;
};

} // namespace gr::chanlab::dsp
