#include "emulator/fading/true_paths.h"
#include "emulator/spec_checks.h"

namespace gr::chanlab::dsp {

void turn_by_common_phase(const channel_spec& spec, int64_t played, cfloat* gains, size_t count)
{
    if (spec.common_phase.times.empty())
        return;
    const cfloat turn = phasor(value_at(spec.common_phase, played));
    for (size_t i = 0; i < count; ++i)
        gains[i] *= turn;
}

true_paths::true_paths(channel_spec spec, const std::vector<const path_gains*>& lines,
                       int64_t origin)
    : d_spec(std::move(spec)), d_origin(origin), d_tools(d_spec.seed, ray_count(d_spec))
{
    for (size_t i = 0; i < lines.size(); ++i)
        d_lines.emplace_back(d_spec.lines[i], d_spec, d_tools).carry_on(*lines[i], {0, 0});
}

void true_paths::evaluate(int64_t time, cfloat* gains, double* delays)
{
    time -= d_origin;
    for (path_gains& line : d_lines) {
        const size_t count = size_t(line.paths()) * line.links();
        line.evaluate(time, gains, delays);
        turn_by_common_phase(d_spec, line.clock().at(time), gains, count);
        gains += count;
        delays += line.paths();
    }
}

} // namespace gr::chanlab::dsp
