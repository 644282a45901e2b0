#include "radio/sample_ring.h"
#include "core/fractional_delay.h"
#include "core/kernels.h"
#include <algorithm>

namespace gr::chanlab::dsp {

namespace {

constexpr int reach = fractional_delay::length / 2 + 2;
constexpr int repeated = sample_ring::longest_read + 4 * reach;
constexpr double slip_per_segment = 0.02; // blending two delays this far apart is good to -73 dB

int64_t power_of_two_from(int64_t least)
{
    int64_t size = 4 * sample_ring::longest_read;
    while (size < least)
        size *= 2;
    return size;
}

} // namespace

sample_ring::sample_ring(int channels, int64_t least_capacity)
    : d_capacity(power_of_two_from(least_capacity)),
      d_rings(channels, samples(d_capacity + repeated)), d_early(longest_read), d_late(longest_read)
{
}

void sample_ring::write(const cfloat* const* in, int from, int64_t count)
{
    const int64_t first = d_end;
    const bool fits = first + count - d_oldest_needed <= d_capacity;
    for (int64_t done = 0, n = 0; fits && done < count; done += n) {
        const int64_t at = (first + done) & (d_capacity - 1);
        n = std::min(count - done, d_capacity - at);
        for (size_t channel = 0; channel < d_rings.size(); ++channel) {
            cfloat* ring = d_rings[channel].data();
            if (in)
                std::copy_n(in[channel] + from + done, n, ring + at);
            else
                std::fill_n(ring + at, n, cfloat(0));
            if (at < repeated)
                std::copy_n(ring + at, std::min(n, repeated - at), ring + d_capacity + at);
        }
    }
    if (!fits)
        d_has_overrun = true;
    d_end = first + count;
}

int sample_ring::readable(double position, double ratio) const
{
    return int(std::clamp((double(d_end - reach) - position) / ratio, 0.0, 1e9));
}

void sample_ring::read(double position, double ratio, cfloat* const* out, int count)
{
    const double slip = ratio - 1, whole = std::floor(position);
    const int segment = int(std::min<double>(slip_per_segment / std::abs(slip), longest_read));
    for (int done = 0, n = 0; done < count; done += n) {
        n = std::min(segment, count - done);
        const double ahead = position - whole + done * ratio, fraction = ahead - std::floor(ahead);
        const int64_t at = (int64_t(whole) + int64_t(ahead) - reach) & (d_capacity - 1);
        for (size_t channel = 0; channel < d_rings.size(); ++channel) {
            const cfloat* start = d_rings[channel].data() + at + reach;
            interpolate(start, fraction, d_early.data(), n);
            interpolate(start, fraction + n * slip, d_late.data(), n);
            kernels().blend(d_early.data(), d_late.data(), 0, 1.0f / float(n), out[channel] + done,
                            n);
        }
    }
}

void sample_ring::release_before(double position)
{
    d_oldest_needed = int64_t(std::floor(position)) - reach;
}

} // namespace gr::chanlab::dsp
