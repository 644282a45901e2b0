#include "emulator/channel.h"
#include "core/flush_denormals.h"
#include <stdexcept>

namespace gr::chanlab::dsp {

namespace {
constexpr int fade_batch = 4096;
constexpr int resampled_lead = 2; // one input may give two outputs, and so step over a time
static_assert(channel::latency <= recent_input::most_retracted);
} // namespace

// Time starts `latency` early, so that input sample n meets the channel of time n.
channel::channel(const channel_spec& spec, int threads)
    : d_inputs(spec.inputs), d_outputs(spec.outputs), d_clock_offset(spec.clock_offset),
      d_first_sample(spec.first_sample), d_threads(std::clamp(threads, 1, most_threads)),
      d_time(spec.first_sample - latency),
      d_changes(std::make_shared<realization>(spec, d_threads), d_time),
      d_level(spec.inputs, spec.level), d_assumes_unit_power(spec.level.warns),
      d_spare_outputs(size_t(d_outputs) * fade_batch), d_input_log(d_inputs),
      d_output_log(d_outputs)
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
    const int whole = resamples() ? count : d_changes.newest().whole_tiles(d_time, count);
    return whole > count / 2 && count > tile::longest ? whole : count;
}

int64_t channel::update(const channel_spec& spec, change_order order)
{
    if (spec.inputs != d_inputs || spec.outputs != d_outputs || spec.clock_offset != d_clock_offset)
        throw std::invalid_argument("the ports and the clock offset cannot change while running");
    auto next = std::make_shared<realization>(spec, d_threads);
    const int lead = next->lead() + (resamples() ? resampled_lead : 0);
    order.restarts_time = spec.restarts_time;
    return d_changes.post(std::move(next), order, lead);
}

void channel::log_levels(std::shared_ptr<level_log> inputs, std::shared_ptr<level_log> outputs)
{
    d_input_log.fill(std::move(inputs));
    d_output_log.fill(std::move(outputs));
}

int channel::carry_on(realization& next, realization& old, const change_order& order)
{
    d_assumes_unit_power = next.spec().level.warns;
    d_level.follow(next.spec().level);
    if (order.restarts_time || next.spec().rewinds != old.spec().rewinds)
        d_run_outs.start_again();
    return next.carry_on(old, order.time, order.restarts_time);
}

bool channel::measures_input() const
{
    const level_spec& level = d_changes.newest().spec().level;
    return level.sets_noise || (level.warns && !input_level().is_held);
}

//! Goes as far as the next start or end of a fade. Returns how many samples that is.
int channel::render_part(const chunk& work)
{
    std::array<cfloat*, most_ports> spare;
    for (int port = 0; port < d_outputs; ++port)
        spare[port] = &d_spare_outputs[port * fade_batch];
    const int most = d_changes.is_fading(work.time) ? std::min(work.count, fade_batch) : work.count;
    return d_changes.render(work.time, most, work.out.data(), spare.data(), d_outputs,
                            [&](realization& each, cfloat* const* out, int count) {
                                chunk part = work;
                                part.count = count;
                                std::copy_n(out, d_outputs, part.out.begin());
                                each.process(part, d_input_power);
                            });
}

void channel::render(chunk work)
{
    while (work.count > 0) {
        work.advance(render_part(work));
        d_time = work.time;
        d_run_outs.note(d_changes.newest().spec(), d_changes.newest().played_at(d_time));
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
    d_changes.retract(d_time, latency);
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

//! The next change may have the input measured, so no input is taken past the place where it comes.
int channel::inputs_until_change(int wanted)
{
    const int outputs = resamples() ? int(wanted * (1 + d_clock_offset)) + resampled_lead : wanted;
    const int free =
        d_changes.take_due(d_time, outputs, [this](auto&... both) { return carry_on(both...); });
    if (free == outputs)
        return wanted;
    return resamples() ? std::clamp(inputs_for(free - 1), 1, wanted) : free;
}

int channel::process(const cfloat* const* in, cfloat* const* out, int count)
{
    [[maybe_unused]] const flush_denormals scope;
    const int batch = d_resamplers.empty() ? chunk::longest : clock_resampler::longest_input;
    int made = 0;
    for (int done = 0, taken = 0; done < count; done += taken) {
        taken = inputs_until_change(std::min(batch, count - done));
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
        d_input_log.add(d_inputs_taken, in, done, taken);
        d_output_log.add(work.time, out, made, work.count);
        d_inputs_taken += taken;
        made += work.count;
    }
    d_changes.rest_at(d_time);
    return made;
}

void channel::true_gains(int64_t sample, cfloat* gains, int count)
{
    d_changes.newest().true_gains(d_first_sample + sample, gains, count);
}

void channel::true_delays(int64_t sample, double* delays)
{
    d_changes.newest().true_delays(d_first_sample + sample, delays);
}

} // namespace gr::chanlab::dsp
