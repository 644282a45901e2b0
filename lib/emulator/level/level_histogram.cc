#include "emulator/level/level_histogram.h"
#include <algorithm>
#include <cmath>

namespace gr::chanlab::dsp {

namespace {
constexpr int margin_db = 16, lowest_db = -300;
} // namespace

int level_histogram::bin_of(double level)
{
    return std::clamp(int(10 * std::log10(float(level)) - lowest_db), 0, bins - 1);
}

void level_histogram::add(float level, float power)
{
    if (level <= 0)
        return;
    const int bin = bin_of(level);
    ++d_bins[bin].windows;
    d_bins[bin].total_power += power;
    d_lowest = std::min(d_lowest, bin);
    d_highest = std::max(d_highest, bin);
}

level_histogram::share level_histogram::from(int first_bin) const
{
    share sum;
    for (int bin = std::max(first_bin, d_lowest); bin <= d_highest; ++bin) {
        sum.windows += d_bins[bin].windows;
        sum.total_power += d_bins[bin].total_power;
    }
    return sum;
}

// The definition can have several solutions, such as a burst and the noise floor around it. The
// search goes down from the level that holds half of the energy, so it finds the burst.
level_histogram::share level_histogram::keyed() const
{
    const double half = from(0).total_power / 2;
    if (half <= 0)
        return {};
    int first = d_highest;
    for (double above = d_bins[first].total_power; above < half && first > d_lowest;)
        above += d_bins[--first].total_power;
    while (true) {
        const share found = from(first);
        const int threshold = bin_of(found.mean_power()) - margin_db;
        if (threshold >= first)
            return found;
        first = threshold;
    }
}

} // namespace gr::chanlab::dsp
