#pragma once

#include "emulator/convolution/knot_responses.h"
#include "emulator/network/network_plan.h"

namespace gr::chanlab::dsp {

//! A link's responses at both ends of the piece in hand. The spec and `transform` must outlive it.
class shared_link
{
public:
    //! `all_rays` are those of the whole network, which share the memory for fading.
    shared_link(const channel_spec& spec, const link_plan& own, const network_plan& plan,
                const fft& transform, size_t all_rays);
    shared_link(const shared_link&) = delete;

    path_gains& gains() { return d_gains; }
    int inputs() const { return d_inputs; }
    int piece_samples() const { return d_piece_samples; }

    //! It needs room for two transforms.
    void move_to(int64_t time, cfloat* scratch)
    {
        if (time < d_piece_start || time >= d_piece_start + d_piece_samples)
            move_to_piece_at(time, scratch);
    }

    int64_t piece_end() const { return d_piece_start + d_piece_samples; }
    float mix_at(int64_t time) const
    {
        return float(time - d_piece_start) / float(d_piece_samples);
    }

    //! Writes a term for each input, and returns their end. The inputs' spectra lie `apart`.
    product_term* write_terms(const float* spectra, size_t apart, int output,
                              product_term* terms) const
    {
        for (int input = 0; input < d_inputs; ++input) {
            const size_t place = (output * d_inputs + input) * d_stride;
            *terms++ = {spectra + input * apart, d_before + place, d_after + place};
        }
        return terms;
    }

private:
    void move_to_piece_at(int64_t time, cfloat* scratch);

    int d_inputs, d_piece_samples;
    size_t d_stride;
    int64_t d_piece_start = -never;
    const float *d_before = nullptr, *d_after = nullptr;
    section_plan d_knot_plan;
    process_tools d_tools;
    path_gains d_gains;
    knots d_knots;
    planned_section d_section;
    knot_responses d_responses;
};

} // namespace gr::chanlab::dsp
