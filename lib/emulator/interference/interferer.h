#pragma once

#include "core/oscillator.h"
#include "emulator/interference/waveform.h"

namespace gr::chanlab::dsp {

/*!
 * Adds one interferer to the outputs: a waveform, moved to its frequency and switched by its bursts
 * and impulses. It depends on the seed and the sample's number alone. What it keeps from one call
 * to the next only saves work. The spec must outlive it.
 */
class interferer
{
public:
    interferer(const interferer_spec& spec, uint64_t seed, int outputs);

    //! `time` is the stream's number of the first sample. `scale` multiplies the amplitude.
    void add_to(cfloat* const* outputs, int64_t time, int count, double scale);

private:
    //! A waveform at its frequency. It is made in blocks on a fixed grid, which no cut can change.
    struct source {
        std::unique_ptr<waveform> made;
        samples block = samples(waveform::longest_read);
        int64_t block_start = -1;
    };

    random_key key_of(uint64_t part) const;
    const cfloat* samples_from(source& from, int64_t time);

    const interferer_spec& d_spec;
    const uint64_t d_seed;
    oscillator d_oscillator;
    std::vector<source> d_sources; //!< one for all outputs, or one for each
    std::vector<cfloat> d_phasors; //!< one for each output
};

} // namespace gr::chanlab::dsp
