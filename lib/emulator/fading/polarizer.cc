#include "emulator/fading/polarizer.h"

namespace gr::chanlab::dsp {

polarizer::end::end(std::vector<float> slants, int ports, drift turn)
    : slants(std::move(slants)), ports(ports), turn(std::move(turn)), fields(this->slants.size())
{
}

void polarizer::end::set_time(int64_t time)
{
    const float angle = turn.at(time);
    for (size_t i = 0; i < slants.size(); ++i)
        fields[i] = {std::cos(slants[i] + angle), std::sin(slants[i] + angle)};
}

polarizer::polarizer(const polarization_spec& spec, const channel_spec& channel,
                     process_tools& tools)
    : d_input(spec.input_slants, channel.line_inputs(), drift(spec.input_turn, tools)),
      d_output(spec.output_slants, channel.line_outputs(), drift(spec.output_turn, tools)),
      d_log_cross(spec.log_cross_amplitude, tools)
{
}

void polarizer::set_time(int64_t time)
{
    d_input.set_time(time);
    d_output.set_time(time);
    d_cross = d_log_cross.exp_at(time);
}

void polarizer::project(const cfloat* rays, cfloat* links) const
{
    const int in_slants = int(d_input.slants.size()), out_slants = int(d_output.slants.size());
    const int row = 2 * d_input.ports / in_slants;
    for (int out = 0; out < d_output.ports; ++out) {
        for (int in = 0; in < d_input.ports; ++in) {
            const cfloat* matrix = rays + 2 * (out / out_slants * row + in / in_slants);
            const auto &a = d_output.fields[out % out_slants], &b = d_input.fields[in % in_slants];
            *links++ = a[0] * b[0] * matrix[0] + a[1] * b[1] * matrix[row + 1] +
                       d_cross * (a[0] * b[1] * matrix[1] + a[1] * b[0] * matrix[row]);
        }
    }
}

void polarizer::carry_on(const polarizer& old, handover when)
{
    d_input.turn.carry_on(old.d_input.turn, when);
    d_output.turn.carry_on(old.d_output.turn, when);
    d_log_cross.carry_on(old.d_log_cross, when);
}

} // namespace gr::chanlab::dsp
