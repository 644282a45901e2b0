#pragma once

#include "section.h"
#include "section_plan.h"

namespace gr::chanlab::dsp
{

//! The time-varying tapped delay line.
class delay_line
{
public:
    explicit delay_line(const channel_spec& spec);

    //! `time` is that of the first output, and each call carries on from the last.
    void process(const cfloat* const* in, cfloat* const* out, int64_t time, int count);

private:
    delay_line(const channel_spec& spec, const section_plan& plan);

    knots d_knots;
    std::vector<history> d_inputs;
    std::vector<cfloat*> d_outputs;
    std::vector<std::unique_ptr<section>> d_sections;
    samples d_scratch;
};

} // namespace gr::chanlab::dsp
