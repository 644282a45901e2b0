#include "sounder/measure/profile_averager.h"
#include "sounder/records.h"
#include <algorithm>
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
    d_records.reserve(d_most_kept);
}

void profile_averager::add(const cfloat* response, const snapshot_record& record)
{
    const size_t taps = d_sum.size();
    for (size_t tap = 0; tap < taps; ++tap)
        d_sum[tap] += std::norm(response[tap]);

    d_skipped = after_skipping(d_skipped, record);
    if (d_count++ % d_stride)
        return;
    if (d_kept.size() == d_most_kept * taps) {
        for (int row = 1; row < d_most_kept / 2; ++row) {
            std::copy_n(&d_kept[2 * row * taps], taps, &d_kept[row * taps]);
            d_records[row] = after_skipping(d_records[2 * row - 1], d_records[2 * row]);
        }
        d_skipped = after_skipping(d_records.back(), d_skipped);
        d_records.resize(d_most_kept / 2);
        d_kept.resize(d_most_kept / 2 * taps);
        d_stride *= 2;
    }
    d_kept.insert(d_kept.end(), response, response + taps);
    d_records.push_back(d_skipped);
    d_skipped = {};
}

averaged_responses profile_averager::result() const
{
    averaged_responses result{d_count, {}, {d_kept.begin(), d_kept.end()}, d_records};
    for (int tap = 0; tap < length(); ++tap)
        result.mean_power.push_back(mean_power(tap));
    return result;
}

void profile_averager::clear()
{
    std::fill(d_sum.begin(), d_sum.end(), 0.0);
    d_kept.clear();
    d_records.clear();
    d_skipped = {};
    d_count = 0;
    d_stride = 1;
}

} // namespace gr::chanlab::dsp
