#include "knots.h"
#include <algorithm>

namespace gr::chanlab::dsp {

knots::knots(const path_gains& source, int spacing)
    : d_spacing(spacing), d_capacity(std::clamp(8192 / spacing + 3, 8, 129)),
      d_paths(source.paths()), d_links(source.links()), d_times(d_capacity),
      d_delays(d_capacity * d_paths), d_gains(d_capacity * d_paths * d_links)
{
}

void knots::append(path_gains& source, int64_t time)
{
    d_times[d_count] = time;
    source.evaluate(time, &d_gains[d_count * d_paths * d_links], &d_delays[d_count * d_paths]);
    ++d_count;
    if (time >= d_next_corner)
        d_next_corner = source.next_corner(time);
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
    if (d_count == 0 || d_times[d_count - 1] < now) {
        d_count = 0;
        d_next_corner = -never;
        append(source, now);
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
