#include "emulator/fading/path_rays.h"
#include <algorithm>

namespace gr::chanlab::dsp {

namespace {

cfloat reshaped(cfloat rayleigh, const envelope_spec& envelope)
{
    if (envelope.factors.size() < 2)
        return rayleigh;
    const float last = float(envelope.factors.size() - 1);
    const float position = std::clamp(
        (std::log(std::norm(rayleigh)) - envelope.first) / envelope.step, 0.0f, last - 0.001f);
    const float* factors = &envelope.factors[size_t(position)];
    return rayleigh * (factors[0] + (position - std::floor(position)) * (factors[1] - factors[0]));
}

cfloat turned(cfloat value, double cycles) { return cycles == 0 ? value : value * phasor(cycles); }

} // namespace

path_rays::path_rays(const path_spec& path, const line_spec& line, uint64_t seed,
                     gaussian_reader& noise)
    : d_path(path), d_line(line), d_log_amplitude(path.log_amplitude, seed, noise),
      d_phase_drift(path.phase_drift, seed, noise), d_scatter_phase{path.scatter_frequency},
      d_direct_phase{path.direct_frequency}
{
    const int rays = int(line.scatter_pattern.size());
    for (int ray = 0; ray < rays && path.scatter_amplitude != 0; ++ray)
        d_scatter.emplace_back(path.scatter, seed, noise, ray, rays);
}

void path_rays::evaluate(int64_t time, int64_t line_time, cfloat* rays, cfloat* scratch)
{
    const int count = int(d_line.direct_pattern.size());
    const float gate = float(value_at(d_path.gate, line_time, 1));
    const double phase = value_at(d_path.phase, line_time, 0) + d_phase_drift.at(time) / two_pi;
    const cfloat direct = turned(gate * d_path.direct, d_direct_phase.at(time) + phase);
    for (int ray = 0; ray < count; ++ray)
        rays[ray] = direct * d_line.direct_pattern[ray];

    const float level =
        gate * d_path.scatter_amplitude * float(value_at(d_path.scatter_gate, line_time, 1));
    if (level == 0)
        return;
    const cfloat scattered =
        turned(level * d_log_amplitude.exp_at(time), d_scatter_phase.at(time) + phase);
    for (int ray = 0; ray < count; ++ray)
        scratch[ray] = d_scatter[ray].at(time);
    for (int ray = 0; ray < count; ++ray) {
        cfloat mixed = d_line.mixing.empty() ? scratch[ray] : 0;
        for (int source = 0; source < count && !d_line.mixing.empty(); ++source)
            mixed += d_line.mixing[ray * count + source] * scratch[source];
        rays[ray] += scattered * d_line.scatter_pattern[ray] * reshaped(mixed, d_path.envelope);
    }
}

void path_rays::carry_on(const path_rays& old, handover when)
{
    carry_on_each(d_scatter, old.d_scatter, when);
    d_log_amplitude.carry_on(old.d_log_amplitude, when);
    d_phase_drift.carry_on(old.d_phase_drift, when);
    when.join(old.d_scatter_phase, d_scatter_phase);
    when.join(old.d_direct_phase, d_direct_phase);
}

} // namespace gr::chanlab::dsp
