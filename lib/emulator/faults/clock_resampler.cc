#include "emulator/faults/clock_resampler.h"
#include "core/kernels.h"

namespace gr::chanlab::dsp {

namespace {
constexpr double slip_per_segment = 0.02; // blending two delays this far apart is good to -73 dB
} // namespace

clock_resampler::clock_resampler(double offset)
    : d_offset(offset),
      d_segment(int(std::clamp(slip_per_segment / std::abs(offset), 1.0, 1024.0))),
      d_input(4 * lookahead, d_segment + 2 * lookahead, 2 * lookahead),
      d_output(longest_input + longest_input / 64), d_before(d_segment)
{
}

int64_t clock_resampler::outputs_after(int64_t inputs) const
{
    inputs = std::max<int64_t>(0, inputs - lookahead);
    return inputs + int64_t(std::floor(double(inputs) * d_offset));
}

int clock_resampler::inputs_for(int room) const
{
    int count = room;
    while (outputs_after(d_inputs + count) - d_outputs > room)
        --count;
    return count;
}

int clock_resampler::process(const cfloat* in, int count)
{
    d_input.push(in, count);
    const int made = int(outputs_after(d_inputs + count) - d_outputs);
    for (int done = 0, n = 0; done < made; done += n) {
        const int64_t now = d_outputs + done, knot = floor_to_multiple(now, d_segment);
        n = int(std::min<int64_t>(made - done, knot + d_segment - now));
        const auto read = [&](int64_t as_at, cfloat* into) {
            const double slip = double(as_at) * d_offset / (1 + d_offset);
            const double position = double(now - d_inputs) - slip, whole = std::floor(position);
            const cfloat* window = d_input.window(int(whole) - lookahead, n + 2 * lookahead);
            interpolate(window + lookahead, position - whole, into, n);
        };
        cfloat* out = &d_output[done];
        read(knot, d_before.data());
        read(knot + d_segment, out);
        kernels().blend(d_before.data(), out, float(now - knot) / d_segment, 1.0f / d_segment, out,
                        n);
    }
    d_inputs += count;
    d_outputs += made;
    return made;
}

} // namespace gr::chanlab::dsp
