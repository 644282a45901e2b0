#pragma once

#include "sim_radio/air.h"
#include "sim_radio/options.h"
#include <memory>

namespace gr::chanlab::sim {

//! The most samples that are worked on at a time.
constexpr int longest_piece = 1 << 15;

void sleep_s(double seconds);
float amplitude_of(double level_db);

//! Multiplies I and Q, and holds them within full scale.
void clip(cfloat* samples, int count, float gain);

//! What can be set on one direction while it streams.
struct tuning {
    std::atomic<double> rate = 1e6, frequency = 1e9, gain_db = 0, bandwidth = 0;
    std::atomic<bool> agc_is_on = false;
    std::atomic<bool> is_turned_round = false; //!< half duplex, and the other direction streams too
};

class stream
{
public:
    stream(const options& settings, const tuning& tuned, const std::string& air_name, int channels);

    void activate() { d_start_s = host_clock_s(); }
    double start_s() const { return d_start_s; }
    int channels() const { return int(d_airs.size()); }

protected:
    //! An error code if the device plays dead by now, else 0.
    int simulated_failure(double timeout_s) const;
    double queue_samples(int transfer) const;

    const options& d_options;
    const model& d_model;
    const tuning& d_tuning;
    std::vector<std::unique_ptr<air>> d_airs;
    std::atomic<double> d_start_s = 0;
    std::atomic<int64_t> d_count = 0;
};

} // namespace gr::chanlab::sim
