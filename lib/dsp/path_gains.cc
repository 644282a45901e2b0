#include "path_gains.h"

namespace gr::chanlab::dsp
{

namespace
{

int noise_needed(const channel_spec& spec)
{
    int longest = 0;
    for (const auto& path : spec.paths)
        longest = std::max(longest, random_process::noise_needed(path.scatter));
    return longest;
}

} // namespace

path_gains::path_gains(const channel_spec& spec) : d_noise(noise_needed(spec))
{
    for (const auto& path : spec.paths) {
        d_paths.push_back({path, std::nullopt});
        if (path.scatter_amplitude != 0)
            d_paths.back().scatter.emplace(path.scatter,
                                           random_key{spec.seed, path.scatter.stream});
    }
}

void path_gains::evaluate(int64_t time, cfloat* gains)
{
    for (auto& [spec, scatter] : d_paths) {
        cfloat gain = 0;
        if (scatter)
            gain =
                spec.scatter_amplitude *
                scatter->at(spline_point(time * spec.scatter.steps_per_sample), d_noise);
        if (spec.direct != cfloat(0))
            gain += spec.direct * phasor(time * spec.direct_frequency);
        *gains++ = gain;
    }
}

} // namespace gr::chanlab::dsp
