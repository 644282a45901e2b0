#pragma once

#include "core/types.h"
#include <atomic>
#include <string>

namespace gr::chanlab::sim {

using dsp::cfloat;

//! Seconds on a clock that all processes share.
double now_s();

//! What one transmitter has sent, by sample number on that clock, in shared memory.
class air
{
public:
    static constexpr int64_t capacity = 1 << 21;

    explicit air(const std::string& name);
    ~air();
    air(const air&) = delete;

    //! Anything between the last write and `first` is silence.
    void write(int64_t first, const cfloat* in, int count, double rate, double frequency);

    //! Returns the transmitter's frequency. A receiver at another rate hears silence.
    double read(int64_t first, cfloat* out, int count, double rate) const;

private:
    struct shared {
        std::atomic<int64_t> begin, end;
        std::atomic<double> rate, frequency;
        cfloat ring[capacity];
    };

    std::string d_name;
    int d_file;
    shared* d_shared;
};

} // namespace gr::chanlab::sim
