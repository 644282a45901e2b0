#pragma once

#include "core/types.h"
#include <array>

namespace gr::chanlab::dsp {

constexpr int most_ports = 8;

//! The caller's samples in hand. The outputs must not overlap the inputs.
struct chunk {
    static constexpr int longest = 1 << 18;

    std::array<const cfloat*, most_ports> in;
    std::array<cfloat*, most_ports> out;
    int inputs, outputs;
    int64_t time;
    int count;

    void advance(int samples)
    {
        for (int port = 0; port < inputs; ++port)
            in[port] += samples;
        for (int port = 0; port < outputs; ++port)
            out[port] += samples;
        time += samples;
        count -= samples;
    }
};

} // namespace gr::chanlab::dsp
