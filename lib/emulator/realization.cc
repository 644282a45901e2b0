#include "emulator/realization.h"
#include "emulator/faults/distortions.h"
#include "emulator/spec_checks.h"

namespace gr::chanlab::dsp {

namespace {
constexpr int noise_batch = 1024;
constexpr uint64_t noise_stream = uint64_t(1) << 63;
constexpr int least_past = 1024; // so that most replacements need not wait for theirs
} // namespace

realization::realization(channel_spec spec)
    : d_spec(std::move(spec)), d_carrier(d_spec.carrier_offset),
      d_carrier_phase{d_spec.carrier_offset},
      d_wander(d_spec.linewidth, d_spec.carrier_drift, d_spec.seed),
      d_gains(size_t(path_count(checked(d_spec))) * d_spec.inputs * d_spec.outputs),
      d_amplified(d_spec.amplifier.saturation > 0 ? d_spec.inputs * chunk::longest : 0)
{
    d_noise.make_room_for(noise_batch);
    int past = least_past, padding = 0;
    for (const auto& line : d_spec.lines) {
        for (const auto& part : d_lines.emplace_back(line, d_spec, d_noise).plan().sections) {
            past = std::max(past, part.oldest);
            padding = std::max(padding, part.fft_size);
            d_only_transforms &= part.fft_size > 0;
        }
    }
    d_inputs.assign(d_spec.inputs, history(past, chunk::longest, padding));
}

void realization::add_noise(const chunk& work, double scale)
{
    const curve_spec& amplitude = d_spec.noise_amplitude;
    for (int done = 0, count = 0; done < work.count; done += count) {
        const int64_t time = work.time + done;
        count = int(std::min<int64_t>(
            {noise_batch, work.count - done, next_corner(amplitude, time) - time}));
        const double level = scale * value_at(amplitude, time, 0);
        const float step = float((scale * value_at(amplitude, time + count, 0) - level) / count);
        for (int port = 0; port < work.outputs; ++port)
            kernels().add_ramped(
                d_noise.read({d_spec.seed, noise_stream + port}, time + d_origin, count),
                float(level), step, work.out[port] + done, count);
    }
}

void realization::amplify_inputs(chunk& work, double scale)
{
    for (int port = 0; port < work.inputs; ++port) {
        cfloat* amplified = &d_amplified[port * chunk::longest];
        amplify(d_spec.amplifier, scale, work.in[port], amplified, work.count);
        work.in[port] = amplified;
    }
}

// Turning noise changes nothing about it, so the oscillator may come first.
void realization::receive(const chunk& work, double scale)
{
    for (int port = 0; port < work.outputs; ++port) {
        cfloat* out = work.out[port];
        if (d_carrier_phase.rate != 0 || d_carrier_phase.offset != 0)
            d_carrier.mix(out, d_carrier_phase.at(work.time), out, work.count);
    }
    if (d_wander.is_present())
        d_wander.apply(work.time, work.out.data(), work.outputs, work.count);
    if (!d_spec.noise_amplitude.times.empty())
        add_noise(work, scale);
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

void realization::process(chunk work, double input_power)
{
    // It is 0 until a keyed input has shown its power.
    const double scale = d_spec.level.sets_noise ? std::sqrt(input_power) : 1;
    if (d_spec.amplifier.saturation * scale > 0)
        amplify_inputs(work, scale);
    work.time -= d_origin;
    work.given = work.in;
    work.given_count = work.count;
    work.given_at = 0;
    for (int port = 0; port < work.inputs; ++port) {
        d_inputs[port].push(work.in[port], work.count, d_only_transforms);
        work.in[port] = d_inputs[port].newest();
    }
    const line_spec& first = d_spec.lines.front();
    work.overwrites = d_only_transforms && d_lines.size() == 1 && !first.period &&
                      first.since <= work.time - first.origin &&
                      first.until >= work.time - first.origin + work.count;
    for (int port = 0; port < work.outputs && !work.overwrites; ++port)
        std::fill_n(work.out[port], work.count, cfloat(0));
    for (auto& line : d_lines)
        line.add_to(work);
    receive(work, scale);
}

void realization::retract(int count)
{
    for (history& input : d_inputs)
        input.retract(count);
}

void realization::true_gains(int64_t time, cfloat* gains, int count)
{
    cfloat* next = d_gains.data();
    for (auto& line : d_lines) {
        line.gains().evaluate(time - d_origin, next, nullptr);
        next += line.gains().paths() * line.gains().links();
    }
    const size_t known = std::min(d_gains.size(), size_t(count));
    std::fill(std::copy_n(d_gains.data(), known, gains), gains + count, cfloat(0));
}

void realization::true_delays(int64_t time, double* delays)
{
    for (auto& line : d_lines) {
        line.gains().evaluate(time - d_origin, d_gains.data(), delays);
        delays += line.gains().paths();
    }
}

int realization::carry_on(realization& old, int64_t time, bool restarts_time)
{
    d_origin = restarts_time ? time : old.d_origin;
    const handover when{time - old.d_origin, time - d_origin};
    carry_on_each(d_lines, old.d_lines, when);
    when.join(old.d_carrier_phase, d_carrier_phase);
    d_carrier_phase.offset +=
        old.d_wander.phase_at(when.old_time) - d_wander.phase_at(when.new_time);
    int missing = 0;
    for (size_t port = 0; port < d_inputs.size(); ++port)
        missing = d_inputs[port].take_past_of(old.d_inputs[port]);
    return missing;
}

} // namespace gr::chanlab::dsp
