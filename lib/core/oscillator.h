#pragma once

#include "core/kernels.h"
#include <algorithm>

namespace gr::chanlab::dsp {

//! Shifts a signal in frequency. Its phase is set afresh every few samples, so it never drifts.
class oscillator
{
public:
    explicit oscillator(double frequency = 0) : d_table(segment, 1) { set_frequency(frequency); }

    void set_frequency(double frequency)
    {
        if (frequency == d_frequency)
            return;
        // A tracker nudges the frequency in every period, by far less than a table would show.
        if (std::abs(frequency - d_table_frequency) * segment < 1e-6)
            set_segment_turn(frequency);
        else
            set_exact_frequency(frequency);
    }

    //! What it then gives does not depend on the frequencies that it had before.
    void set_exact_frequency(double frequency)
    {
        set_segment_turn(frequency);
        d_table_frequency = frequency;
        for (int known = 1; known < segment; known *= 2)
            d_kernels.multiply(d_table.data(), d_ones.data(), phasor(frequency * known),
                               &d_table[known], known);
    }

    //! `phase`, in cycles, is that of the first sample.
    void mix(const cfloat* in, double phase, cfloat* out, int count) const
    {
        cdouble start = std::polar(1.0, two_pi * (phase - std::nearbyint(phase)));
        for (int done = 0; done < count; done += segment, start *= d_segment_turn)
            d_kernels.multiply(in + done, d_table.data(), cfloat(start), out + done,
                               std::min(segment, count - done));
    }

private:
    static constexpr int segment = 256;

    void set_segment_turn(double frequency)
    {
        d_frequency = frequency;
        d_segment_turn = std::polar(1.0, two_pi * frequency * segment);
    }

    const kernel_table& d_kernels = kernels();
    double d_frequency = 0, d_table_frequency = 0;
    cdouble d_segment_turn = 1;
    samples d_table, d_ones = samples(segment, 1);
};

} // namespace gr::chanlab::dsp
