#include "sounder/track/clock_tracker.h"
#include <algorithm>

namespace gr::chanlab::dsp {

namespace {
constexpr int longest_batch = 256, sampled_per_batch = 16;
}

clock_tracker::clock_tracker(const correlator_spec& spec)
    : d_length(spec.length()), d_resolution(spec.resolution), d_memory(4 * spec.memory),
      d_shift(spec, std::min(spec.resolution + largest_stretch * d_length, d_length / 4.0))
{
}

void clock_tracker::forget_paths()
{
    d_shift.forget();
    d_in_batch = d_sampled = 0;
    d_sum_x = d_sum_y = 0;
}

void clock_tracker::add(const snapshot& period, bool timing_is_unbroken)
{
    if (timing_is_unbroken) {
        const double elapsed = period.time - d_last_time;
        const double nominal = d_length * std::round(elapsed / (d_length * (1 + d_stretch)));
        d_x += nominal;
        d_y += elapsed - nominal;
    } else {
        if (d_sampled > 0)
            fit_batch();
        d_fit.start_segment();
        d_x = d_y = 0;
        d_periods = 0;
    }
    d_last_time = period.time;
    d_correction = 0;

    // Batches grow as the line firms up, so that fades average out and the work shrinks.
    const double longest = std::min<double>(longest_batch, d_memory / 16);
    const int batch = int(std::max(1.0, std::min(double(d_periods++) / 16, longest)));
    if (d_in_batch++ % (1 + (batch - 1) / sampled_per_batch) == 0) {
        d_shift.add(period);
        d_sum_x += d_x;
        d_sum_y += d_y + d_stretch * d_length / 2; // a response shows its period's middle
        ++d_sampled;
    }
    if (d_in_batch >= batch)
        fit_batch();
}

void clock_tracker::fit_batch()
{
    if (const auto shift = d_shift.take(d_in_batch, 16 * d_memory)) {
        d_fit.add(d_sum_x / d_sampled, d_sum_y / d_sampled + shift->taps, d_in_batch,
                  std::exp(-d_in_batch / d_memory));
        d_mismatch += (shift->mismatch - d_mismatch) / std::clamp(d_points, 1, 16);
        d_points = std::min(d_points + 1, 1000);

        const double slope = std::clamp(d_fit.slope(), -largest_stretch, largest_stretch);
        const double feigned = d_resolution * (std::sqrt(d_mismatch) + 0.002);
        const bool drifts = std::abs(slope) * d_fit.span() > (d_stretch != 0 ? 1 : 2) * feigned;
        const double middle = d_y + slope * d_length / 2;
        d_stretch = drifts ? slope : 0;
        d_correction = drifts ? d_fit.at(d_x, slope) - middle - d_shift.usual_shift() : 0;
    }
    d_in_batch = d_sampled = 0;
    d_sum_x = d_sum_y = 0;
}

} // namespace gr::chanlab::dsp
