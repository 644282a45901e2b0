#include "sounder/measure/profile_averager.h"
#include "sounder/records.h"
#include <algorithm>
#include <cmath>
#include <stdexcept>

namespace gr::chanlab::dsp {

namespace {
// The same bounds as the analysis has, so that both keep the same responses.
constexpr int most_responses = 256, fewest_responses = 8, most_taps = 1 << 20;
} // namespace

profile_averager::profile_averager(int length, int most_kept)
{
    if (length < 1)
        throw std::invalid_argument("a response needs one tap or more");
    d_sum.resize(length);
    d_most_kept = std::max(
        2, std::min(most_kept, std::clamp(most_taps / length, fewest_responses, most_responses)));
    d_most_kept += d_most_kept % 2;
    d_kept.reserve(size_t(d_most_kept) * length);
    d_neighbours.reserve(2 * d_kept.capacity());
    d_last.resize(length);
    d_before_last.resize(length);
    d_records.reserve(d_most_kept);
}

//! If the last response was kept, and lies evenly between two others, those are its neighbours.
void profile_averager::add_neighbours(const cfloat* response, const snapshot_record& record)
{
    const size_t taps = d_sum.size();
    const double step = d_count > 0 && record.gaps == 0 ? record.start - d_last_start : 0;
    const bool is_even = step > 0 && std::abs(step - d_last_step) < taps / 2.0;
    if (is_even && (d_count - 1) % d_stride == 0) {
        std::copy_n(d_before_last.begin(), taps, d_neighbours.end() - 2 * taps);
        std::copy_n(response, taps, d_neighbours.end() - taps);
        d_periods = std::max(1, int(std::lround(step / taps)));
    }
    std::swap(d_last, d_before_last);
    std::copy_n(response, taps, d_last.begin());
    d_last_start = record.start;
    d_last_step = step;
}

void profile_averager::add(const cfloat* response, const snapshot_record& record)
{
    const size_t taps = d_sum.size();
    for (size_t tap = 0; tap < taps; ++tap)
        d_sum[tap] += std::norm(response[tap]);

    add_neighbours(response, record);
    d_skipped = after_skipping(d_skipped, record);
    if (d_count++ % d_stride)
        return;
    if (d_kept.size() == d_most_kept * taps) {
        for (int row = 1; row < d_most_kept / 2; ++row) {
            std::copy_n(&d_kept[2 * row * taps], taps, &d_kept[row * taps]);
            std::copy_n(&d_neighbours[4 * row * taps], 2 * taps, &d_neighbours[2 * row * taps]);
            d_records[row] = after_skipping(d_records[2 * row - 1], d_records[2 * row]);
        }
        d_skipped = after_skipping(d_records.back(), d_skipped);
        d_records.resize(d_most_kept / 2);
        d_kept.resize(d_most_kept / 2 * taps);
        d_neighbours.resize(2 * d_kept.size());
        d_stride *= 2;
    }
    d_kept.insert(d_kept.end(), response, response + taps);
    for (int side = 0; side < 2; ++side)
        d_neighbours.insert(d_neighbours.end(), response, response + taps);
    d_records.push_back(d_skipped);
    d_skipped = {};
}

averaged_responses profile_averager::result() const
{
    averaged_responses result{d_count, {}, {d_kept.begin(), d_kept.end()}, d_records};
    result.neighbours.assign(d_neighbours.begin(), d_neighbours.end());
    result.periods = d_periods;
    for (int tap = 0; tap < length(); ++tap)
        result.mean_power.push_back(mean_power(tap));
    return result;
}

void profile_averager::clear()
{
    std::fill(d_sum.begin(), d_sum.end(), 0.0);
    d_kept.clear();
    d_neighbours.clear();
    d_records.clear();
    d_skipped = {};
    d_count = 0;
    d_stride = 1;
}

} // namespace gr::chanlab::dsp
