#pragma once

#include "core/gaussian.h"
#include "core/oscillator.h"
#include "sim_radio/air.h"
#include <SoapySDR/Types.hpp>
#include <memory>

namespace gr::chanlab::sim {

//! The device's arguments. docs/radios.md lists them.
struct options {
    explicit options(const SoapySDR::Kwargs& arguments);

    std::string rx_air, tx_air;
    double cfo_hz, clock_ppm, noise_db, dc_db;
    double overflow_every_s, overflow_samples;
    double silent_after_s, vanish_after_s;
    double tx_lead_s, rate_step_hz;
};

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

//! Takes samples a little ahead of their time, and sends silence if they come too late.
class transmitter : public stream
{
public:
    transmitter(const options& settings, const tuning& tuned, int channels);
    int write(const void* const* buffers, int count, double timeout_s);

    int64_t written() const { return d_count; }

    std::atomic<int64_t> underflows = 0;

private:
    int64_t d_next = 0; //!< on the air's clock
};

} // namespace gr::chanlab::sim
