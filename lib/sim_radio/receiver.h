#pragma once

#include "sim_radio/front_end.h"

namespace gr::chanlab::sim {

//! Gives samples as their time comes, and drops those that are not fetched soon enough.
class receiver : public stream
{
public:
    receiver(const options& settings, const tuning& tuned, int channels);

    //! As SoapySDR's readStream.
    int read(void* const* buffers, int room, int& flags, long long& time_ns, double timeout_s);

    //! What its clock reads now.
    long long time_ns() const { return stamp_of(converted() / transfer() * transfer()); }

    std::atomic<int64_t> overflows = 0, lost_samples = 0;

private:
    int transfer() const;
    int64_t converted() const;
    int64_t waiting() const { return converted() / transfer() * transfer() - d_count; }
    int64_t samples_to_drop();
    void wait_for_samples(int room, double timeout_s);
    long long stamp_of(int64_t sample) const;

    std::vector<front_end> d_front_ends;
    int64_t d_injected = 0, d_waits = 0;
};

} // namespace gr::chanlab::sim
