#include "emulator/convolution/knot_responses.h"

namespace gr::chanlab::dsp {

knot_responses::knot_responses(const planned_section& section, const section_plan& plan,
                               const fft& transform, int inputs, int outputs)
    : d_section(section), d_pieces(plan.pieces), d_piece_samples(plan.knot_spacing / plan.pieces),
      d_inputs(inputs), d_synthesizer(section, transform)
{
    for (int i = 0; i < knots_per_sample(plan.join); ++i)
        d_at_knots.push_back(std::make_unique<response>(transform, outputs, inputs));
    for (int i = 0; i < 2 && d_pieces > 1; ++i)
        d_piece_ends.push_back(std::make_unique<response>(transform, outputs, inputs));
}

//! Moves the response of `time`, if it is held, to `place`.
void knot_responses::keep_in_order(responses& held, int64_t time, int place)
{
    for (auto& each : held)
        if (each->time == time)
            each.swap(held[place]);
}

void knot_responses::move_to(const knots& grid, int knot, cfloat* scratch)
{
    if (grid.whole_delay() != d_whole_delay) {
        d_whole_delay = grid.whole_delay();
        for (responses* held : {&d_at_knots, &d_piece_ends})
            for (auto& each : *held)
                each->time = INT64_MIN;
    }
    const int count = int(d_at_knots.size());
    for (int i = 0; i < count; ++i)
        keep_in_order(d_at_knots, grid.time(knot + i), i);

    float* spare = reinterpret_cast<float*>(scratch + d_synthesizer.room());
    for (int i = 0; i < count; ++i) {
        response& into = *d_at_knots[i];
        if (into.time == grid.time(knot + i))
            continue;
        for (int link = 0; link < grid.links(); ++link) {
            d_synthesizer.synthesize(grid, knot + i, link, scratch);
            into.set(link / d_inputs, link % d_inputs, scratch, d_section.span, spare);
        }
        into.time = grid.time(knot + i);
    }
    if (count == 2)
        d_count = d_synthesizer.differs(grid, knot, knot + 1) ? 2 : 1;
    else
        d_count = d_pieces > 1 ? 2 : 3;
}

// At a knot the weights are 0 and two halves, so the intervals on both sides give the same bits.
void knot_responses::move_to_piece(int piece)
{
    const auto time_of = [&](int end) { return d_at_knots[0]->time + end * d_piece_samples; };
    for (int i = 0; i < 2; ++i)
        keep_in_order(d_piece_ends, time_of(piece + i), i);
    for (int i = 0; i < 2; ++i) {
        response& into = *d_piece_ends[i];
        if (into.time != time_of(piece + i))
            into.set_between(*d_at_knots[0], *d_at_knots[1], *d_at_knots[2],
                             float(piece + i) / float(d_pieces));
        into.time = time_of(piece + i);
    }
}

} // namespace gr::chanlab::dsp
