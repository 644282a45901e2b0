#pragma once

#include <chrono>

namespace gr::chanlab::dsp {

//! Seconds on this computer's steady clock, which all processes share.
inline double host_clock_s()
{
    using namespace std::chrono;
    return duration<double>(steady_clock::now().time_since_epoch()).count();
}

} // namespace gr::chanlab::dsp
