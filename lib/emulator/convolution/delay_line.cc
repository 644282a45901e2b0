#include "emulator/convolution/delay_line.h"

namespace gr::chanlab::dsp {

delay_line::delay_line(const line_spec& line, const channel_spec& channel, gaussian_reader& noise)
    : d_line(line), d_plan(plan_sections(line, channel)), d_gains(line, channel, noise),
      d_knots(d_gains, d_plan.knot_spacing, d_plan.fits_knots)
{
    for (const auto& part : d_plan.sections) {
        if (part.fft_size)
            d_sections.push_back(
                std::make_unique<fft_section>(part, channel.inputs, channel.outputs));
        else
            d_sections.push_back(std::make_unique<direct_section>(line, part.paths.front()));
    }
}

void delay_line::add_to(chunk work)
{
    while (work.count > 0) {
        const int64_t now = d_gains.line_time(work.time);
        const auto samples_until = [&](int64_t then) {
            return int(std::min<int64_t>(work.count, then - now));
        };
        if (now < d_line.since) {
            work.advance(samples_until(d_line.since));
        } else if (now >= d_line.until) {
            work.advance(samples_until(d_line.period ? d_line.since + d_line.period : never));
        } else {
            chunk covered = work;
            covered.count = d_knots.cover(d_gains, work.time, samples_until(d_line.until));
            for (const auto& part : d_sections) {
                part->add_to(covered, d_knots);
                covered.overwrites = false;
            }
            work.advance(covered.count);
        }
    }
}

} // namespace gr::chanlab::dsp
