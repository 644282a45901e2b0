#include "emulator/convolution/section.h"

namespace gr::chanlab::dsp {

direct_section::direct_section(const line_spec& line, int path)
    : d_path(path), d_slides(!line.paths[path].extra_delay.times.empty()),
      d_delay(line.paths[path].delay)
{
}

const cfloat* direct_section::delayed(const cfloat* in, const fractional_delay& delay, int count,
                                      cfloat* scratch) const
{
    if (delay.tap_count == 1)
        return in - delay.oldest;
    d_kernels.fir(in - delay.oldest, delay.taps.data(), delay.tap_count, scratch, count);
    return scratch;
}

void direct_section::add_fixed(const chunk& work, const knots& grid, int input)
{
    const cfloat* signal = delayed(work.in[input], d_delay, work.count, work.scratch);
    work.for_each_interval(grid, [&](int knot, int first, int count, float mix, float step) {
        for (int output = 0; output < work.outputs; ++output) {
            const int link = output * work.inputs + input;
            const cfloat before = grid.gains(knot, d_path)[link];
            const cfloat change = grid.gains(knot + 1, d_path)[link] - before;
            cfloat* out = work.out[output] + first;
            if (count == 1)
                *out += (before + mix * change) * signal[first];
            else
                d_kernels.add_ramped(signal + first, before + mix * change, step * change, out,
                                     count);
        }
    });
}

void direct_section::add_sliding(const chunk& work, const knots& grid, int input)
{
    work.for_each_interval(grid, [&](int knot, int first, int count, float mix, float step) {
        for (const int end : {0, 1}) {
            const fractional_delay delay(grid.delay(knot + end, d_path));
            const cfloat* signal = delayed(work.in[input] + first, delay, count, work.scratch);
            for (int output = 0; output < work.outputs; ++output) {
                const cfloat gain = grid.gains(knot + end, d_path)[output * work.inputs + input];
                d_kernels.add_ramped(signal, gain * (end ? mix : 1 - mix),
                                     gain * (end ? step : -step), work.out[output] + first, count);
            }
        }
    });
}

void direct_section::add_to(const chunk& work, const knots& grid)
{
    for (int input = 0; input < work.inputs; ++input)
        d_slides ? add_sliding(work, grid, input) : add_fixed(work, grid, input);
}

} // namespace gr::chanlab::dsp
