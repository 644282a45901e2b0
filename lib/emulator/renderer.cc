#include "emulator/renderer.h"
#include "emulator/faults/distortions.h"
#include "emulator/spec_checks.h"

namespace gr::chanlab::dsp {

namespace {

constexpr int ramped_noise_batch = 1024;
constexpr uint64_t noise_stream = uint64_t(1) << 63;

} // namespace

renderer::renderer(const channel_spec& spec, const std::vector<section_plan>& plans)
    : d_spec(spec), d_tools(spec.seed, ray_count(spec)), d_common_phase(spec.common_phase),
      d_carrier(spec.carrier_offset), d_carrier_phase{spec.carrier_offset},
      d_wander(spec.linewidth, spec.carrier_drift, spec.seed), d_scratch(tile::longest)
{
    d_noise.make_room_for(ramped_noise_batch);
    for (const interferer_spec& each : spec.interferers)
        d_interferers.emplace_back(each, spec.seed, spec.outputs);
    for (size_t i = 0; i < plans.size(); ++i) {
        d_lines.emplace_back(spec.lines[i], plans[i], spec, d_tools);
        if (i > 0 && spec.lines[i].common_frequency != 0)
            d_spare_outputs.resize(size_t(spec.outputs) * tile::longest);
    }
}

void renderer::add_noise(const tile& work, int64_t origin, double scale)
{
    const curve_spec& amplitude = d_spec.noise_amplitude;
    const auto level_at = [&](int64_t time) {
        return scale * value_at(amplitude, clock().at(time), 0);
    };
    for (int done = 0, count = 0; done < work.count; done += count) {
        const int64_t time = work.time + done;
        const int64_t corner = clock().time_of(next_corner(amplitude, clock().at(time)));
        count = int(std::min<int64_t>(work.count - done, corner - time));
        const double level = level_at(time);
        const bool is_steady = amplitude.slopes.empty() && level_at(time + count) == level;
        count = is_steady ? count : std::min(count, ramped_noise_batch);
        const float step = float((level_at(time + count) - level) / count);
        for (int port = 0; port < work.outputs; ++port) {
            const random_key key{d_spec.seed, noise_stream + port};
            cfloat* out = work.out[port] + done;
            if (is_steady)
                d_noise.add(key, time + origin, float(level), out, count);
            else
                kernels().add_ramped(d_noise.read(key, time + origin, count), float(level), step,
                                     out, count);
        }
    }
}

// Turning noise changes nothing about it, so the oscillator may come first.
void renderer::receive(const tile& work, int64_t origin, double scale)
{
    for (int port = 0; port < work.outputs; ++port) {
        cfloat* out = work.out[port];
        if (d_carrier_phase.rate != 0 || d_carrier_phase.offset != 0)
            d_carrier.mix(out, d_carrier_phase.at(work.time), out, work.count);
    }
    if (d_wander.is_present())
        d_wander.apply(work.time, work.out.data(), work.outputs, work.count);
    if (!d_spec.noise_amplitude.times.empty())
        add_noise(work, origin, scale);
    for (interferer& each : d_interferers)
        each.add_to(work.out.data(), work.time + origin, work.count, scale);
    for (int port = 0; port < work.outputs; ++port) {
        cfloat* out = work.out[port];
        if (d_spec.iq_gain != 1 || d_spec.iq_angle != 0)
            unbalance_iq(d_spec.iq_gain, d_spec.iq_angle, out, work.count);
        if (d_spec.dc != cfloat(0))
            kernels().subtract(out, -d_spec.dc * float(scale), out, work.count);
        if (d_spec.adc_bits > 0 && scale > 0)
            quantize(d_spec.adc_bits, d_spec.adc_full_scale * scale, out, work.count);
    }
}

void renderer::render(tile work, int64_t origin, double scale)
{
    work.scratch = d_scratch.data();
    work.overwrites = true;
    for (delay_line& line : d_lines) {
        line.add_to(work, d_spare_outputs.data());
        work.overwrites = false;
    }
    if (!d_spec.common_phase.times.empty())
        d_common_phase.apply(clock(), work.time, work.out.data(), work.outputs, work.count);
    receive(work, origin, scale);
}

void renderer::carry_on(renderer& old, handover when)
{
    for (size_t i = 0; i < d_lines.size(); ++i) {
        const bool is_same = i < old.d_lines.size();
        d_lines[i].gains().carry_on(old.d_lines[is_same ? i : 0].gains(), when, is_same);
    }
    when.join(old.d_carrier_phase, d_carrier_phase);
    d_carrier_phase.offset +=
        old.d_wander.phase_at(when.old_time) - d_wander.phase_at(when.new_time);
}

} // namespace gr::chanlab::dsp
