#pragma once

#include "delay_line.h"

namespace gr::chanlab::dsp
{

//! The whole emulator: the one engine behind the block, the NumPy class and the command.
class channel
{
public:
    static constexpr int latency = fractional_delay::latency;

    explicit channel(const channel_spec& spec);

    void process(const cfloat* const* in, cfloat* const* out, int count);

private:
    void add_noise(cfloat* out, int count);

    delay_line d_line;
    gaussian_reader d_noise;
    float d_noise_amplitude;
    uint64_t d_seed;
    int64_t d_time;
};

} // namespace gr::chanlab::dsp
