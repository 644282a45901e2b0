#include "emulator/convolution/knots.h"
#include <algorithm>

namespace gr::chanlab::dsp {

knots::knots(const path_gains& source, int spacing, bool fits)
    : d_fits(fits), d_spacing(spacing), d_capacity(std::clamp(8192 / spacing + 3, 8, 129)),
      d_paths(source.paths()), d_links(source.links()), d_times(d_capacity),
      d_delays(d_capacity * d_paths), d_gains(d_capacity * d_paths * d_links),
      d_behind(d_paths * d_links), d_here(d_behind), d_ahead(d_behind)
{
}

// On average a chord misses a curve by a twelfth of its second difference.
void knots::fit(path_gains& source, int64_t time, cfloat* gains, double* delays)
{
    if (d_count == 0) {
        source.evaluate(time - d_spacing, d_here.data(), nullptr);
        source.evaluate(time, d_ahead.data(), nullptr);
    }
    d_behind.swap(d_here);
    d_here.swap(d_ahead);
    source.evaluate(time + d_spacing, d_ahead.data(), delays);
    for (size_t i = 0; i < d_here.size(); ++i)
        gains[i] = d_here[i] - ((d_ahead[i] - d_here[i]) - (d_here[i] - d_behind[i])) * (1.0f / 12);
}

void knots::append(path_gains& source, int64_t time)
{
    d_times[d_count] = time;
    cfloat* gains = &d_gains[d_count * d_paths * d_links];
    double* delays = &d_delays[d_count * d_paths];
    d_fits ? fit(source, time, gains, delays) : source.evaluate(time, gains, delays);
    ++d_count;
    if (time >= d_next_corner)
        d_next_corner = d_fits ? never : source.next_corner(time);
}

void knots::drop_first(int count)
{
    const auto shift = [&](auto& values, size_t row) {
        std::copy(values.begin() + count * row, values.begin() + d_count * row, values.begin());
    };
    shift(d_times, 1);
    shift(d_delays, d_paths);
    shift(d_gains, d_paths * d_links);
    d_count -= count;
}

int knots::cover(path_gains& source, int64_t now, int count)
{
    if (d_count == 0 || now < d_times[0] || d_times[d_count - 1] < now) {
        d_count = 0;
        d_next_corner = -never;
        append(source, d_fits ? floor_to_multiple(now, d_spacing) : now);
    }
    int passed = 0;
    while (passed + 1 < d_count && d_times[passed + 1] <= now)
        ++passed;
    if (passed > 0)
        drop_first(passed);

    while (d_count < d_capacity && d_times[d_count - 1] < now + count)
        append(source, std::min(floor_to_multiple(d_times[d_count - 1], d_spacing) + d_spacing,
                                d_next_corner));
    return int(std::min<int64_t>(count, d_times[d_count - 1] - now));
}

} // namespace gr::chanlab::dsp
