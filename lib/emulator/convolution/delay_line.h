#pragma once

#include "emulator/convolution/section.h"

namespace gr::chanlab::dsp {

//! A time-varying tapped delay line. The specs must outlive it.
class delay_line
{
public:
    delay_line(const line_spec& line, const channel_spec& channel, gaussian_reader& noise);

    const section_plan& plan() const { return d_plan; }
    path_gains& gains() { return d_gains; }

    void add_to(chunk work);
    void carry_on(const delay_line& old, handover when) { d_gains.carry_on(old.d_gains, when); }

private:
    const line_spec& d_line;
    section_plan d_plan;
    path_gains d_gains;
    knots d_knots;
    std::vector<std::unique_ptr<section>> d_sections;
};

} // namespace gr::chanlab::dsp
