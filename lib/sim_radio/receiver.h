#pragma once

#include "core/gaussian.h"
#include "core/oscillator.h"
#include "sim_radio/stream.h"

namespace gr::chanlab::sim {

//! Gives samples as their time comes, and drops those that are not fetched soon enough.
class receiver : public stream
{
public:
    receiver(const options& settings, const tuning& tuned, int channels);
    int read(void* const* buffers, int room, long long& time_ns, double timeout_s);

    std::atomic<int64_t> overflows = 0, lost_samples = 0;

private:
    int64_t due() const;
    int overflow(int64_t lost);
    void render(int channel, cfloat* out, int count);

    dsp::oscillator d_oscillator;
    dsp::gaussian_reader d_noise;
    int64_t d_injected = 0;
};

} // namespace gr::chanlab::sim
