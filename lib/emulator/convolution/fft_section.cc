#include "emulator/convolution/section.h"

namespace gr::chanlab::dsp {

fft_section::fft_section(const planned_section& plan, int inputs, int outputs)
    : d_plan(plan), d_delays(plan.paths.size(), {0.0, fractional_delay(0)}), d_fft(plan.fft_size),
      d_input_spectra(d_fft.make_spectra(inputs))
{
    d_before.spectra = d_after.spectra = d_fft.make_spectra(inputs * outputs);
}

void fft_section::fold(const chunk& work, const knots& grid, int knot, response& into)
{
    for (size_t i = 0; i < d_delays.size(); ++i)
        if (const double now = grid.delay(knot, d_plan.paths[i]); now != d_delays[i].first)
            d_delays[i] = {now, fractional_delay(now)};

    // Taps lie oldest first, so that a correlation puts the good outputs at the front.
    const int size = d_fft.size();
    cfloat* taps = work.scratch;
    for (int link = 0; link < work.inputs * work.outputs; ++link) {
        std::fill_n(taps, d_fft.padded(d_plan.span), cfloat(0));
        for (size_t i = 0; i < d_delays.size(); ++i) {
            const fractional_delay& delay = d_delays[i].second;
            const cfloat gain = std::conj(grid.gains(knot, d_plan.paths[i])[link]) / float(size);
            cfloat* first = taps + d_plan.oldest - delay.oldest;
            for (int k = 0; k < delay.tap_count; ++k)
                first[k] += gain * delay.taps[k];
        }
        d_fft.forward(taps, &into.spectra[2 * size * link], d_plan.span);
    }
    into.time = grid.time(knot);
}

void fft_section::add_to(const chunk& work, const knots& grid)
{
    const int size = d_fft.size(), block = size - d_plan.span + 1;
    cfloat *before = work.scratch, *spent_input = reinterpret_cast<cfloat*>(d_input_spectra.data());

    const auto blend = work.overwrites ? d_kernels.blend : d_kernels.add_blend;

    work.for_each_interval(grid, [&](int knot, int first, int count, float mix, float step) {
        if (d_after.time == grid.time(knot))
            std::swap(d_before, d_after);
        if (d_before.time != grid.time(knot))
            fold(work, grid, knot, d_before);
        if (d_after.time != grid.time(knot + 1))
            fold(work, grid, knot + 1, d_after);
        const bool changes = d_before.spectra != d_after.spectra;

        for (int done = 0; done < count; done += block) {
            for (int input = 0; input < work.inputs; ++input)
                d_fft.forward(work.window(input, first + done - d_plan.oldest, size),
                              &d_input_spectra[2 * size * input]);
            for (int output = 0; output < work.outputs; ++output) {
                const int row = 2 * size * work.inputs * output;
                // One buffer fewer keeps more of the work in the first-level cache.
                cfloat* after = output + 1 == work.outputs ? spent_input : before + size;
                d_fft.correlate(d_input_spectra.data(), &d_before.spectra[row], before,
                                work.inputs);
                if (changes)
                    d_fft.correlate(d_input_spectra.data(), &d_after.spectra[row], after,
                                    work.inputs);
                blend(before, changes ? after : before, mix + float(done) * step, step,
                      work.out[output] + first + done, std::min(block, count - done));
            }
        }
    });
}

} // namespace gr::chanlab::dsp
