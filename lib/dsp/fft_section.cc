#include "section.h"

namespace gr::chanlab::dsp
{

fft_section::fft_section(const channel_spec& spec, std::vector<int> paths, int oldest,
                         int span, int fft_size)
    : d_paths(std::move(paths)), d_oldest(oldest), d_span(span), d_fft(fft_size),
      d_input_spectra(d_fft.make_spectra())
{
    d_before.spectra = d_after.spectra = d_fft.make_spectra();
    for (int path : d_paths) {
        d_delays.emplace_back(spec.paths[path].delay);
        d_constant &= spec.paths[path].highest_frequency == 0;
    }
}

void fft_section::fold(const chunk& work, int knot, response& into)
{
    // Taps lie oldest first, so that a correlation puts the good outputs at the front.
    cfloat* taps = work.scratch;
    std::fill_n(taps, d_fft.size(), cfloat(0));
    for (size_t i = 0; i < d_paths.size(); ++i) {
        const fractional_delay& delay = d_delays[i];
        const cfloat gain =
            std::conj(*work.grid.gains(knot, d_paths[i])) / float(d_fft.size());
        for (int k = 0; k < delay.tap_count; ++k)
            taps[d_oldest - delay.oldest + k] += gain * delay.taps[k];
    }
    d_fft.forward(taps, into.spectra.data());
    into.time = work.grid.time(knot);
}

void fft_section::add_to(const chunk& work)
{
    const int block = d_fft.size() - d_span + 1;
    cfloat* before = work.scratch;
    cfloat* after = d_constant ? before : before + d_fft.size();

    work.for_each_interval([&](int knot, int first, int count, float mix, float step) {
        if (d_after.time == work.grid.time(knot))
            std::swap(d_before, d_after);
        if (d_before.time != work.grid.time(knot))
            fold(work, knot, d_before);
        if (d_after.time != work.grid.time(knot + 1))
            fold(work, knot + 1, d_after);

        for (int done = 0; done < count; done += block) {
            d_fft.forward(work.inputs[0].newest() + first + done - d_oldest,
                          d_input_spectra.data());
            d_fft.correlate(d_input_spectra.data(), d_before.spectra.data(), before);
            if (!d_constant)
                d_fft.correlate(d_input_spectra.data(), d_after.spectra.data(), after);
            d_kernels.add_blend(before, after, mix + float(done) * step, step,
                                work.outputs[0] + first + done,
                                std::min(block, count - done));
        }
    });
}

} // namespace gr::chanlab::dsp
