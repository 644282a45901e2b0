#pragma once

#include "core/oscillator.h"
#include "emulator/convolution/section.h"

namespace gr::chanlab::dsp {

//! A time-varying tapped delay line. The specs must outlive it.
class delay_line
{
public:
    delay_line(const line_spec& line, const section_plan& plan, const channel_spec& channel,
               process_tools& tools);

    path_gains& gains() { return d_gains; }
    const path_gains& gains() const { return d_gains; }

    //! `spare` is room for the outputs of a tile, if the line has a common Doppler shift.
    void add_to(tile work, cfloat* spare);

private:
    void add_sections(tile work);
    void add_shifted(const tile& work, cfloat* spare);

    const line_spec& d_line;
    path_gains d_gains;
    bulk_delay d_bulk;
    double d_common_frequency;
    knots d_knots;
    std::vector<std::unique_ptr<section>> d_sections;
    std::optional<oscillator> d_common_shift;
};

} // namespace gr::chanlab::dsp
