#pragma once

#include "core/fft.h"
#include "emulator/convolution/knots.h"
#include "emulator/convolution/section_plan.h"

namespace gr::chanlab::dsp {

/*!
 * Makes the paths of a section into one response. Its taps are conjugated, scaled for the
 * transform, and lie oldest first, so that a correlation puts the good outputs at the front.
 */
class tap_synthesizer
{
public:
    tap_synthesizer(const planned_section& plan, const fft& transform);

    //! How many taps synthesize() writes. Those past the section's span are zero.
    int room() const { return d_room; }

    void synthesize(const knots& grid, int knot, int link, cfloat* taps);

    //! Whether any of its paths changes from one knot to another.
    bool differs(const knots& grid, int knot, int other) const;

private:
    void place(size_t index, double delay);

    const planned_section& d_plan;
    int d_room;
    std::vector<double> d_delays;
    std::vector<placed_taps> d_placed;
    samples d_gains;
};

} // namespace gr::chanlab::dsp
