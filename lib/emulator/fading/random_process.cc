#include "emulator/fading/random_process.h"
#include <algorithm>
#include <stdexcept>

namespace gr::chanlab::dsp {

namespace {

constexpr int support = 6;
typedef float quad __attribute__((vector_size(16)));

//! For the steps from two before to three after a point `t` past a step.
std::array<float, support> spline_weights(float t)
{
    // The outer, middle and centre pieces of one side, each in a lane.
    const auto side = [](float x) {
        constexpr quad powers[] = {{1, -5, 10}, {0, 5, -20}, {0, 10, -20},
                                   {0, 10, 20}, {0, 5, 50},  {0, 1, 26}};
        const auto pair = [&](int i) { return powers[i] * x + powers[i + 1]; };
        return ((pair(0) * (x * x) + pair(2)) * (x * x) + pair(4)) * (1.0f / 120);
    };
    const quad before = side(1 - t), after = side(t);
    return {before[0], before[1], before[2], after[2], after[1], after[0]};
}

} // namespace

random_process::random_process(const process_spec& spec, uint64_t seed, gaussian_reader& noise,
                               int ray, int rays)
    : d_filter(spec.filter), d_recording(spec.recording), d_loops(spec.loops),
      d_key{seed, spec.stream + ray}, d_noise(&noise),
      d_position{spec.steps_per_sample, spec.first_step}
{
    if (d_recording && d_recording->size() >= size_t(rays)) {
        d_recorded_steps = int64_t(d_recording->size()) / rays;
        d_recording_start = ray * d_recorded_steps;
    } else if (!d_recording && d_filter && !d_filter->empty()) {
        noise.make_room_for(d_filter->size() + cached_steps);
    } else {
        throw std::invalid_argument("a random process needs a filter or a recording");
    }
}

cfloat random_process::at(int64_t time)
{
    const double position = d_position.at(time), whole = std::floor(position);
    const int64_t first = int64_t(whole) - 2;
    if (first < d_first_step || first + support > d_first_step + cached_steps) {
        d_first_step = first;
        d_recording ? read_recording() : filter_noise();
    }
    const auto weights = spline_weights(float(position - whole));
    cfloat value = 0;
    for (int i = 0; i < support; ++i)
        value += weights[i] * d_steps[first - d_first_step + i];
    return value;
}

void random_process::filter_noise()
{
    const int taps = int(d_filter->size());
    const cfloat* white = d_noise->read(d_key, d_first_step - taps / 2, taps + cached_steps);
    for (int i = 0; i < cached_steps; ++i)
        d_steps[i] = kernels().inner(white + i, d_filter->data(), taps);
}

void random_process::read_recording()
{
    for (int i = 0; i < cached_steps; ++i) {
        const int64_t step = d_first_step + i;
        const int64_t inside = d_loops ? step - floor_to_multiple(step, d_recorded_steps)
                                       : std::clamp<int64_t>(step, 0, d_recorded_steps - 1);
        d_steps[i] = (*d_recording)[d_recording_start + inside];
    }
}

drift::drift(const drift_spec& spec, uint64_t seed, gaussian_reader& noise, int rays)
    : d_scale(spec.sigma * std::sqrt(2.0f))
{
    for (int ray = 0; ray < rays && spec.sigma != 0; ++ray)
        d_rays.emplace_back(spec.process, seed, noise, ray, rays);
}

} // namespace gr::chanlab::dsp
