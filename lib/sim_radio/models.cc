// The quirks come from the drivers' source, and none was measured on hardware. The filters, DC and
// IQ imbalance are only plausible for each class of radio.

#include "sim_radio/models.h"
#include <stdexcept>

namespace gr::chanlab::sim {

namespace {

SoapySDR::RangeList megahertz(const std::vector<double>& values)
{
    SoapySDR::RangeList ranges;
    for (const double value : values)
        ranges.emplace_back(1e6 * value, 1e6 * value);
    return ranges;
}

model airspy(const std::string& name, const std::vector<double>& rates_mhz)
{
    return {.name = name,
            .receive_channels = 1,
            .transmit_channels = 0,
            .takes_a_reference = false,
            .rates = megahertz(rates_mhz),
            .gain_control = agc::off_at_start,
            .bandwidth_over_rate = 0.9,
            .filter_order = 8,
            .bits = 12,
            .dc_db = -70,
            .iq_gain_db = 0.005,
            .iq_phase_deg = 0.02,
            .receive_transfer = 65536,
            .queued_transfers = 8,
            .times = time_stamps::none};
}

const std::vector<model> models = {
    {},
    {.name = "rtlsdr",
     .receive_channels = 1,
     .transmit_channels = 0,
     .takes_a_reference = false,
     .rates = {{225001, 300e3}, {900001, 3.2e6}},
     .gain_control = agc::on_until_a_gain_is_set,
     .bandwidths = {{0, 8e6}},
     .filter_order = 4,
     .bits = 8,
     .dc_db = -42,
     .iq_gain_db = 0.02,
     .iq_phase_deg = 0.1,
     .receive_transfer = 131072,
     .queued_transfers = 15,
     .times = time_stamps::counting_bytes,
     .overflows = overflow_report::error_after_a_letter},
    {.name = "hackrf",
     .receive_channels = 1,
     .transmit_channels = 1,
     .is_half_duplex = true,
     .takes_a_reference = false,
     .rates = megahertz({1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15, 16, 17, 18, 19, 20}),
     .bandwidths = megahertz({1.75, 2.5, 3.5, 5, 5.5, 6, 7, 8, 9, 10, 12, 14, 15, 20, 24, 28}),
     .bandwidth_over_rate = 0.75,
     .filter_order = 5,
     .bits = 8,
     .dc_db = -30,
     .iq_gain_db = 0.2,
     .iq_phase_deg = 1.5,
     .receive_transfer = 131072,
     .transmit_transfer = 131072,
     .queued_transfers = 15,
     .times = time_stamps::none,
     .overflows = overflow_report::error_after_a_letter,
     .underflows = underflow_report::by_status},
    {.name = "pluto",
     .receive_channels = 1,
     .transmit_channels = 1,
     .is_one_per_process = true,
     .takes_a_reference = false,
     .rates = {{65e3, 61.44e6}},
     .cuts_rate_to_whole_hz = true,
     .gain_control = agc::off_at_start,
     .bandwidths = {{200e3, 56e6}},
     .first_bandwidth_hz = 400e3, // whatever the last program left
     .filter_order = 3,
     .bits = 12,
     .dc_db = -55,
     .iq_gain_db = 0.03,
     .iq_phase_deg = 0.2,
     .transmit_transfer = 4096,
     .receive_transfer_s = 1.0 / 60,
     .times = time_stamps::none,
     .overflows = overflow_report::silent,
     .underflows = underflow_report::silent},
    {.name = "lime",
     .rates = {{100e3, 61.44e6}},
     .synthesizer_step_hz = 30.72e6 / (1 << 20),
     .lowest_synthesizer_hz = 1.93e9,
     .bandwidths = {{1.4e6, 130e6}},
     .filter_order = 3,
     .bits = 12,
     .dc_db = -45,
     .iq_gain_db = 0.1,
     .iq_phase_deg = 0.6,
     .receive_transfer = 1360,
     .transmit_transfer = 1360,
     .most_transfers_at_once = 8,
     .overflows = overflow_report::silent, // so only its first samples get a time tag
     .underflows = underflow_report::by_status},
    {.name = "bladerf",
     .rates = {{520834, 61.44e6}},
     .gain_control = agc::on_until_turned_off,
     .bandwidths = {{200e3, 56e6}},
     .first_bandwidth_hz = 18e6,
     .filter_order = 3,
     .bits = 12,
     .dc_db = -55,
     .iq_gain_db = 0.03,
     .iq_phase_deg = 0.2,
     .receive_transfer = 4096,
     .transmit_transfer = 4096,
     .queued_transfers = 32,
     .times = time_stamps::with_one_channel,
     .underflows = underflow_report::by_status},
    airspy("airspy", {2.5, 10}),
    airspy("airspy_mini", {3, 6}),
    {.name = "b210",
     .needs_equal_channels = true,
     .rates = {{62.5e3, 61.44e6}},
     .most_rate_for_two = 30.72e6,
     .synthesizer_step_hz = 40e6 / 2088960,
     .lowest_synthesizer_hz = 672e6,
     .gain_control = agc::off_at_start,
     .bandwidths = {{200e3, 56e6}},
     .first_bandwidth_hz = 56e6,
     .filter_order = 3,
     .bits = 12,
     .dc_db = -58,
     .iq_gain_db = 0.02,
     .iq_phase_deg = 0.15,
     .receive_transfer = 2040,
     .transmit_transfer = 2040},
};

} // namespace

const model& model_named(const std::string& name)
{
    std::string known;
    for (const model& each : models) {
        if (each.name == name)
            return each;
        known += each.is_plain() ? "" : " " + each.name;
    }
    throw std::runtime_error("model is " + name + "; use one of:" + known);
}

} // namespace gr::chanlab::sim
