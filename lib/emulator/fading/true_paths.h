#pragma once

#include "emulator/fading/path_gains.h"
#include <deque>

namespace gr::chanlab::dsp {

//! Turns gains by a channel's common phase, which the engine applies after the paths.
void turn_by_common_phase(const channel_spec& spec, int64_t played, cfloat* gains, size_t count);

//! A copy of a running channel's paths, which another thread may read without touching the stream.
class true_paths
{
public:
    //! `lines` are those of `spec`, and count their time from `origin`.
    true_paths(channel_spec spec, const std::vector<const path_gains*>& lines, int64_t origin);
    true_paths(const true_paths&) = delete;

    const channel_spec& spec() const { return d_spec; }

    //! The gains go path by path, and in each output by output.
    void evaluate(int64_t time, cfloat* gains, double* delays);

private:
    const channel_spec d_spec;
    const int64_t d_origin;
    process_tools d_tools;
    std::deque<path_gains> d_lines;
};

} // namespace gr::chanlab::dsp
