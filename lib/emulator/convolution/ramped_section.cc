// Between two knots tap k is h[k] + u(t) d[k], where u(t) rises from 0 to 1 by s each sample. As
// u(t) = u(t + k) - k s, the output is
//
//     y(t) = sum of (h[k] - k s d[k]) x(t + k)  +  sum of d[k] u(t + k) x(t + k).
//
// Both sums have fixed taps. So each input is transformed twice, plain and ramped, and each output
// only once.

#include "emulator/convolution/filter_matrix.h"
#include "emulator/convolution/section.h"
#include "emulator/convolution/tap_synthesizer.h"

namespace gr::chanlab::dsp {

namespace {

class ramped_section : public section
{
public:
    ramped_section(const planned_section& plan, int inputs, int outputs)
        : d_plan(plan), d_fft(plan.fft_size), d_synthesizer(d_plan, d_fft),
          d_input_spectra(d_fft.make_spectra(2 * inputs)), d_responses(d_fft, outputs, 2 * inputs),
          d_filtered(d_fft, outputs, 2 * inputs, 1)
    {
    }

    void add_to(const tile& work, const knots& grid) override
    {
        work.for_each_interval(grid, [&](const interval& part) {
            if (d_synthesized_time != grid.time(part.knot))
                synthesize(work, grid, part);
            for (int done = 0; done < part.count; done += d_plan.block)
                add_block(work, part, done);
        });
    }

private:
    void synthesize(const tile& work, const knots& grid, const interval& part)
    {
        cfloat *plain = work.scratch, *change = plain + d_synthesizer.room();
        for (int link = 0; link < grid.links(); ++link) {
            d_synthesizer.synthesize(grid, part.knot, link, plain);
            d_synthesizer.synthesize(grid, part.knot + 1, link, change);
            d_kernels.add_ramped(plain, -1, 0, change, d_plan.span);
            d_kernels.add_ramped(change, 0, -part.step, plain, d_plan.span);
            const int output = link / work.inputs, input = link % work.inputs;
            d_responses.set(output, 2 * input, plain, d_plan.span, d_input_spectra.data());
            d_responses.set(output, 2 * input + 1, change, d_plan.span, d_input_spectra.data());
        }
        d_synthesized_time = grid.time(part.knot);
    }

    void add_block(const tile& work, const interval& part, int done)
    {
        const int size = d_fft.size(), first = part.first + done;
        for (int input = 0; input < work.inputs; ++input) {
            const cfloat* window = work.window(input, first - d_plan.oldest, size);
            d_fft.forward(window, &d_input_spectra[2 * input * d_fft.stride()]);
            d_fft.forward_ramped(window, part.mix_at(done), part.step,
                                 &d_input_spectra[(2 * input + 1) * d_fft.stride()]);
        }
        d_filtered.apply(d_responses, d_input_spectra, 1);

        const int count = std::min(d_plan.block, part.count - done);
        for (int output = 0; output < work.outputs; ++output)
            work.add_block(output, first, count, size,
                           [&](cfloat* room) { d_filtered.output(0, output, room); });
    }

    const kernel_table& d_kernels = kernels();
    const planned_section d_plan;
    fft d_fft;
    tap_synthesizer d_synthesizer;
    reals d_input_spectra;
    filter_matrix d_responses;
    filtered_blocks d_filtered;
    int64_t d_synthesized_time = INT64_MIN;
};

} // namespace

std::unique_ptr<section> make_ramped_section(const planned_section& plan, int inputs, int outputs)
{
    return std::make_unique<ramped_section>(plan, inputs, outputs);
}

} // namespace gr::chanlab::dsp
