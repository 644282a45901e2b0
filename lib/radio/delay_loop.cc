#include "radio/delay_loop.h"
#include <algorithm>
#include <cmath>

namespace gr::chanlab::dsp {

namespace {

// A busy computer can be this late for a reading or two. For longer, samples were lost.
constexpr double least_far_error = 3e-3, far_share_of_reserve = 0.2;
constexpr int far_readings = 3;

constexpr int fewest_readings = 8, fewest_for_range = 5;
constexpr double least_noise = 3e-6, deviation_over_median = 1.48;
// Steering begins when the slope is this many deviations from 0, or the delay has plainly moved.
constexpr double plain_deviations = 5, plain_share_of_far = 0.25;
constexpr double known_deviation = 0.7e-6;

// Tau is such that an error which is just not far moves the ratio by this much.
constexpr double offset_at_far_error = 50e-6, most_offset = 1.5e-3;
// The ratio follows its target through two lags of this length, so that even its slope is smooth.
constexpr double smoothing = 8;

} // namespace

delay_loop::delay_loop(double reserve)
    : d_far_error(std::max(least_far_error, far_share_of_reserve * reserve)),
      d_plain_error(plain_share_of_far * d_far_error), d_tau(d_far_error / offset_at_far_error)
{
}

const delay_loop::reading& delay_loop::oldest_but(int index) const
{
    return d_readings[(d_next - d_count + index + memory) % memory];
}

double delay_loop::median_of_work(int count)
{
    std::nth_element(d_work.begin(), d_work.begin() + count / 2, d_work.begin() + count);
    return d_work[count / 2];
}

// A jump rests on one reading, which may be late. So the range does not start from an error of 0,
// but from the first median that outvotes late readings.
void delay_loop::note_error(double error)
{
    std::copy_backward(d_errors.begin(), d_errors.end() - 1, d_errors.end());
    d_errors[0] = error;
    d_error_count = std::min(d_error_count + 1, recent);
    std::copy_n(d_errors.begin(), d_error_count, d_work.begin());
    d_error = median_of_work(d_error_count);

    const bool is_first = d_error_count <= fewest_for_range;
    d_least_error = is_first ? d_error : std::min(d_least_error, d_error);
    d_most_error = is_first ? d_error : std::max(d_most_error, d_error);
    d_error_range = std::max(d_error_range, d_most_error - d_least_error);
}

// Pairs lie a third of the memory apart, so that no more than half of them span any one step.
void delay_loop::fit_slope()
{
    const int apart = d_count / 3, pairs = d_count - apart;
    for (int i = 0; i < pairs; ++i) {
        const reading &early = oldest_but(i), &late = oldest_but(i + apart);
        d_work[i] = (late.lead - early.lead) / (late.time - early.time);
    }
    d_slope = median_of_work(pairs);
    for (int i = 0; i < pairs; ++i)
        d_work[i] = std::abs(d_work[i] - d_slope);
    const double least = least_noise / (oldest_but(apart).time - oldest_but(0).time);
    const double of_one_pair = std::max(deviation_over_median * median_of_work(pairs), least);
    d_slope_deviation = of_one_pair / std::sqrt(apart);
}

void delay_loop::steer(double step)
{
    d_is_steering |= std::abs(d_slope) > plain_deviations * d_slope_deviation ||
                     std::abs(d_error) > d_plain_error;
    if (!d_is_steering)
        return;
    const double target = std::clamp(d_slope + d_error / d_tau, -most_offset, most_offset);
    const double share = std::min(1.0, step / smoothing);
    d_smoothed_target += (target - d_smoothed_target) * share;
    d_offset += (d_smoothed_target - d_offset) * share;
}

bool delay_loop::add(double time, double lead, double error)
{
    d_far_count = std::abs(error) > d_far_error ? d_far_count + 1 : 0;
    if (d_far_count > 0)
        return d_far_count >= far_readings;

    const double step = d_count ? time - oldest_but(d_count - 1).time : 0;
    d_readings[d_next] = {time, lead - d_jumps};
    d_next = (d_next + 1) % memory;
    d_count = std::min(d_count + 1, memory);

    note_error(error);
    if (d_count >= fewest_readings) {
        fit_slope();
        steer(step);
    }
    return false;
}

void delay_loop::forgive(double error)
{
    d_jumps += error - d_error;
    d_error = 0;
    d_error_count = d_far_count = 0;
}

std::optional<double> delay_loop::clock_offset() const
{
    return d_slope_deviation < known_deviation ? std::optional(d_slope) : std::nullopt;
}

} // namespace gr::chanlab::dsp
