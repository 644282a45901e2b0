#include "random_process.h"
#include <stdexcept>

namespace gr::chanlab::dsp
{

spline_point::spline_point(double position)
{
    const double whole = std::floor(position);
    first_step = int64_t(whole);
    const auto outer = [](float t) { return t * t * t * t * t / 120; };
    const auto middle = [](float t) {
        return (1 + t * (5 + t * (10 + t * (10 + t * (5 - 5 * t))))) / 120;
    };
    const auto centre = [](float t) {
        return (26 + t * (50 + t * (20 + t * (-20 + t * (-20 + 10 * t))))) / 120;
    };
    const float t = float(position - whole), u = 1 - t;
    weights = {outer(u), middle(u), centre(u), centre(t), middle(t), outer(t)};
}

random_process::random_process(const process_spec& spec, random_key key)
    : d_filter(spec.filter), d_key(key)
{
    if (!d_filter || d_filter->empty())
        throw std::invalid_argument("a random process needs a filter of one tap or more");
}

int random_process::noise_needed(const process_spec& spec)
{
    return spec.filter ? int(spec.filter->size()) + cached_steps : 0;
}

void random_process::refill(int64_t first_step, gaussian_reader& noise)
{
    const int taps = int(d_filter->size());
    const cfloat* white = noise.read(d_key, first_step - taps / 2, taps + cached_steps);
    for (int i = 0; i < cached_steps; ++i)
        d_steps[i] = kernels().inner(white + i, d_filter->data(), taps);
    d_first_step = first_step;
}

} // namespace gr::chanlab::dsp
