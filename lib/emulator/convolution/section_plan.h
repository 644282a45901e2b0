#pragma once

#include <gnuradio/chanlab/channel_spec.h>

namespace gr::chanlab::dsp {

//! A chord across this many cycles of a tone is off by -66 dB rms.
constexpr double cycles_per_knot = 0.0118;
//! A quadratic B-spline misses a tone by 1.43 times the cube of the cycles per knot: -66 dB here.
constexpr double cycles_per_parabola = 0.07;

//! How the gains run from one knot to the next.
enum class knot_join {
    chords,       //!< straight through the true gains
    fitted_lines, //!< straight, with knots a little off the true gains so that the lines lie closer
    parabolas,    //!< a fitted quadratic B-spline, which needs a quarter as many knots
};

//! How many knots the gain of one sample depends on.
constexpr int knots_per_sample(knot_join join) { return join == knot_join::parabolas ? 3 : 2; }

struct planned_section {
    std::vector<int> paths;
    int oldest;        //!< the longest tap delay
    int span;          //!< taps from the newest to the oldest
    int fft_size;      //!< 0 for one path in direct form
    int block;         //!< outputs from one transform
    bool ramps_inputs; //!< see ramped_section.cc
};

struct section_plan {
    static constexpr int largest_fft = 4096;

    std::vector<planned_section> sections;
    int knot_spacing;
    knot_join join;
    //! Above 1, so many straight pieces follow each parabola. Their responses are interpolated in
    //! frequency, which with many links costs less than synthesizing each.
    int pieces;
};

//! Such a line needs chords. Fitting needs evenly spaced knots, and a curve adds its own corners.
bool has_curves(const line_spec& line, const channel_spec& channel);

bool allows_parabolas(const line_spec& line);

//! Roughly nanoseconds, for a transform of that size.
double transform_per_point(int size);

/*!
 * The cheapest split of the paths into direct and FFT sections. The costs are constants,
 * never timings, so that every machine puts the knots in the same places.
 */
section_plan plan_sections(const line_spec& line, const channel_spec& channel);

} // namespace gr::chanlab::dsp
