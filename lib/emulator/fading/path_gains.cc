#include "emulator/fading/path_gains.h"
#include "emulator/chunk.h"
#include <algorithm>

namespace gr::chanlab::dsp {

path_gains::path_gains(const line_spec& line, const channel_spec& channel, process_tools& tools)
    : d_line(line), d_channel(channel), d_clock(channel.is_frozen),
      d_shared_shadowing(line.shared_shadowing, tools),
      d_own_shadowing(line.own_shadowing, tools, channel.inputs * channel.outputs),
      d_link_levels(channel.inputs * channel.outputs), d_rays(line.direct_pattern.size()),
      d_mixer(line.mixing, int(d_rays.size()))
{
    for (const auto& path : line.paths)
        d_paths.emplace_back(path, line, tools);
    if (!line.polarization.input_slants.empty())
        d_polarizer.emplace(line.polarization, channel, tools);
}

int64_t path_gains::line_time(int64_t time) const
{
    time = d_clock.at(time) - d_line.origin;
    return d_line.period ? time - floor_to_multiple(time - d_line.since, d_line.period) : time;
}

void path_gains::evaluate(int64_t time, cfloat* gains, double* delays)
{
    const int64_t own_time = line_time(time);
    time = d_clock.at(time);
    const float level = d_shared_shadowing.exp_at(time) * float(value_at(d_line.gate, own_time, 1) *
                                                                value_at(d_channel.gain, time, 1));
    for (int link = 0; link < links(); ++link)
        d_link_levels[link] = level * d_own_shadowing.exp_at(time, link);
    if (d_polarizer)
        d_polarizer->set_time(time);
    const double common_delay = std::max(0.0, value_at(d_channel.common_delay, time, 0));
    const double direct_phase = value_at(d_channel.direct_phase, time, 0);

    for (int path = 0; path < paths(); ++path, gains += links()) {
        if (delays)
            delays[path] = d_line.paths[path].delay +
                           value_at(d_line.paths[path].extra_delay, own_time, 0) + common_delay;
        if (level == 0) {
            std::fill_n(gains, links(), cfloat(0));
            continue;
        }
        d_paths[path].evaluate(time, own_time, direct_phase, d_polarizer ? d_rays.data() : gains,
                               d_mixer);
        if (d_polarizer)
            d_polarizer->project(d_rays.data(), gains);
        for (int link = 0; link < links(); ++link)
            gains[link] *= d_link_levels[link];
        if (d_channel.is_transposed)
            transpose(gains);
    }
}

void path_gains::transpose(cfloat* gains) const
{
    std::array<cfloat, most_ports * most_ports> way_back;
    std::copy_n(gains, links(), way_back.begin());
    for (int output = 0; output < d_channel.outputs; ++output)
        for (int input = 0; input < d_channel.inputs; ++input)
            *gains++ = way_back[input * d_channel.outputs + output];
}

int64_t path_gains::next_corner(int64_t time) const
{
    const int64_t own_time = line_time(time);
    time = d_clock.at(time);
    int64_t corner = dsp::next_corner(d_line.gate, own_time);
    // No chord may reach back to before the line starts, or starts again.
    const int64_t start = own_time < d_line.since ? d_line.since : d_line.since + d_line.period;
    if (start > own_time)
        corner = std::min(corner, start);
    for (const auto& path : d_line.paths)
        for (const curve_spec* curve : {&path.gate, &path.scatter_gate, &path.extra_delay})
            corner = std::min(corner, dsp::next_corner(*curve, own_time));
    return d_clock.time_of(
        std::min({corner + (time - own_time), dsp::next_corner(d_channel.gain, time),
                  dsp::next_corner(d_channel.common_delay, time)}));
}

void path_gains::carry_on(const path_gains& old, handover when, bool is_same_line)
{
    const bool rewinds = d_channel.rewinds != old.d_channel.rewinds;
    const int64_t before = old.d_clock.at(when.old_time);
    const int64_t after = rewinds || when.restarts_time ? 0 : before;
    d_clock.set(when.new_time, after);
    if (is_same_line && !rewinds)
        join(old, {before, after});
    if (d_channel.phase_settings != old.d_channel.phase_settings)
        for (path_rays& path : d_paths)
            path.start_direct_phase_at(after);
}

void path_gains::join(const path_gains& old, handover when)
{
    carry_on_each(d_paths, old.d_paths, when);
    d_shared_shadowing.carry_on(old.d_shared_shadowing, when);
    d_own_shadowing.carry_on(old.d_own_shadowing, when);
    if (d_polarizer && old.d_polarizer)
        d_polarizer->carry_on(*old.d_polarizer, when);
}

} // namespace gr::chanlab::dsp
