#pragma once

#include "emulator/fading/fading_clock.h"
#include "emulator/fading/path_rays.h"
#include "emulator/fading/polarizer.h"
#include <optional>

namespace gr::chanlab::dsp {

//! The true gains and delays of a line's paths at any time. The specs must outlive it.
class path_gains
{
public:
    path_gains(const line_spec& line, const channel_spec& channel, process_tools& tools);

    int paths() const { return int(d_paths.size()); }
    int links() const { return int(d_link_levels.size()); }

    const fading_clock& clock() const { return d_clock; }
    int64_t line_time(int64_t time) const;

    //! Path by path, and in each output by output. `delays` may be null.
    void evaluate(int64_t time, cfloat* gains, double* delays);

    //! The first time after `time` at which a gain or a delay bends sharply.
    int64_t next_corner(int64_t time) const;

    //! Takes over the clock. If `old` is the same line, it takes every phase and position too.
    void carry_on(const path_gains& old, handover when, bool is_same_line = true);

private:
    void join(const path_gains& old, handover when);
    void transpose(cfloat* gains) const;

    const line_spec& d_line;
    const channel_spec& d_channel;
    fading_clock d_clock;
    std::vector<path_rays> d_paths;
    std::optional<polarizer> d_polarizer;
    drift d_shared_shadowing, d_own_shadowing;
    reals d_link_levels;
    samples d_rays;
    ray_mixer d_mixer;
};

} // namespace gr::chanlab::dsp
