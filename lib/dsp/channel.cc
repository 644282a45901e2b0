#include "channel.h"
#include "flush_denormals.h"
#include <stdexcept>

namespace gr::chanlab::dsp
{

namespace
{

constexpr int noise_batch = 1024;
constexpr uint64_t noise_stream = uint64_t(1) << 63;

const channel_spec& checked(const channel_spec& spec)
{
    if (spec.paths.empty())
        throw std::invalid_argument("a channel needs one path or more");
    for (const auto& path : spec.paths)
        if (!(path.delay >= 0 && path.delay < 1e7))
            throw std::invalid_argument("a path delay of " + std::to_string(path.delay) +
                                        " samples is not between 0 and 1e7");
    return spec;
}

} // namespace

// Time starts `latency` early, so that input sample n meets the channel of time n.
channel::channel(const channel_spec& spec)
    : d_line(checked(spec)), d_noise(noise_batch),
      d_noise_amplitude(spec.noise_amplitude), d_seed(spec.seed),
      d_time(spec.first_sample - latency)
{
}

void channel::add_noise(cfloat* out, int count)
{
    for (int done = 0; done < count; done += noise_batch) {
        const int n = std::min(noise_batch, count - done);
        kernels().add_ramped(d_noise.read({d_seed, noise_stream}, d_time + done, n),
                             d_noise_amplitude, 0, out + done, n);
    }
}

void channel::process(const cfloat* const* in, cfloat* const* out, int count)
{
    [[maybe_unused]] const flush_denormals scope;
    d_line.process(in, out, d_time, count);
    if (d_noise_amplitude != 0)
        add_noise(out[0], count);
    d_time += count;
}

} // namespace gr::chanlab::dsp
