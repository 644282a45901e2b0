#include "emulator/channel.h"
#include "core/flush_denormals.h"
#include <stdexcept>

namespace gr::chanlab::dsp {

namespace {
constexpr int fade_batch = 4096;
static_assert(channel::latency <= recent_input::most_retracted);
} // namespace

// Time starts `latency` early, so that input sample n meets the channel of time n.
channel::channel(const channel_spec& spec, int threads)
    : d_inputs(spec.inputs), d_outputs(spec.outputs), d_clock_offset(spec.clock_offset),
      d_first_sample(spec.first_sample), d_threads(std::clamp(threads, 1, most_threads)),
      d_current(std::make_unique<realization>(spec, d_threads)), d_level(spec.inputs, spec.level),
      d_assumes_unit_power(spec.level.warns), d_previous_output(size_t(d_outputs) * fade_batch),
      d_time(spec.first_sample - latency)
{
    if (d_clock_offset != 0)
        d_resamplers.assign(d_inputs, clock_resampler(d_clock_offset));
}

int channel::inputs_for(int room) const
{
    return d_resamplers.empty() ? room : d_resamplers[0].inputs_for(room);
}

int channel::best_share(int count) const
{
    const int whole = resamples() ? count : d_current->whole_tiles(d_time, count);
    return whole > count / 2 && count > tile::longest ? whole : count;
}

void channel::update(const channel_spec& spec)
{
    if (spec.inputs != d_inputs || spec.outputs != d_outputs || spec.clock_offset != d_clock_offset)
        throw std::invalid_argument("the ports and the clock offset cannot change while running");
    d_mailbox.post(std::make_unique<realization>(spec, d_threads), spec.restarts_time);
}

void channel::adopt_update()
{
    const auto update = d_mailbox.deliver(d_current, d_previous);
    if (!update)
        return;
    d_fade_start = d_time + d_current->carry_on(*d_previous, d_time, update->restarts_time);
    d_fade_end = d_fade_start + d_current->spec().fade_samples;
    d_assumes_unit_power = d_current->spec().level.warns;
    if (update->restarts_time)
        d_run_outs.start_again();
}

bool channel::measures_input() const
{
    const level_spec& level = d_current->spec().level;
    return level.sets_noise || (level.warns && !input_level().is_held);
}

void channel::fade_from_previous(const chunk& work)
{
    chunk previous = work;
    for (int port = 0; port < d_outputs; ++port)
        previous.out[port] = &d_previous_output[port * fade_batch];
    d_previous->process(previous, d_input_power);

    const float step = work.time < d_fade_start ? 0 : 1.0f / float(d_fade_end - d_fade_start);
    for (int port = 0; port < d_outputs; ++port)
        kernels().blend(previous.out[port], work.out[port], float(work.time - d_fade_start) * step,
                        step, work.out[port], work.count);
}

//! Goes as far as the next start or end of a fade. Returns how many samples that is.
int channel::render_part(const chunk& work)
{
    const bool fading = work.time < d_fade_end;
    chunk part = work;
    if (fading) {
        const int64_t until = work.time < d_fade_start ? d_fade_start : d_fade_end;
        part.count = int(std::min<int64_t>({work.count, fade_batch, until - work.time}));
    }
    d_current->process(part, d_input_power);
    if (fading)
        fade_from_previous(part);
    return part.count;
}

void channel::render(chunk work)
{
    while (work.count > 0) {
        work.advance(render_part(work));
        d_time = work.time;
        d_run_outs.note(d_current->spec(), d_time - d_current->origin());
    }
}

void channel::preview(cfloat* const* out)
{
    [[maybe_unused]] const flush_denormals scope;
    static constexpr std::array<cfloat, latency> zeros = {};
    chunk work{{}, {}, d_inputs, d_outputs, d_time, latency};
    work.in.fill(zeros.data());
    std::copy_n(out, d_outputs, work.out.begin());
    d_input_power = input_level().power;
    while (work.count > 0)
        work.advance(render_part(work));

    d_current->retract(latency);
    if (d_time < d_fade_end)
        d_previous->retract(int(std::min<int64_t>(latency, d_fade_end - d_time)));
}

void channel::resample(chunk& work)
{
    std::array<int, most_ports> made;
    d_threads.share(d_inputs, [&](int, int port) {
        made[port] = d_resamplers[port].process(work.in[port], work.count);
        work.in[port] = d_resamplers[port].output();
    });
    work.count = made[0];
}

//! The next update may have the input measured, so no input is taken past the place where it comes.
int channel::inputs_within_fade() const
{
    if (d_time >= d_fade_end)
        return chunk::longest;
    const int left = int(std::min<int64_t>(d_fade_end - d_time, chunk::longest));
    return resamples() ? std::max(1, inputs_for(left - 1)) : left;
}

int channel::process(const cfloat* const* in, cfloat* const* out, int count)
{
    [[maybe_unused]] const flush_denormals scope;
    const int batch = d_resamplers.empty() ? chunk::longest : clock_resampler::longest_input;
    int made = 0;
    for (int done = 0, taken = 0; done < count; done += taken) {
        if (d_time >= d_fade_end)
            adopt_update();
        taken = std::min({batch, count - done, inputs_within_fade()});
        d_input_power = input_level().power;
        if (measures_input())
            taken = d_level.take(in, done, taken);
        chunk work{{}, {}, d_inputs, d_outputs, d_time, taken};
        for (int port = 0; port < d_inputs; ++port)
            work.in[port] = in[port] + done;
        if (resamples())
            resample(work);
        for (int port = 0; port < d_outputs; ++port)
            work.out[port] = out[port] + made;
        render(work);
        made += work.count;
    }
    return made;
}

void channel::true_gains(int64_t sample, cfloat* gains, int count)
{
    d_current->true_gains(d_first_sample + sample, gains, count);
}

void channel::true_delays(int64_t sample, double* delays)
{
    d_current->true_delays(d_first_sample + sample, delays);
}

} // namespace gr::chanlab::dsp
