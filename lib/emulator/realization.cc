#include "emulator/realization.h"
#include "core/fractional_delay.h"
#include "emulator/convolution/filter_matrix.h"
#include "emulator/faults/distortions.h"
#include "emulator/spec_checks.h"

namespace gr::chanlab::dsp {

namespace {

constexpr int least_past = 1024; // so that most replacements need not wait for theirs
constexpr int amplified_batch = 1 << 15;
constexpr int usual_tile = 4096;
static_assert(section_plan::largest_fft <= usual_tile && 2 * usual_tile <= tile::longest);

//! Tiles end where knots or blocks do, so that the cuts waste no transform.
int tile_samples(const std::vector<section_plan>& plans, int inputs)
{
    int grain = 1, transformed_sections = 0;
    for (const section_plan& plan : plans) {
        for (const planned_section& part : plan.sections) {
            if (part.fft_size) {
                const int run = plan.knot_spacing / plan.pieces;
                grain = run <= usual_tile
                            ? run
                            : part.block * filter_matrix::batch_for(inputs, part.fft_size);
                ++transformed_sections;
            }
        }
    }
    // Several sections have different blocks, and then only long tiles keep the waste small.
    return (transformed_sections > 1 ? tile::longest : usual_tile + grain - 1) / grain * grain;
}

} // namespace

realization::realization(channel_spec spec, worker_threads& threads)
    : d_spec(std::move(spec)), d_threads(threads),
      d_gains(size_t(path_count(checked(d_spec))) * d_spec.inputs * d_spec.outputs),
      d_amplified(d_spec.amplifier.saturation > 0 ? d_spec.inputs * amplified_batch : 0)
{
    std::vector<section_plan> plans;
    for (const auto& line : d_spec.lines)
        plans.push_back(plan_sections(line, d_spec));
    for (int worker = 0; worker < threads.count(); ++worker)
        d_renderers.emplace_back(d_spec, plans);
    d_tile_samples = tile_samples(plans, d_spec.inputs);

    const int whole_delay = bulk_delay(d_spec.common_delay).longest();
    int past = least_past, padding = 0, longest_window = 0;
    for (const section_plan& plan : plans) {
        for (const planned_section& part : plan.sections) {
            const int direct_window = d_tile_samples + fractional_delay::length;
            past = std::max(past, whole_delay + part.oldest);
            padding = std::max(padding, part.fft_size);
            longest_window = std::max(longest_window, part.fft_size ? padding : direct_window);
        }
    }
    for (int port = 0; port < d_spec.inputs; ++port)
        d_inputs.emplace_back(past, longest_window, padding);
}

void realization::amplify_inputs(chunk& work, double scale)
{
    d_threads.share((work.count + usual_tile - 1) / usual_tile, [&](int, int item) {
        const int first = item * usual_tile, count = std::min(usual_tile, work.count - first);
        for (int port = 0; port < work.inputs; ++port)
            amplify(d_spec.amplifier, scale, work.in[port] + first,
                    &d_amplified[port * amplified_batch + first], count);
    });
    for (int port = 0; port < work.inputs; ++port)
        work.in[port] = &d_amplified[port * amplified_batch];
}

void realization::render(const chunk& work, double scale)
{
    for (int port = 0; port < work.inputs; ++port)
        d_inputs[port].push(work.in[port], work.count);
    const int64_t time = work.time - d_origin;
    const tile whole{d_inputs.data(), work.out, work.inputs, work.outputs, time, 0,
                     work.count,      nullptr,  true};

    const int length = d_tile_samples;
    const int lead = work.count <= length ? 0 : int(time - floor_to_multiple(time, length));
    d_threads.share((lead + work.count + length - 1) / length, [&](int worker, int item) {
        tile part = whole;
        part.count = std::min(work.count, (item + 1) * length - lead);
        part.advance(std::max(0, item * length - lead));
        d_renderers[worker].render(part, d_origin, scale);
    });
}

void realization::process(chunk work, double input_power)
{
    // It is 0 until a keyed input has shown its power.
    const double scale = d_spec.level.sets_noise ? std::sqrt(input_power) : 1;
    if (!(d_spec.amplifier.saturation * scale > 0))
        return render(work, scale);
    while (work.count > 0) {
        chunk part = work;
        part.count = std::min(work.count, amplified_batch);
        amplify_inputs(part, scale);
        render(part, scale);
        work.advance(part.count);
    }
}

int realization::whole_tiles(int64_t time, int count) const
{
    const int64_t end = time - d_origin + count;
    return count - int(end - floor_to_multiple(end, d_tile_samples));
}

void realization::retract(int count)
{
    for (recent_input& input : d_inputs)
        input.retract(count);
}

void realization::true_gains(int64_t time, cfloat* gains, int count)
{
    cfloat* next = d_gains.data();
    for (auto& line : d_renderers.front().lines()) {
        line.gains().evaluate(time - d_origin, next, nullptr);
        next += line.gains().paths() * line.gains().links();
    }
    turn_by_common_phase(d_spec, played_at(time), d_gains.data(), d_gains.size());
    const size_t known = std::min(d_gains.size(), size_t(count));
    std::fill(std::copy_n(d_gains.data(), known, gains), gains + count, cfloat(0));
}

void realization::true_delays(int64_t time, double* delays)
{
    for (auto& line : d_renderers.front().lines()) {
        line.gains().evaluate(time - d_origin, d_gains.data(), delays);
        delays += line.gains().paths();
    }
}

std::unique_ptr<true_paths> realization::copy_paths(size_t) const
{
    std::vector<const path_gains*> lines;
    for (const delay_line& line : d_renderers.front().lines())
        lines.push_back(&line.gains());
    return std::make_unique<true_paths>(d_spec, lines, d_origin);
}

int realization::lead() const { return past() - least_past; }

int realization::carry_on(realization& old, int64_t time, bool restarts_time)
{
    d_origin = restarts_time ? time : old.d_origin;
    const handover when{time - old.d_origin, time - d_origin, restarts_time};
    for (renderer& each : d_renderers)
        each.carry_on(old.d_renderers.front(), when);
    int missing = 0;
    for (size_t port = 0; port < d_inputs.size(); ++port)
        missing = d_inputs[port].take_past_of(old.d_inputs[port]);
    return missing;
}

int realization::carry_on(const path_gains& old, int64_t time)
{
    for (renderer& each : d_renderers)
        for (delay_line& line : each.lines())
            line.gains().carry_on(old, {time, time}, &line == &each.lines().front());
    return past();
}

} // namespace gr::chanlab::dsp
