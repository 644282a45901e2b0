#pragma once

#include "core/types.h"
#include "radio/host_clock.h"
#include <atomic>
#include <cmath>
#include <string>

namespace gr::chanlab::sim {

using dsp::cfloat;
using dsp::host_clock_s;

//! How far a sender or a listener on the virtual clock has come, so that the other waits for it.
class progress
{
public:
    void tell(double reached_s)
    {
        d_reached_s = reached_s;
        d_told_at_s = host_clock_s();
    }

    //! One that has told nothing for a while has ended or was killed, and sets no limit.
    double limit_s() const
    {
        return host_clock_s() - d_told_at_s < patience_s ? d_reached_s.load() : INFINITY;
    }

private:
    static constexpr double patience_s = 2;

    std::atomic<double> d_reached_s, d_told_at_s;
};

//! What one transmitter has sent, by sample number on the host's clock, in shared memory.
class air
{
public:
    static constexpr int64_t usual_capacity = 1 << 21;

    explicit air(const std::string& name);
    ~air();
    air(const air&) = delete;

    //! A long air holds a full queue of the transmitter's and one of the receiver's, of any model.
    void begin_sending(bool is_long);

    //! Anything between the last write and `first` is silence.
    void write(int64_t first, const cfloat* in, int count, double rate, double frequency);

    //! Takes back what was written from this sample on.
    void cut_off_at(int64_t sample);

    //! Samples are numbered at the transmitter's rate, which is 0 before it has sent any.
    void read(int64_t first, cfloat* out, int count) const;
    double rate() const { return d_shared->rate; }
    double frequency() const { return d_shared->frequency; }

    progress& sender() { return d_shared->sender; }
    progress& listener() { return d_shared->listener; }

private:
    static constexpr int64_t long_capacity = 1 << 22;

    struct shared {
        std::atomic<int64_t> begin, end, capacity;
        std::atomic<double> rate, frequency;
        progress sender, listener;
        cfloat ring[long_capacity]; //!< memory is reserved for `capacity` of them
    };

    bool reserve(int64_t capacity) const;

    std::string d_path;
    int d_file;
    shared* d_shared;
};

} // namespace gr::chanlab::sim
