#include "delay_line.h"

namespace gr::chanlab::dsp
{

delay_line::delay_line(const channel_spec& spec) : delay_line(spec, plan_sections(spec))
{
}

delay_line::delay_line(const channel_spec& spec, const section_plan& plan)
    : d_knots(spec, plan.knot_spacing), d_outputs(1),
      d_scratch(2 * std::max(chunk::longest, section_plan::largest_fft))
{
    int past = 0, padding = 0;
    for (const auto& [paths, oldest, span, fft_size] : plan.sections) {
        past = std::max(past, oldest);
        padding = std::max(padding, fft_size);
        if (fft_size)
            d_sections.push_back(
                std::make_unique<fft_section>(spec, paths, oldest, span, fft_size));
        else
            d_sections.push_back(std::make_unique<direct_section>(spec, paths.front()));
    }
    d_inputs.assign(1, history(past, chunk::longest, padding));
}

void delay_line::process(const cfloat* const* in, cfloat* const* out, int64_t time,
                         int count)
{
    for (int done = 0; done < count;) {
        const int n = d_knots.cover(time + done, std::min(count - done, chunk::longest));
        for (size_t port = 0; port < d_inputs.size(); ++port)
            d_inputs[port].push(in[port] + done, n);
        for (size_t port = 0; port < d_outputs.size(); ++port) {
            d_outputs[port] = out[port] + done;
            std::fill_n(d_outputs[port], n, cfloat(0));
        }
        const chunk work{d_knots,     d_inputs, d_outputs.data(),
                         time + done, n,        d_scratch.data()};
        for (const auto& part : d_sections)
            part->add_to(work);
        done += n;
    }
}

} // namespace gr::chanlab::dsp
