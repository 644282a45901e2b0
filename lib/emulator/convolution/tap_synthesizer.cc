#include "emulator/convolution/tap_synthesizer.h"
#include "core/fractional_delay.h"
#include <algorithm>

namespace gr::chanlab::dsp {

static_assert(fractional_delay::length + placed_taps::alignment - 1 <= placed_taps::length);

tap_synthesizer::tap_synthesizer(const planned_section& plan, const fft& transform)
    : d_plan(plan), d_room(transform.padded(plan.span) + placed_taps::length),
      d_delays(plan.paths.size(), NAN), d_placed(plan.paths.size()), d_gains(plan.paths.size())
{
}

void tap_synthesizer::place(size_t index, double delay)
{
    const fractional_delay filter(delay);
    const int first = d_plan.oldest - filter.oldest, lead = first % placed_taps::alignment;
    placed_taps& placed = d_placed[index] = {{}, first - lead};
    for (int k = 0; k < 2 * filter.tap_count; ++k)
        placed.doubled[2 * lead + k] = filter.taps[k / 2] * (1.0f / float(d_plan.fft_size));
    d_delays[index] = delay;
}

void tap_synthesizer::synthesize(const knots& grid, int knot, int link, cfloat* taps)
{
    for (size_t i = 0; i < d_gains.size(); ++i) {
        if (const double delay = grid.delay(knot, d_plan.paths[i]); delay != d_delays[i])
            place(i, delay);
        d_gains[i] = std::conj(grid.gains(knot, d_plan.paths[i])[link]);
    }
    std::fill_n(taps, d_room, cfloat(0));
    kernels().add_taps(d_placed.data(), d_gains.data(), int(d_gains.size()), taps);
}

bool tap_synthesizer::differs(const knots& grid, int knot, int other) const
{
    return std::any_of(d_plan.paths.begin(), d_plan.paths.end(), [&](int path) {
        const cfloat* gains = grid.gains(knot, path);
        return grid.delay(knot, path) != grid.delay(other, path) ||
               !std::equal(gains, gains + grid.links(), grid.gains(other, path));
    });
}

} // namespace gr::chanlab::dsp
