#pragma once

#include <SoapySDR/Types.hpp>

namespace gr::chanlab::sim {

constexpr double buffer_s = 0.1;

//! The device's arguments. docs/radios.md lists them.
struct options {
    explicit options(const SoapySDR::Kwargs& arguments);

    std::string rx_air, tx_air;
    double cfo_hz, clock_ppm, noise_db, dc_db;
    double overflow_every_s, overflow_samples;
    double silent_after_s, vanish_after_s;
    double tx_lead_s, rate_step_hz;
};

} // namespace gr::chanlab::sim
