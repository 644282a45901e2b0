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
    const std::string both = text("air", "default");
    rx_air = text("rx_air", both);
    tx_air = text("tx_air", both);
    cfo_hz = number("cfo_hz", 0, -1e8, 1e8);
    clock_ppm = number("clock_ppm", 0, -1000, 1000);
    noise_db = number("noise_db", -60, -300, 20);
    dc_db = number("dc_db", -300, -300, 20);
    overflow_every_s = number("overflow_every_s", 0, 0, 1e9);
    overflow_samples = number("overflow_samples", 1000, 1, 1e9);
    silent_after_s = number("silent_after_s", INFINITY, 0, 1e9);
    vanish_after_s = number("vanish_after_s", INFINITY, 0, 1e9);
    tx_lead_s = number("tx_lead_s", 0.05, 0, buffer_s);
    rate_step_hz = number("rate_step_hz", 1, 1e-6, 1e9);
    unread.erase("driver");
    if (!unread.empty())
        throw std::runtime_error("unknown argument " + unread.begin()->first +
                                 "; use one of:" + known);
}

} // namespace gr::chanlab::sim
