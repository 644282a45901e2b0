#pragma once

#include "core/gaussian.h"

namespace gr::chanlab::dsp {

/*!
 * An oscillator's phase noise and frequency drift. In cycles, at sample t, its phase is
 *
 *     sqrt(B / (2 pi)) W(t) + d t^2 / 2,
 *
 * where W is a random walk of unit steps. That gives a Lorentzian line of full width B, whose
 * centre moves by d in each sample. Any instant can be computed alone, so buffers cannot change it.
 */
class phase_wander
{
public:
    //! `linewidth` is in cycles per sample, and `drift` in cycles per sample squared.
    phase_wander(double linewidth, double drift, uint64_t seed);

    bool is_present() const { return d_step != 0 || d_drift != 0; }

    //! In cycles.
    double phase_at(int64_t time);

    //! Turns the samples of every port alike, in place. The first are those of `time`.
    void apply(int64_t time, cfloat* const* ports, int port_count, int count);

private:
    static constexpr int block = 2048;

    double walk_at_block(int64_t index);
    void make_block_at(int64_t time);

    double d_step, d_drift;
    uint64_t d_seed;
    gaussian_reader d_noise;

    // The block in hand, from sample d_first on.
    int64_t d_first = INT64_MIN;
    double d_walk_at_end = 0;
    reals d_phases;
    samples d_phasors;
};

} // namespace gr::chanlab::dsp
