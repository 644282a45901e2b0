#pragma once

#include <pmt/pmt.h>

namespace gr::chanlab {

//! The keys of every tag that the blocks write or read.
struct tag_keys {
    // The fields of a snapshot_record
    const pmt::pmt_t period_start = pmt::intern("period_start");
    const pmt::pmt_t gap = pmt::intern("gap");
    const pmt::pmt_t cfo_hz = pmt::intern("cfo_hz");
    const pmt::pmt_t clock_offset_ppm = pmt::intern("clock_offset_ppm");
    const pmt::pmt_t lost_samples = pmt::intern("lost_samples");
    const pmt::pmt_t clipped_share = pmt::intern("clipped_share");
    const pmt::pmt_t regularisation = pmt::intern("regularisation");
    const pmt::pmt_t level_steps = pmt::intern("level_steps");
    const pmt::pmt_t hit_periods = pmt::intern("hit_periods");
    const pmt::pmt_t tone_ratio = pmt::intern("tone_ratio");
    const pmt::pmt_t tone_hz = pmt::intern("tone_hz");

    const pmt::pmt_t sweep_start = pmt::intern("sweep_start");
    const pmt::pmt_t rx_time = pmt::intern("rx_time");
    const pmt::pmt_t rx_rate = pmt::intern("rx_rate");
    const pmt::pmt_t rx_freq = pmt::intern("rx_freq");
    const pmt::pmt_t rx_gap = pmt::intern("rx_gap"); //!< samples were lost, nobody knows how many
};

} // namespace gr::chanlab
