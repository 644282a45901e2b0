#include "emulator/network/shared_link.h"
#include <numeric>

namespace gr::chanlab::dsp {

namespace {

section_plan knot_plan(const channel_spec& spec, int spacing)
{
    const bool needs_chords = has_curves(spec.lines.front(), spec);
    return {{}, spacing, needs_chords ? knot_join::chords : knot_join::fitted_lines, 1};
}

planned_section whole_line(const line_spec& line, const network_plan& plan)
{
    std::vector<int> paths(line.paths.size());
    std::iota(paths.begin(), paths.end(), 0);
    return {paths, plan.oldest_tap(), plan.oldest_tap() + 1, plan.fft_size, plan.block(), false};
}

} // namespace

shared_link::shared_link(const channel_spec& spec, int knot_spacing, const network_plan& plan,
                         const fft& transform, size_t all_rays)
    : d_fft(transform), d_inputs(spec.inputs), d_spacing(knot_spacing),
      d_before(transform.make_spectra(spec.inputs * spec.outputs)), d_after(d_before),
      d_tools(spec.seed, all_rays), d_gains(spec.lines.front(), spec, d_tools),
      d_knots(d_gains, knot_plan(spec, knot_spacing), 0),
      d_section(whole_line(spec.lines.front(), plan)), d_folder(d_section, transform)
{
}

void shared_link::fold(int knot, reals& responses, cfloat* scratch)
{
    for (int pair = 0; pair < d_knots.links(); ++pair) {
        d_folder.fold(d_knots, knot, pair, scratch);
        d_fft.forward(scratch, &responses[pair * d_fft.stride()], d_section.span);
    }
}

void shared_link::fold_around(int64_t time, cfloat* scratch)
{
    d_knots.cover(d_gains, time, 1);
    if (d_knots.time(0) == d_knot_time + d_spacing)
        d_before.swap(d_after);
    else
        fold(0, d_before, scratch);
    fold(1, d_after, scratch);
    d_knot_time = d_knots.time(0);
}

} // namespace gr::chanlab::dsp
