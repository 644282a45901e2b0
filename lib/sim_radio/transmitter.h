#pragma once

#include "sim_radio/stream.h"

namespace gr::chanlab::sim {

//! Queues samples ahead of their time, and sends silence if they come too late.
class transmitter : public stream
{
public:
    transmitter(const options& settings, const tuning& tuned, int channels);

    //! As SoapySDR's writeStream.
    int write(const void* const* buffers, int count, double timeout_s);

    //! Whether it has run dry since the last call.
    bool take_underflow() { return d_has_run_dry.exchange(false); }

    //! A model drops what it has not yet sent.
    void close();

    int64_t written() const { return d_count; }

    std::atomic<int64_t> underflows = 0;

private:
    int64_t now() const { return int64_t(host_clock_s() * d_tuning.rate); }
    int64_t transport_samples() const;
    void restart_if_dry();
    void wait_for_room(int count) const;
    void wait_for_listeners() const;
    void send_transfer();

    int64_t d_next = 0; //!< when the next transfer leaves the queue, on the air's clock
    std::vector<dsp::samples> d_transfers; //!< the one that is being filled, for each channel
    int d_filled = 0;
    std::atomic<bool> d_has_run_dry = false;
};

} // namespace gr::chanlab::sim
