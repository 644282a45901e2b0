#include "sim_radio/options.h"
#include <cmath>
#include <stdexcept>

namespace gr::chanlab::sim {

options::options(const SoapySDR::Kwargs& arguments)
{
    std::string known;
    auto unread = arguments;
    const auto text = [&](const std::string& key, const std::string& otherwise) {
        known += " " + key;
        return unread.erase(key) ? arguments.at(key) : otherwise;
    };
    const auto number = [&](const std::string& key, double otherwise, double lowest,
                            double highest) {
        const std::string given = text(key, "");
        char* end = nullptr;
        const double value = std::strtod(given.c_str(), &end);
        if (!given.empty() && (*end || !(value >= lowest && value <= highest)))
            throw std::runtime_error(key + " is " + given + "; give a number from " +
                                     std::to_string(lowest) + " to " + std::to_string(highest));
        return given.empty() ? otherwise : value;
    };
    const auto is_given_as = [&](const std::string& key, const std::string& word) {
        const std::string given = text(key, "");
        if (!given.empty() && given != word)
            throw std::runtime_error(key + " is " + given + "; give " + word + ", or leave it out");
        return given == word;
    };
    kind = &model_named(text("model", ""));
    text("serial", ""); // it only makes the radio another one
    const std::string both = text("air", "default");
    rx_air = text("rx_air", both);
    tx_air = text("tx_air", both);
    cfo_hz = number("cfo_hz", 0, -1e8, 1e8);
    clock_ppm = number("clock_ppm", 0, -1000, 1000);
    noise_db = number("noise_db", -60, -300, 20);
    dc_db = number("dc_db", -300, -300, 20);
    own_dc_db = arguments.count("dc_db") ? -300 : kind->dc_db;
    linewidth_hz = number("linewidth_hz", 0, 0, 1e6);
    carrier_drift_hz_s = number("carrier_drift_hz_s", 0, -1e6, 1e6);
    iq_gain_db = number("iq_gain_db", kind->iq_gain_db, -20, 20);
    iq_phase_deg = number("iq_phase_deg", kind->iq_phase_deg, -60, 60);
    adc_bits = int(number("adc_bits", kind->bits, 2, 20));
    saturation_db = number("saturation_db", INFINITY, -60, 60);
    agc_is_stuck = is_given_as("agc", "stuck");
    has_reference = !is_given_as("reference", "absent");
    has_virtual_clock = is_given_as("clock", "virtual");
    overflow_every_s = number("overflow_every_s", 0, 0, 1e9);
    overflow_samples = number("overflow_samples", 1000, 1, 1e9);
    silent_after_s = number("silent_after_s", INFINITY, 0, 1e9);
    vanish_after_s = number("vanish_after_s", INFINITY, 0, 1e9);
    tx_lead_s = number("tx_lead_s", kind->is_plain() ? 0.05 : 0, 0, usual_queue_s);
    rate_step_hz = number("rate_step_hz", 1, 1e-6, 1e9);
    unread.erase("driver");
    if (!unread.empty())
        throw std::runtime_error("unknown argument " + unread.begin()->first +
                                 "; use one of:" + known);
}

} // namespace gr::chanlab::sim
