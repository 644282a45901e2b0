#include "radio/relay_buffer.h"
#include "core/full_scale.h"
#include <algorithm>

namespace gr::chanlab::dsp {

namespace {
// The reserve holds a transfer of each radio, so a window of three reserves sees each several
// times.
constexpr double least_window_s = 0.25, reserves_per_window = 3;
// The ring has room for a transmitter that pauses this long.
constexpr double longest_pause_s = 0.1;
} // namespace

relay_buffer::relay_buffer(int channels, double sample_rate, int64_t reserve, int64_t queue)
    : d_channels(channels), d_rate(sample_rate), d_reserve(double(reserve)),
      d_window_s(std::max(least_window_s, reserves_per_window * d_reserve / d_rate)),
      d_queue(double(queue)), d_ring(channels, 4 * reserve + int64_t(2 * longest_pause_s * d_rate)),
      d_loop(d_reserve / d_rate), d_input_timing(d_rate), d_output_timing(d_rate)
{
}

void relay_buffer::put(const cfloat* const* in, int from, int64_t count, double host_s)
{
    d_ring.write(in, from, count);
    if (const double ahead = d_input_timing.at(double(d_ring.end()), host_s); ahead > d_input_peak)
        d_input_peak = ahead;
}

void relay_buffer::begin_output()
{
    d_loop = delay_loop(d_reserve / d_rate);
    d_output_timing = punctuality(d_rate);
    d_given = 0;
    d_has_aligned = false;
    d_output_trough = -no_peak;
    fill_queue_again();
}

void relay_buffer::fill_queue_again()
{
    d_is_filling = true;
    d_window_end_s = 0;
    d_input_peak = d_output_peak = no_peak;
}

void relay_buffer::align(double lead)
{
    if (d_has_aligned) {
        d_loop.forgive((lead - d_ahead - d_reserve) / d_rate);
        ++d_realignments;
    }
    d_ahead = std::round(lead - d_reserve);
    d_is_filling = false;
    d_has_aligned = true;
}

void relay_buffer::end_window(double lead, int buffered, double host_s)
{
    const double error = lead - d_ahead - d_reserve;
    if (d_is_filling) {
        // The trough is when the queue was empty, and the peak when it was full.
        d_queue = d_queue ? d_queue : d_output_peak - buffered - d_output_trough;
        align(lead);
    } else if (d_loop.add(host_s, lead / d_rate, error / d_rate)) {
        // Too short a delay may mean a queue that is not full, and then the reading is no guide.
        return error > 0 ? align(lead) : fill_queue_again();
    }
    d_delay_s = (d_reserve + buffered + d_queue) / d_rate + d_loop.error();
    d_delay_range_s = d_loop.error_range();
    d_clock_ppm = 1e6 * d_loop.clock_offset().value_or(unknown);
}

void relay_buffer::note_taken(int64_t taken, int buffered, double host_s)
{
    d_output_trough = std::min(d_output_trough, double(taken) - d_rate * host_s);
    d_output_peak = std::max(d_output_peak, d_output_timing.at(double(taken), host_s) + buffered);
    if (d_window_end_s == 0 || d_input_peak == no_peak)
        d_window_end_s = host_s + d_window_s;
    if (host_s < d_window_end_s)
        return;
    const double lead = d_input_peak.exchange(no_peak) - d_output_peak;
    d_window_end_s = host_s + d_window_s;
    end_window(lead, buffered, host_s);
    d_output_peak = no_peak;
}

int relay_buffer::get(cfloat* const* out, int room)
{
    const double position = double(d_given) + d_ahead, ratio = 1 + d_loop.offset();
    const double oldest_kept = double(d_ring.end() - d_ring.capacity() * 3 / 4);
    if (d_ring.take_overrun() || (!d_is_filling && position < oldest_kept))
        fill_queue_again();
    if (d_is_filling) {
        for (int channel = 0; channel < d_channels; ++channel)
            std::fill_n(out[channel], room, cfloat(0));
        d_ring.release_before(double(d_ring.end() - d_ring.capacity() / 2));
        d_given += room;
        return room;
    }
    const int count = std::min(room, d_ring.readable(position, ratio));
    d_ring.read(position, ratio, out, count);
    for (int channel = 0; channel < d_channels; ++channel)
        limit_to_full_scale(out[channel], out[channel], count); // interpolation may overshoot
    d_given += count;
    d_ahead += count * d_loop.offset();
    d_ring.release_before(double(d_given) + d_ahead);
    return count;
}

relay_report relay_buffer::report() const
{
    return {d_delay_s, d_delay_range_s, d_clock_ppm, d_realignments};
}

} // namespace gr::chanlab::dsp
