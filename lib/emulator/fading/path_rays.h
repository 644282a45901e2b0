#pragma once

#include "emulator/fading/random_process.h"

namespace gr::chanlab::dsp {

//! The small-scale fading of one path, on each of its rays. The specs must outlive it.
class path_rays
{
public:
    path_rays(const path_spec& path, const line_spec& line, uint64_t seed, gaussian_reader& noise);

    //! `scratch` holds as many values as `rays`.
    void evaluate(int64_t time, int64_t line_time, cfloat* rays, cfloat* scratch);

    void carry_on(const path_rays& old, handover when);

private:
    const path_spec& d_path;
    const line_spec& d_line;
    std::vector<random_process> d_scatter;
    drift d_log_amplitude, d_phase_drift;
    ramp d_scatter_phase, d_direct_phase;
};

} // namespace gr::chanlab::dsp
