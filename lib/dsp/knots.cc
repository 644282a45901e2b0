#include "knots.h"
#include <algorithm>

namespace gr::chanlab::dsp
{

knots::knots(const channel_spec& spec, int spacing)
    : d_source(spec), d_spacing(spacing), d_paths(spec.paths.size()), d_times(capacity),
      d_gains(capacity * d_paths)
{
}

void knots::append(int64_t time)
{
    d_times[d_count] = time;
    d_source.evaluate(time, &d_gains[d_count * d_paths]);
    ++d_count;
}

int knots::cover(int64_t now, int count)
{
    if (d_count == 0)
        append(floor_to_multiple(now, d_spacing));

    int passed = 0;
    while (passed + 1 < d_count && d_times[passed + 1] <= now)
        ++passed;
    if (passed > 0) {
        std::copy(d_times.begin() + passed, d_times.begin() + d_count, d_times.begin());
        std::copy(d_gains.begin() + passed * d_paths, d_gains.begin() + d_count * d_paths,
                  d_gains.begin());
        d_count -= passed;
    }

    while (d_count < capacity && d_times[d_count - 1] < now + count)
        append(d_times[d_count - 1] + d_spacing);
    return int(std::min<int64_t>(count, d_times[d_count - 1] - now));
}

} // namespace gr::chanlab::dsp
