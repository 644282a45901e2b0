#include "emulator/fading/phase_follower.h"

namespace gr::chanlab::dsp {

namespace {

constexpr int longest_piece = 4096;
constexpr double allowed_cycles = 3e-5; // -74 dB

//! A chord of n samples misses by up to the curvature times n^2 / 8.
int piece_samples(const curve_spec& phase)
{
    const double curvature = curve_bounds(phase).curvature;
    int samples = longest_piece;
    while (samples > 1 && curvature * samples * samples / 8 > allowed_cycles)
        samples /= 2;
    return samples;
}

} // namespace

phase_follower::phase_follower(const curve_spec& phase)
    : d_phase(phase), d_piece_samples(piece_samples(phase))
{
}

void phase_follower::apply(const fading_clock& clock, int64_t time, cfloat* const* ports,
                           int port_count, int count)
{
    if (clock.is_frozen()) {
        d_oscillator.set_exact_frequency(0);
        for (int port = 0; port < port_count; ++port)
            d_oscillator.mix(ports[port], value_at(d_phase, clock.at(time)), ports[port], count);
        return;
    }
    for (int done = 0, n = 0; done < count; done += n) {
        const int64_t now = clock.at(time + done);
        int64_t first = floor_to_multiple(now, d_piece_samples), last = first + d_piece_samples;
        // The curve holds its ends, so it has a corner at each.
        for (const double end : {d_phase.times.front(), d_phase.times.back()}) {
            const int64_t corner = int64_t(end);
            if (first < corner && corner < last)
                (corner <= now ? first : last) = corner;
        }
        const double start = value_at(d_phase, first);
        const double frequency = (value_at(d_phase, last) - start) / double(last - first);
        d_oscillator.set_exact_frequency(frequency);
        n = int(std::min<int64_t>(count - done, last - now));
        for (int port = 0; port < port_count; ++port)
            d_oscillator.mix(ports[port] + done, start + frequency * double(now - first),
                             ports[port] + done, n);
    }
}

} // namespace gr::chanlab::dsp
