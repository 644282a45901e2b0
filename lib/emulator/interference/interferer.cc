#include "emulator/interference/interferer.h"
#include "emulator/chunk.h"
#include "emulator/interference/envelopes.h"

namespace gr::chanlab::dsp {

namespace {

// Apart from the streams of the paths, which count from 0, and of the receiver, from 2^63.
constexpr uint64_t first_stream = uint64_t(1) << 62;

//! An interferer's own streams. The first are the noise of each output.
enum part : uint64_t { phases_part = most_ports, bursts_part, impulses_part };
constexpr int part_bits = 8;

constexpr int block_samples = waveform::longest_read;

} // namespace

interferer::interferer(const interferer_spec& spec, uint64_t seed, int outputs)
    : d_spec(spec), d_seed(seed), d_oscillator(spec.frequency)
{
    for (int port = 0; port < outputs; ++port) {
        if (port == 0 || spec.differs_by_output)
            d_sources.push_back({make_waveform(spec, key_of(port))});
        d_phasors.push_back(phasor(uniform_at(key_of(phases_part), port)));
    }
}

random_key interferer::key_of(uint64_t part) const
{
    return {d_seed, first_stream + (uint64_t(d_spec.stream) << part_bits) + part};
}

//! They are valid up to the end of the block.
const cfloat* interferer::samples_from(source& from, int64_t time)
{
    const int64_t start = floor_to_multiple(time, block_samples);
    if (start != from.block_start) {
        d_oscillator.mix(from.made->read(start, block_samples), d_spec.frequency * double(start),
                         from.block.data(), block_samples);
        from.block_start = start;
    }
    return &from.block[time - start];
}

void interferer::add_to(cfloat* const* outputs, int64_t time, int count, double scale)
{
    const int64_t first = time - d_spec.start, end = first + count;
    int64_t now = std::max<int64_t>(first, 0);
    if (now >= end)
        return;
    burst_envelope bursts(d_spec.bursts, key_of(bursts_part), now);
    impulse_envelope impulses(d_spec.impulses, key_of(impulses_part), now);
    while (now < end) {
        const held_level burst = bursts.at(now), impulse = impulses.at(now);
        const float amplitude =
            float(scale * d_spec.amplitude) * burst.amplitude * impulse.amplitude;
        int64_t until = int64_t(std::ceil(std::min({burst.until, impulse.until, double(end)})));
        if (amplitude != 0) {
            until = std::min(until, floor_to_multiple(now, block_samples) + block_samples);
            for (size_t port = 0; port < d_phasors.size(); ++port)
                kernels().add_ramped(
                    samples_from(d_sources[d_spec.differs_by_output ? port : 0], now),
                    amplitude * d_phasors[port], 0, outputs[port] + (now - first),
                    int(until - now));
        }
        now = until;
    }
}

} // namespace gr::chanlab::dsp
