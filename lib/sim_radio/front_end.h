#pragma once

#include "core/gaussian.h"
#include "core/oscillator.h"
#include "emulator/faults/phase_wander.h"
#include "sim_radio/stream.h"

namespace gr::chanlab::sim {

//! One channel of a receiver, from the air to the converter. Only its AGC has a memory.
class front_end
{
public:
    front_end(const options& settings, const tuning& tuned, const air& heard, int channel);

    //! Samples from number `first` on, of a stream that began at `start_s`.
    void render(double start_s, int64_t first, cfloat* out, int count);

private:
    void sample_air(double start_s, int64_t first, cfloat* out, int count);
    void sample_other_rate(int64_t whole, double fraction, double ratio, cfloat* out, int count);
    void mix_down(int64_t first, cfloat* values, int count);
    void apply_gain(cfloat* values, int count);

    const options& d_options;
    const tuning& d_tuning;
    const air& d_air;
    const uint64_t d_channel;
    dsp::oscillator d_oscillator;
    dsp::phase_wander d_wander;
    dsp::gaussian_reader d_noise;
    dsp::samples d_heard, d_narrowed, d_unfiltered;

    std::vector<float> d_filter, d_against_aliases;
    double d_filter_width = -1, d_alias_ratio = 0;
    double d_agc_power = 1;
};

} // namespace gr::chanlab::sim
