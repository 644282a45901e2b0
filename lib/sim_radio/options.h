#pragma once

#include "sim_radio/models.h"

namespace gr::chanlab::sim {

//! How much a radio queues, unless its model says.
constexpr double usual_queue_s = 0.1;

//! The device's arguments. docs/radios.md lists them.
struct options {
    explicit options(const SoapySDR::Kwargs& arguments);

    const model* kind;
    std::string rx_air, tx_air;
    double cfo_hz, clock_ppm, noise_db, dc_db, own_dc_db;
    double linewidth_hz, carrier_drift_hz_s, iq_gain_db, iq_phase_deg, saturation_db;
    int adc_bits;
    double overflow_every_s, overflow_samples;
    double silent_after_s, vanish_after_s;
    double tx_lead_s, rate_step_hz;
    bool agc_is_stuck, has_reference, has_virtual_clock;
};

} // namespace gr::chanlab::sim
