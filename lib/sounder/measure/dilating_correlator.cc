#include "sounder/measure/dilating_correlator.h"
#include "core/fractional_delay.h"
#include "sounder/circular_correlator.h"
#include <algorithm>
#include <stdexcept>

namespace gr::chanlab::dsp {

dilating_correlator::dilating_correlator(const std::vector<cfloat>& period, int slide_factor,
                                         std::vector<float> low_pass, int points)
    : d_length(int(period.size())), d_slide_factor(slide_factor), d_points(points),
      d_low_pass(std::move(low_pass)), d_sums(d_low_pass.size())
{
    if (period.empty() || slide_factor < points || int(d_low_pass.size()) < points)
        throw std::invalid_argument("give a probe, a filter, and a slide factor of 8 or more");
    constexpr int pad = fractional_delay::length;
    samples padded(d_length + 2 * pad);
    for (int i = 0; i < int(padded.size()); ++i)
        padded[i] = period[wrap(i - pad, d_length)];
    for (int point = 0; point < points; ++point)
        interpolate(&padded[pad], -double(point) / points, d_replicas.emplace_back(d_length).data(),
                    d_length);
    const float power = d_kernels.inner(period.data(), period.data(), d_length).real() / d_length;
    for (float& tap : d_low_pass)
        tap *= float(points) / (power * float(slide_factor));
    restart();
}

// The replica starts ahead by the filter's delay, so that output n is that of delay n.
void dilating_correlator::restart()
{
    std::fill(d_sums.begin(), d_sums.end(), cfloat(0));
    d_sample = 0;
    d_delay_points = int64_t(d_low_pass.size() / 2) - (d_points - 1);
}

cfloat dilating_correlator::product_sum(const cfloat* in, int count, int64_t delay_points)
{
    const samples& replica = d_replicas[wrap(delay_points, d_points)];
    const int64_t whole = floor_to_multiple(delay_points, d_points) / d_points;
    cfloat sum = 0;
    for (int done = 0, n = 0; done < count; done += n, d_sample += n) {
        const int phase = wrap(d_sample - whole, d_length);
        n = std::min(count - done, d_length - phase);
        sum += d_kernels.inner(in + done, &replica[phase], n);
    }
    return sum;
}

cfloat dilating_correlator::step(const cfloat* in)
{
    std::copy(d_sums.begin() + d_points, d_sums.end(), d_sums.begin());
    for (int point = 0; point < d_points; ++point) {
        const int from = int(int64_t(d_slide_factor) * point / d_points);
        const int to = int(int64_t(d_slide_factor) * (point + 1) / d_points);
        d_sums[d_sums.size() - d_points + point] =
            product_sum(in + from, to - from, d_delay_points++);
    }
    cfloat output;
    d_kernels.fir(d_sums.data(), d_low_pass.data(), int(d_low_pass.size()), &output, 1);
    return output;
}

} // namespace gr::chanlab::dsp
