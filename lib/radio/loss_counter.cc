#include "radio/loss_counter.h"

namespace gr::chanlab::dsp {

namespace {
// The first stamp may have waited in the longest of queues, and crystals differ a little.
constexpr double longest_wait_s = 2.5, most_clock_ratio = 1.002;
// Half way between the speeds of the two clocks that a driver may have.
constexpr double byte_clock_share = 0.75;
} // namespace

loss_counter::loss_counter(double sample_rate, bool may_count_bytes)
    : d_rate(sample_rate), d_ticks_per_sample(may_count_bytes ? 0 : 1)
{
}

void loss_counter::begin(int64_t sample, double host_s)
{
    d_first_sample = d_last_sample = sample;
    d_first_host_s = host_s;
    d_lost = 0;
    d_knows_time = true;
}

std::optional<int64_t> loss_counter::lost_before(int64_t sample, double host_s,
                                                 std::optional<int64_t> claimed)
{
    d_knows_time &= claimed.has_value();
    if (!d_knows_time)
        return std::nullopt;
    const int64_t counted = sample - d_last_sample, ticks = counted + *claimed;
    const double host_elapsed_s = host_s - d_first_host_s;
    if (d_ticks_per_sample == 0) {
        const bool is_too_fast = host_elapsed_s * d_rate < byte_clock_share * double(ticks);
        d_ticks_per_sample = is_too_fast && ticks >= 2 * counted ? 2 : 1;
    }
    const int64_t lost = ticks / d_ticks_per_sample - counted;
    d_last_sample = sample;
    d_lost += lost;
    d_knows_time = lost >= 0 && elapsed_s() < most_clock_ratio * host_elapsed_s + longest_wait_s;
    d_has_refused |= !d_knows_time;
    return d_knows_time ? std::optional(lost) : std::nullopt;
}

} // namespace gr::chanlab::dsp
