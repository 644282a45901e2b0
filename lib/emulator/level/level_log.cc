#include "emulator/level/level_log.h"
#include "core/kernels.h"
#include <algorithm>
#include <stdexcept>

namespace gr::chanlab::dsp {

namespace {

constexpr int longest_sum = 8192; // a float holds a sum of so many to 0.001 dB

void add_real_parts(level_log::level& level, const cfloat* samples, int count, float full_scale)
{
    for (int i = 0; i < count; ++i) {
        const float size = std::abs(samples[i].real());
        level.energy += size * size;
        level.peak = std::max(level.peak, size);
        level.clipped_values += size > full_scale;
    }
}

void add_complex(level_log::level& level, const cfloat* samples, int count, float full_scale)
{
    const sample_levels found = kernels().levels_of(samples, full_scale, count);
    level.energy += found.energy;
    level.peak = std::max(level.peak, found.peak);
    level.clipped_values += found.count_over;
}

} // namespace

level_log::level_log(std::vector<end> ends, int period)
    : d_ends(std::move(ends)), d_period(std::max(1, period)), d_open(d_ends.size()),
      d_ring(capacity, {0, d_open})
{
}

int level_log::ports() const
{
    int count = 0;
    for (const end& each : d_ends)
        count += each.ports;
    return count;
}

void level_log::measure(const cfloat* const* rows, int first, int count)
{
    for (size_t i = 0; i < d_ends.size(); ++i)
        for (int port = 0; port < d_ends[i].ports; ++port, ++rows)
            if (*rows)
                (d_ends[i].is_real ? add_real_parts : add_complex)(d_open[i], *rows + first, count,
                                                                   d_ends[i].full_scale);
    d_measured += count;
}

void level_log::end_stretch(int64_t first_sample)
{
    // The first one is short if the log began in its middle.
    if (d_measured == d_period && d_written - d_taken < capacity) {
        stretch& slot = d_ring[d_written % capacity];
        slot.first_sample = first_sample;
        slot.levels.swap(d_open);
        ++d_written;
    }
    std::fill(d_open.begin(), d_open.end(), level{});
    d_measured = 0;
}

void level_log::add(int64_t time, const cfloat* const* rows, int first, int count)
{
    for (int done = 0; done < count;) {
        const int64_t now = time + done, start = floor_to_multiple(now, d_period);
        const int left = int(start + d_period - now),
                  taken = std::min({count - done, left, longest_sum});
        if (now >= 0)
            measure(rows, first + done, taken);
        if (taken == left)
            end_stretch(start);
        done += taken;
    }
}

std::vector<level_log::stretch> level_log::take()
{
    std::vector<stretch> found;
    for (const size_t written = d_written; d_taken < written; ++d_taken)
        found.push_back(d_ring[d_taken % capacity]);
    return found;
}

void level_log_slot::fill(std::shared_ptr<level_log> log)
{
    if (d_is_filled || !log || log->ports() != d_ports)
        throw std::invalid_argument("give one level log, with the engine's ports");
    d_log = std::move(log);
    d_is_filled = true;
}

} // namespace gr::chanlab::dsp
