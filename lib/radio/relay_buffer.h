#pragma once

#include "radio/delay_loop.h"
#include "radio/punctuality.h"
#include "radio/sample_ring.h"
#include <limits>

namespace gr::chanlab::dsp {

//! What a relay tells of itself. A value that is not known yet is NaN.
struct relay_report {
    double delay_s, delay_range_s, clock_offset_ppm;
    int64_t realignments;
};

/*!
 * Stands between a receiver and a transmitter whose clocks differ, and holds the delay steady.
 *
 * A driver does not tell how full its transmit queue is. But a full queue takes samples at the pace
 * of its own clock, so the relay keeps it full, and holds a reserve in front of it. Each side's
 * punctuality is highest when its thread is least late. The difference of those
 * two peaks in a window is a reading for the delay_loop, and the host's clock cancels in it.
 *
 * It sends zeros for a first window, to fill the queue. It does so again if the reserve is lost.
 * One thread calls the input's methods, and another the output's.
 */
class relay_buffer
{
public:
    //! `queue` is the transmitter's, or 0 to measure it. Both sizes are in samples.
    relay_buffer(int channels, double sample_rate, int64_t reserve, int64_t queue);

    // The input. A null `in` stands for samples that were lost.
    void put(const cfloat* const* in, int from, int64_t count, double host_s);

    // The output.
    void begin_output();

    //! The transmitter has taken so many since then, and up to `buffered` more wait in between.
    void note_taken(int64_t taken, int buffered, double host_s);

    //! Returns how many it gave, which is 0 if it must wait for input.
    int get(cfloat* const* out, int room);

    bool is_filling() const { return d_is_filling; }

    //! Any thread may call it.
    relay_report report() const;

private:
    static constexpr double no_peak = -std::numeric_limits<double>::infinity();
    static constexpr double unknown = std::numeric_limits<double>::quiet_NaN();

    void end_window(double lead, int buffered, double host_s);
    void align(double lead);
    void fill_queue_again();

    const int d_channels;
    const double d_rate, d_reserve, d_window_s;
    double d_queue;
    sample_ring d_ring;
    delay_loop d_loop;
    punctuality d_input_timing, d_output_timing;

    std::atomic<double> d_input_peak = no_peak;
    double d_output_peak = no_peak, d_output_trough = -no_peak, d_window_end_s = 0;

    bool d_is_filling = true, d_has_aligned = false;
    int64_t d_given = 0;
    double d_ahead = 0; //!< the next input's number less the next output's

    std::atomic<double> d_delay_s = unknown, d_delay_range_s = unknown, d_clock_ppm = unknown;
    std::atomic<int64_t> d_realignments = 0;
};

} // namespace gr::chanlab::dsp
