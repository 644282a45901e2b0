#pragma once

#include <gnuradio/chanlab/channel_spec.h>

namespace gr::chanlab::dsp {

struct planned_section {
    std::vector<int> paths;
    int oldest;   //!< the longest tap delay
    int span;     //!< taps from the newest to the oldest
    int fft_size; //!< 0 for one path in direct form
};

struct section_plan {
    static constexpr int largest_fft = 4096;

    std::vector<planned_section> sections;
    int knot_spacing;
    bool fits_knots;
};

/*!
 * The cheapest split of the paths into direct and FFT sections. The costs are constants,
 * never timings, so that every machine puts the knots in the same places.
 */
section_plan plan_sections(const line_spec& line, const channel_spec& channel);

} // namespace gr::chanlab::dsp
