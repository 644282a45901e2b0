#pragma once

#include "sim_radio/air.h"
#include "sim_radio/options.h"
#include <memory>

namespace gr::chanlab::sim {

constexpr int longest_transfer = 1 << 15, margin = 96;

void sleep_s(double seconds);
double buffer_samples(double rate);
void clip(cfloat* samples, int count, float gain);

//! What can be set on one direction while it streams.
struct tuning {
    std::atomic<double> rate = 1e6, frequency = 1e9, gain_db = 0;
};

class stream
{
public:
    stream(const options& settings, const tuning& tuned, const std::string& air_name, int channels);

    void activate() { d_start_s = now_s(); }
    double start_s() const { return d_start_s; }

protected:
    //! An error code if the device plays dead by now, else 0.
    int simulated_failure(double timeout_s) const;
    float gain() const { return float(std::pow(10, d_tuning.gain_db / 20)); }

    const options& d_options;
    const tuning& d_tuning;
    std::vector<std::unique_ptr<air>> d_airs;
    std::atomic<double> d_start_s = 0;
    int64_t d_count = 0;
    dsp::samples d_scratch;
};

} // namespace gr::chanlab::sim
