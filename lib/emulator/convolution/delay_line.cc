#include "emulator/convolution/delay_line.h"

namespace gr::chanlab::dsp {

delay_line::delay_line(const line_spec& line, const section_plan& plan, const channel_spec& channel,
                       process_tools& tools)
    : d_line(line), d_gains(line, channel, tools), d_bulk(channel.common_delay),
      d_common_frequency(channel.is_frozen ? 0 : line.common_frequency),
      d_knots(d_gains, plan, d_common_frequency)
{
    for (const auto& part : plan.sections) {
        if (!part.fft_size)
            d_sections.push_back(make_direct_section(line, part.paths.front(), d_bulk.rest()));
        else if (part.ramps_inputs)
            d_sections.push_back(make_ramped_section(part, channel.inputs, channel.outputs));
        else
            d_sections.push_back(make_blended_section(part, plan, channel.inputs, channel.outputs));
    }
    if (d_common_frequency != 0)
        d_common_shift.emplace(d_common_frequency);
}

void delay_line::add_sections(tile work)
{
    for (const auto& part : d_sections) {
        part->add_to(work, d_knots);
        work.overwrites = false;
    }
}

void delay_line::add_shifted(const tile& work, cfloat* spare)
{
    // What other lines have put in the outputs must not be turned.
    tile own = work;
    own.overwrites = true;
    for (int port = 0; port < work.outputs && !work.overwrites; ++port)
        own.out[port] = spare + port * work.count;
    add_sections(own);
    const double phase = d_common_frequency * double(work.time);
    for (int port = 0; port < work.outputs; ++port) {
        d_common_shift->mix(own.out[port], phase, own.out[port], work.count);
        if (!work.overwrites)
            kernels().add_ramped(own.out[port], 1, 0, work.out[port], work.count);
    }
}

void delay_line::add_to(tile work, cfloat* spare)
{
    const fading_clock& clock = d_gains.clock();
    while (work.count > 0) {
        const int64_t now = d_gains.line_time(work.time);
        const auto samples_until = [&](int64_t then) {
            return clock.is_frozen() ? work.count : int(std::min<int64_t>(work.count, then - now));
        };
        tile part = work;
        if (now < d_line.since || now >= d_line.until) {
            const int64_t again = d_line.period ? d_line.since + d_line.period : never;
            part.count = samples_until(now < d_line.since ? d_line.since : again);
            part.clear(part.count);
        } else {
            const int64_t reading = clock.at(work.time);
            const int64_t steady = d_bulk.next_change(reading) - reading;
            part.count = samples_until(std::min(d_line.until, now + steady));
            part.count = d_knots.cover(d_gains, work.time, part.count);
            d_knots.set_whole_delay(d_bulk.whole_at(reading));
            part.place -= d_knots.whole_delay();
            d_common_shift ? add_shifted(part, spare) : add_sections(part);
        }
        work.advance(part.count);
    }
}

} // namespace gr::chanlab::dsp
