#include "emulator/convolution/knot_responses.h"
#include "emulator/convolution/section.h"

namespace gr::chanlab::dsp {

namespace {

constexpr int most_responses = 3;
static_assert(most_responses * spectrum_stride(section_plan::largest_fft) / 2 <= tile::longest);

//! Overlap-save with each of the responses around a sample.
class blended_section : public section
{
public:
    blended_section(const planned_section& part, const section_plan& plan, int inputs, int outputs)
        : d_plan(part), d_pieces(plan.pieces), d_piece_samples(plan.knot_spacing / plan.pieces),
          d_fft(part.fft_size), d_batch(filter_matrix::batch_for(inputs, part.fft_size)),
          d_responses(d_plan, plan, d_fft, inputs, outputs),
          d_input_spectra(d_fft.make_spectra(d_batch * inputs)),
          d_filtered(knots_per_sample(plan.join), filtered_blocks(d_fft, outputs, inputs, d_batch))
    {
    }

    void add_to(const tile& work, const knots& grid) override
    {
        work.for_each_interval(grid, [&](const interval& part) {
            d_responses.move_to(grid, part.knot, work.scratch);
            if (d_pieces == 1)
                add_run(work, part);
            else
                add_pieces(work, part, int(work.time + part.first - grid.time(part.knot)));
        });
    }

private:
    //! The interval's first sample lies `past_knot` after its knot.
    void add_pieces(const tile& work, const interval& whole, int past_knot)
    {
        const float step = 1.0f / float(d_piece_samples);
        for (int done = 0, count = 0; done < whole.count; done += count) {
            const int piece = (past_knot + done) / d_piece_samples;
            const int within = (past_knot + done) % d_piece_samples;
            count = std::min(whole.count - done, d_piece_samples - within);
            d_responses.move_to_piece(piece);
            add_run(work, {whole.knot, whole.first + done, count, float(within) * step, step});
        }
    }

    //! For samples that share their responses.
    void add_run(const tile& work, const interval& run)
    {
        for (int done = 0; done < run.count; done += d_batch * d_plan.block) {
            const int blocks = std::min(d_batch, (run.count - done - 1) / d_plan.block + 1);
            transform_inputs(work, run.first + done, blocks);
            for (int i = 0; i < d_responses.count(); ++i)
                d_filtered[i].apply(d_responses[i], d_input_spectra, blocks);
            for (int block = 0; block < blocks; ++block) {
                const int at = done + block * d_plan.block;
                for (int output = 0; output < work.outputs; ++output) {
                    if (d_batch > 1)
                        fetch_ahead(work, run.first + at, output);
                    blend(work, run, at, block, output);
                }
            }
        }
    }

    //! A CPU cannot follow so many short streams by itself. Each output fetches a share of them.
    void fetch_ahead(const tile& work, int first, int output) const
    {
        const int next = work.place + first + d_batch * d_plan.block;
        for (int input = output; input < work.inputs; input += work.outputs)
            work.in[input].prefetch(next - d_plan.oldest + d_plan.span, d_plan.block);
        prefetch(work.out[output] + first, std::min(d_fft.size(), work.count - first));
    }

    void transform_inputs(const tile& work, int first, int blocks)
    {
        float* spectrum = d_input_spectra.data();
        for (int block = 0; block < blocks; ++block, first += d_plan.block)
            for (int input = 0; input < work.inputs; ++input, spectrum += d_fft.stride())
                d_fft.forward(work.window(input, first - d_plan.oldest, d_fft.size()), spectrum);
    }

    //! Where one response's result for an output waits to be blended.
    cfloat* room_for(const tile& work, int response, int output)
    {
        // The inputs' spectra are spent by the last one, and a buffer fewer spares the cache.
        if (output + 1 == work.outputs && response + 1 == d_responses.count())
            return reinterpret_cast<cfloat*>(d_input_spectra.data());
        return work.scratch + response * d_fft.stride() / 2;
    }

    void blend(const tile& work, const interval& run, int done, int block, int output)
    {
        const int responses = d_responses.count(), size = d_fft.size();
        const int first = run.first + done, count = std::min(d_plan.block, run.count - done);
        if (responses == 1)
            return work.add_block(output, first, count, size,
                                  [&](cfloat* room) { d_filtered[0].output(block, output, room); });

        std::array<cfloat*, most_responses> results;
        for (int i = 0; i < responses; ++i) {
            results[i] = room_for(work, i, output);
            d_filtered[i].output(block, output, results[i],
                                 responses == 2 ? fft::unfinished : size);
        }
        if (responses == 2) {
            work.add_block(output, first, count, size, [&](cfloat* room) {
                d_fft.finish_blended(results[0], results[1], run.mix_at(done), run.step, room);
            });
        } else {
            const auto kernel = work.overwrites ? d_kernels.blend_three : d_kernels.add_blend_three;
            kernel(results.data(), run.mix_at(done), run.step, work.out[output] + first, count);
        }
    }

    const kernel_table& d_kernels = kernels();
    const planned_section d_plan;
    int d_pieces, d_piece_samples;
    fft d_fft;
    int d_batch;
    knot_responses d_responses;
    reals d_input_spectra;
    std::vector<filtered_blocks> d_filtered;
};

} // namespace

std::unique_ptr<section> make_blended_section(const planned_section& part, const section_plan& plan,
                                              int inputs, int outputs)
{
    return std::make_unique<blended_section>(part, plan, inputs, outputs);
}

} // namespace gr::chanlab::dsp
