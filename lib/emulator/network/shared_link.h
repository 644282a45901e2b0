#pragma once

#include "emulator/convolution/tap_folder.h"
#include "emulator/network/network_plan.h"

namespace gr::chanlab::dsp {

//! A link's responses at the knots around the block in hand. The spec and `transform` must outlive
//! it.
class shared_link
{
public:
    //! `all_rays` are those of the whole network, which share the memory for fading.
    shared_link(const channel_spec& spec, int knot_spacing, const network_plan& plan,
                const fft& transform, size_t all_rays);
    shared_link(const shared_link&) = delete;

    path_gains& gains() { return d_gains; }
    int inputs() const { return d_inputs; }
    int knot_spacing() const { return d_spacing; }

    //! It needs room for a transform.
    void move_to(int64_t time, cfloat* scratch)
    {
        if (time < d_knot_time || time >= d_knot_time + d_spacing)
            fold_around(time, scratch);
    }

    mix_range mix_of(int64_t time, int samples) const
    {
        const float step = 1.0f / float(d_spacing), past_knot = float(time - d_knot_time);
        return {past_knot * step, (past_knot + float(samples)) * step};
    }

    //! Writes a term for each input, and returns their end. The inputs' spectra lie in a row.
    product_term* write_terms(const float* spectra, int output, product_term* terms) const
    {
        for (int input = 0; input < d_inputs; ++input) {
            const size_t place = (output * d_inputs + input) * d_fft.stride();
            *terms++ = {spectra + input * d_fft.stride(), &d_before[place], &d_after[place]};
        }
        return terms;
    }

private:
    void fold_around(int64_t time, cfloat* scratch);
    void fold(int knot, reals& responses, cfloat* scratch);

    const fft& d_fft;
    int d_inputs, d_spacing;
    int64_t d_knot_time = -never;
    reals d_before, d_after;
    process_tools d_tools;
    path_gains d_gains;
    knots d_knots;
    planned_section d_section;
    tap_folder d_folder;
};

} // namespace gr::chanlab::dsp
