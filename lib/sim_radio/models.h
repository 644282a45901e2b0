#pragma once

#include <SoapySDR/Types.hpp>

namespace gr::chanlab::sim {

enum class time_stamps { none, exact, with_one_channel, counting_bytes };
enum class agc { none, off_at_start, on_until_a_gain_is_set, on_until_turned_off };
enum class overflow_report { silent, error, error_after_a_letter };
//! GNU Radio's sink sees only those that a write returns.
enum class underflow_report { silent, by_status, by_write };

//! How one kind of radio behaves. The defaults are those of the plain radio, which has no model.
struct model {
    std::string name = "";

    int receive_channels = 2, transmit_channels = 2;
    bool is_half_duplex = false;
    bool is_one_per_process = false;   //!< a second one silently is the first
    bool needs_equal_channels = false; //!< when it streams both ways
    bool takes_a_reference = true;

    SoapySDR::RangeList rates = {{1e3, 61.44e6}};
    double most_rate_for_two = 61.44e6;
    //! Other than 0, the rate is divided from a synthesizer with this step, by a power of two.
    double synthesizer_step_hz = 0;
    double lowest_synthesizer_hz = 0;
    bool cuts_rate_to_whole_hz = false;

    agc gain_control = agc::none;

    SoapySDR::RangeList bandwidths = {}; //!< that can be set
    double first_bandwidth_hz = 0;       //!< 0 follows the rate, until one is set
    double bandwidth_over_rate = 1;
    int filter_order = 0; //!< of its Butterworth filter; 0 has no filter at all

    int bits = 0;
    double dc_db = -300, iq_gain_db = 0, iq_phase_deg = 0;

    //! Samples move in whole transfers of this many. 0 takes any number.
    int receive_transfer = 0, transmit_transfer = 0;
    double receive_transfer_s = 0; //!< in place of a fixed size
    int most_transfers_at_once = 1;
    int queued_transfers = 0; //!< 0 queues a tenth of a second

    time_stamps times = time_stamps::exact;
    overflow_report overflows = overflow_report::error;
    underflow_report underflows = underflow_report::by_write;

    bool is_plain() const { return name.empty(); }
};

//! Throws if there is none of that name. The empty name gives the plain radio.
const model& model_named(const std::string& name);

} // namespace gr::chanlab::sim
