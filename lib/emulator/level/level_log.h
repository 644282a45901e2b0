#pragma once

#include "core/types.h"
#include <atomic>
#include <memory>

namespace gr::chanlab::dsp {

/*!
 * Measures the ends of a stream in stretches of one length, and hands the results to one other
 * thread. If that falls behind, the newest are left out.
 */
class level_log
{
public:
    static constexpr size_t capacity = 2048;

    struct end {
        int ports;
        float full_scale; //!< the size of I or Q at which its converter clips
        bool is_real;     //!< Q is then left out
    };

    struct level {
        double energy = 0; //!< summed over the ports
        float peak = 0;    //!< of I and Q
        int64_t clipped_values = 0;
    };

    struct stretch {
        int64_t first_sample = 0;
        std::vector<level> levels; //!< one for each end
    };

    level_log(std::vector<end> ends, int period);

    int ports() const;

    //! Takes the ports of all ends in a row, from `first` on. Null ones are silent.
    void add(int64_t time, const cfloat* const* rows, int first, int count);

    std::vector<stretch> take();

private:
    void measure(const cfloat* const* rows, int first, int count);
    void end_stretch(int64_t first_sample);

    const std::vector<end> d_ends;
    const int d_period;
    std::vector<level> d_open;
    int d_measured = 0;
    std::vector<stretch> d_ring;
    std::atomic<size_t> d_written = 0, d_taken = 0;
};

//! Where an engine finds the log of its inputs or outputs, once another thread has given it one.
class level_log_slot
{
public:
    explicit level_log_slot(int ports) : d_ports(ports) {}

    //! Call it once.
    void fill(std::shared_ptr<level_log> log);

    void add(int64_t time, const cfloat* const* rows, int first, int count) const
    {
        if (d_is_filled)
            d_log->add(time, rows, first, count);
    }

private:
    const int d_ports;
    std::shared_ptr<level_log> d_log;
    std::atomic<bool> d_is_filled = false;
};

} // namespace gr::chanlab::dsp
