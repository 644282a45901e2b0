#include "emulator/network/shared_link.h"
#include <numeric>

namespace gr::chanlab::dsp {

namespace {

planned_section whole_line(const line_spec& line, const network_plan& plan)
{
    std::vector<int> paths(line.paths.size());
    std::iota(paths.begin(), paths.end(), 0);
    return {paths, plan.oldest_tap(), plan.oldest_tap() + 1, plan.fft_size, plan.block(), false};
}

} // namespace

// The responses are held as one column, which keeps each a plain spectrum.
shared_link::shared_link(const channel_spec& spec, const link_plan& own, const network_plan& plan,
                         const fft& transform, size_t all_rays)
    : d_inputs(spec.inputs), d_piece_samples(own.piece_samples), d_stride(transform.stride()),
      d_knot_plan{{}, own.pieces * own.piece_samples, own.join, own.pieces},
      d_tools(spec.seed, all_rays), d_gains(spec.lines.front(), spec, d_tools),
      d_knots(d_gains, d_knot_plan, 0), d_section(whole_line(spec.lines.front(), plan)),
      d_responses(d_section, d_knot_plan, transform, 1, spec.inputs * spec.outputs)
{
}

void shared_link::move_to_piece_at(int64_t time, cfloat* scratch)
{
    const int64_t knot_time = floor_to_multiple(time, d_knot_plan.knot_spacing);
    if (d_piece_start < knot_time || d_piece_start >= knot_time + d_knot_plan.knot_spacing) {
        d_knots.cover(d_gains, time, 1);
        d_responses.move_to(d_knots, 0, scratch);
    }
    d_piece_start = floor_to_multiple(time, d_piece_samples);
    if (d_knot_plan.pieces > 1)
        d_responses.move_to_piece(int(d_piece_start - knot_time) / d_piece_samples);
    d_before = d_responses[0].entry(0);
    d_after = d_responses[1].entry(0);
}

} // namespace gr::chanlab::dsp
