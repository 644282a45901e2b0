#pragma once

#include "types.h"

namespace gr::chanlab::dsp {

//! The impulse response measured over one period.
struct snapshot {
    explicit snapshot(int length) : response(length), power(length) {}

    float peak_power() const { return power[peak]; }

    samples response;
    reals power;
    double start = 0;       //!< where the period starts in the input
    int peak = 0;           //!< the strongest tap
    float floor = 0;        //!< mean power of the empty taps
    bool whole = false;     //!< the probe fills the period
    bool after_gap = false; //!< the probe's timing broke just before
};

} // namespace gr::chanlab::dsp
