#pragma once

#include "emulator/convolution/filter_matrix.h"
#include "emulator/convolution/tap_synthesizer.h"

namespace gr::chanlab::dsp {

//! A section's responses around the samples in hand. It keeps those that are still of use.
class knot_responses
{
public:
    //! The section and the transform must outlive it.
    knot_responses(const planned_section& section, const section_plan& plan, const fft& transform,
                   int inputs, int outputs);

    //! Makes the responses of the interval that starts at `knot`. It needs two transforms of room.
    void move_to(const knots& grid, int knot, cfloat* scratch);

    //! Interpolates those at the ends of one straight piece of that interval.
    void move_to_piece(int piece);

    //! How many a sample's output is blended from: 1 if nothing changes, 2 or 3.
    int count() const { return d_count; }

    const filter_matrix& operator[](int index) const
    {
        return *(d_piece_ends.empty() ? d_at_knots : d_piece_ends)[index];
    }

private:
    struct response : filter_matrix {
        using filter_matrix::filter_matrix;
        int64_t time = INT64_MIN;
    };
    using responses = std::vector<std::unique_ptr<response>>;

    static void keep_in_order(responses& held, int64_t time, int place);

    const planned_section& d_section;
    int d_pieces, d_piece_samples, d_inputs, d_count = 0, d_whole_delay = 0;
    tap_synthesizer d_synthesizer;
    responses d_at_knots, d_piece_ends;
};

} // namespace gr::chanlab::dsp
