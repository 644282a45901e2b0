#pragma once

#include "core/fractional_delay.h"
#include "emulator/convolution/recent_input.h"

namespace gr::chanlab::dsp {

//! Reads a stream at a slightly different rate: output m is the input at m / (1 + offset).
class clock_resampler
{
public:
    static constexpr int longest_input = 1 << 14;
    //! The output is so many samples short of the input, whatever the offset.
    static constexpr int lookahead = fractional_delay::length / 2 + 2;

    explicit clock_resampler(double offset);

    //! The most input that gives no more than `room` outputs.
    int inputs_for(int room) const;

    //! Returns how many outputs it made, which stay valid until the next call.
    int process(const cfloat* in, int count);
    const cfloat* output() const { return d_output.data(); }

private:
    int64_t outputs_after(int64_t inputs) const;

    double d_offset;
    int d_segment;
    recent_input d_input;
    samples d_output, d_before;
    int64_t d_inputs = 0, d_outputs = 0;
};

} // namespace gr::chanlab::dsp
