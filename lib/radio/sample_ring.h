#pragma once

#include "core/types.h"
#include <atomic>

namespace gr::chanlab::dsp {

//! Samples by their number, from one thread to another, with no lock. Those before 0 are silent.
class sample_ring
{
public:
    static constexpr int longest_read = 1024;

    sample_ring(int channels, int64_t least_capacity);

    int64_t capacity() const { return d_capacity; }
    int64_t end() const { return d_end; }

    //! A null `in` gives zeros. What finds no room is counted but not kept.
    void write(const cfloat* const* in, int from, int64_t count);

    //! Whether that has happened since the last call.
    bool take_overrun() { return d_has_overrun.exchange(false); }

    //! How many outputs can be read from `position` on, at so many inputs for each.
    int readable(double position, double ratio) const;

    //! Interpolates. The ratio lies within 0.2% of 1.
    void read(double position, double ratio, cfloat* const* out, int count);

    //! The reader needs nothing before this.
    void release_before(double position);

private:
    const int64_t d_capacity;
    std::vector<samples> d_rings; //!< each repeats its start after its end
    samples d_early, d_late;
    std::atomic<int64_t> d_end = 0, d_oldest_needed = 0;
    std::atomic<bool> d_has_overrun = false;
};

} // namespace gr::chanlab::dsp
