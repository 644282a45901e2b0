#include "emulator/level/power_meter.h"
#include "core/kernels.h"
#include <algorithm>

namespace gr::chanlab::dsp {

namespace {
constexpr double highest_power = 1e20; // above it lies only garbage, and no scenario takes it
constexpr float invalid = -1;
constexpr double least_energy_in_middles = 0.25;
} // namespace

void power_meter::add(const cfloat* const* in, int first, int count)
{
    const auto inner = kernels().inner;
    for (int done = 0, taken = 0; done < count; done += taken) {
        taken = std::min(count - done, left_in_window());
        for (int port = 0; port < d_ports; ++port) {
            const cfloat* part = in[port] + first + done;
            d_window_energy += inner(part, part, taken).real();
        }
        d_filled += taken;
        if (d_filled == d_window)
            end_window();
    }
}

void power_meter::end_window()
{
    const double power = d_window_energy / (double(d_window) * d_ports);
    const bool is_valid = power < highest_power;
    std::rotate(d_recent.begin(), d_recent.begin() + 1, d_recent.end());
    d_recent.back() = is_valid ? float(power) : invalid;
    d_energy += is_valid ? d_window_energy : 0;
    d_window_energy = 0;
    d_filled = 0;
    ++d_windows;

    // The maximum over three windows bridges gaps, and widens a burst by one at each end. The
    // minimum over five of those narrows it by two.
    d_level = INFINITY;
    for (size_t i = 0; i + 2 < d_recent.size(); ++i)
        d_level = std::min(d_level, std::max({d_recent[i], d_recent[i + 1], d_recent[i + 2]}));
    const float judged = judged_power();
    if (judged == invalid)
        return;
    d_middles.add(d_level, judged);
    d_whole.add(judged, judged);
}

power_meter::reading power_meter::keyed() const
{
    const level_histogram::share middles = d_middles.keyed(), whole = d_whole.keyed();
    const bool is_rough = middles.total_power < least_energy_in_middles * whole.total_power;
    const level_histogram::share& chosen = is_rough ? whole : middles;
    return {chosen.mean_power(), chosen.windows * d_window, is_rough};
}

double power_meter::mean_power() const
{
    const int64_t samples = d_windows * d_window + d_filled;
    return samples ? (d_energy + d_window_energy) / (double(samples) * d_ports) : 0;
}

} // namespace gr::chanlab::dsp
