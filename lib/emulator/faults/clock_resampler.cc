#include "emulator/faults/clock_resampler.h"
#include "core/kernels.h"

namespace gr::chanlab::dsp {

namespace {
constexpr double slip_per_stretch = 0.02; // blending two delays this far apart is good to -73 dB
} // namespace

clock_resampler::clock_resampler(double offset)
    : d_offset(offset),
      d_stretch(int(std::clamp(slip_per_stretch / std::abs(offset), 1.0, 1024.0))),
      d_input(4 * lookahead, longest_input, 0), d_output(2 * longest_input), d_before(d_stretch),
      d_after(d_stretch)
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
    std::fill_n(d_output.data(), made, cfloat(0));
    for (int done = 0, n = 0; done < made; done += n) {
        const int64_t now = d_outputs + done, knot = floor_to_multiple(now, d_stretch);
        n = int(std::min<int64_t>(made - done, knot + d_stretch - now));
        const auto read = [&](int64_t as_at, samples& into) {
            const double slip = double(as_at) * d_offset / (1 + d_offset);
            interpolate(d_input.newest(), double(now - d_inputs) - slip, into.data(), n);
        };
        read(knot, d_before);
        read(knot + d_stretch, d_after);
        kernels().add_blend(d_before.data(), d_after.data(), float(now - knot) / d_stretch,
                            1.0f / d_stretch, &d_output[done], n);
    }
    d_inputs += count;
    d_outputs += made;
    return made;
}

} // namespace gr::chanlab::dsp
