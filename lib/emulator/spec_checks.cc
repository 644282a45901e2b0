#include "emulator/spec_checks.h"
#include "core/fractional_delay.h"
#include "emulator/chunk.h"
#include "emulator/fading/curve.h"
#include "emulator/interference/waveform.h"
#include <algorithm>
#include <stdexcept>

namespace gr::chanlab::dsp {

namespace {

void require(bool holds, const char* rule)
{
    if (!holds)
        throw std::invalid_argument(std::string("channel_spec: ") + rule);
}

void check(const curve_spec& curve)
{
    require(curve.values.size() == curve.times.size() &&
                (curve.slopes.empty() || curve.slopes.size() == curve.times.size()),
            "a curve needs one value for each time");
    require(std::is_sorted(curve.times.begin(), curve.times.end()), "a curve's times must rise");
}

void check_common_delay(const curve_spec& delay)
{
    check(delay);
    for (const double value : delay.values)
        require(value >= 0, "the common delay must not be negative");
    const curve_bounds bounds(delay);
    require(bounds.most < 1e8, "the common delay must be under 1e8 samples");
    require(delay.period == 0 && bounds.slope < 1,
            "the common delay must not repeat, nor slide by a sample in each sample");
}

void check(const path_spec& path, size_t rays, bool has_common_delay)
{
    const size_t waves = path.waves.frequencies.size();
    require(!waves || (path.waves.weights && path.waves.weights->size() == waves * rays),
            "each wave needs a weight for each ray");
    require(!path.mixing || path.mixing->size() == rays * rays,
            "a path's mixing must have one entry for each pair of rays");
    for (const auto* curve : {&path.extra_delay, &path.gate, &path.scatter_gate, &path.phase})
        check(*curve);
    const auto fits = [&](double extra) {
        return path.delay + extra >= 0 && path.delay + extra < 1e7;
    };
    const auto& extras = path.extra_delay.values;
    // A tap of a sampled response may use up the latency, as it needs no interpolation.
    const bool is_early_tap = !has_common_delay && extras.empty() && path.delay < 0 &&
                              path.delay >= -fractional_delay::latency &&
                              path.delay == std::floor(path.delay);
    require(is_early_tap || (fits(0) && std::all_of(extras.begin(), extras.end(), fits)),
            "a delay must lie between 0 and 1e7 samples");
}

void check(const line_spec& line, const channel_spec& spec)
{
    const size_t in = line.polarization.input_slants.size();
    const size_t out = line.polarization.output_slants.size();
    require(in ? out && spec.line_inputs() % in == 0 && spec.line_outputs() % out == 0 : !out,
            "the slants must divide the ports");
    const size_t fields = line.polarization.input_fields() * line.polarization.output_fields();
    const size_t links = spec.inputs * spec.outputs,
                 rays = in ? fields * links / (in * out) : links;
    require(line.scatter_pattern.size() == rays && line.direct_pattern.size() == rays &&
                (line.mixing.empty() || line.mixing.size() == rays * rays),
            "the patterns and the mixing must have one entry for each ray");
    require(!line.paths.empty(), "a line needs one path or more");
    require(line.since < line.until && (!line.period || line.until - line.since <= line.period),
            "a line's stretch must fit its period");
    check(line.gate);
    for (const auto& path : line.paths)
        check(path, rays, !spec.common_delay.times.empty());
}

//! A length under one sample would make the work for each sample grow without bound.
bool is_absent_or_length(double samples)
{
    return samples == 0 || (samples >= 1 && std::isfinite(samples));
}

void check(const interferer_spec& spec)
{
    require(std::isfinite(spec.amplitude) && std::abs(spec.frequency) <= 0.5,
            "an interferer needs a finite amplitude, and a frequency within the band");
    require(spec.start >= 0 && spec.start < never, "an interferer must not start before 0");
    require(!spec.filter || (spec.is_noise && spec.filter->size() <= waveform::longest_filter),
            "an interferer's filter is for noise, and has up to 513 taps");
    require(!spec.recording || (!spec.is_noise && !spec.recording->empty()),
            "an interferer's recording needs samples, and does not go with noise");
    require(spec.recording_step > 0 && spec.recording_step <= 16,
            "a recording's step must be above 0, and up to 16");
    require(spec.doublings >= 0 && spec.doublings <= 62, "give an interferer 0 to 62 doublings");
    require(is_absent_or_length(spec.bursts.on) && is_absent_or_length(spec.bursts.off) &&
                is_absent_or_length(spec.impulses.length),
            "bursts, their gaps and impulses must last one sample or more");
    require(!spec.bursts.is_random || (spec.bursts.on > 0 && spec.bursts.off > 0),
            "random bursts need both of their mean lengths");
    require(spec.impulses.index >= 1e-12 && spec.impulses.index <= 100 &&
                spec.impulses.gaussian_ratio >= 0,
            "give impulses an index from 1e-12 to 100, and no negative Gaussian ratio");
}

} // namespace

const channel_spec& checked(const channel_spec& spec)
{
    require(std::min(spec.inputs, spec.outputs) >= 1 &&
                std::max(spec.inputs, spec.outputs) <= most_ports,
            "give 1 to 8 inputs and outputs");
    require(!spec.lines.empty(), "give one line or more");
    require(std::abs(spec.clock_offset) <= 0.01, "the clock offset must be within 1%");
    require(spec.fade_samples > 0, "fade_samples must be above 0");
    require(spec.level.window > 0, "the level's window must be above 0");
    require(spec.linewidth >= 0, "the linewidth must not be negative");
    require(spec.amplifier.saturation >= 0 && spec.amplifier.smoothness > 0,
            "the amplifier's saturation must not be negative, and its smoothness must be above 0");
    require(spec.adc_bits >= 0 && spec.adc_bits <= 23 && spec.adc_full_scale > 0,
            "give the converter up to 23 bits, and a full scale above 0");
    check(spec.gain);
    check(spec.noise_amplitude);
    check(spec.direct_phase);
    check(spec.common_phase);
    check_common_delay(spec.common_delay);
    for (const auto& line : spec.lines)
        check(line, spec);
    for (const auto& interferer : spec.interferers)
        check(interferer);
    return spec;
}

int path_count(const channel_spec& spec)
{
    size_t count = 0;
    for (const auto& line : spec.lines)
        count += line.paths.size();
    return int(count);
}

size_t ray_count(const channel_spec& spec)
{
    size_t count = 0;
    for (const line_spec& line : spec.lines)
        count += line.paths.size() * line.scatter_pattern.size();
    return count;
}

} // namespace gr::chanlab::dsp
