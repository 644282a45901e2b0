#pragma once

#include "sim_radio/stream.h"

namespace gr::chanlab::sim {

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
