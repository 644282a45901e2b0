#pragma once

#include "core/gaussian.h"
#include "emulator/convolution/delay_line.h"
#include "emulator/fading/phase_follower.h"
#include "emulator/faults/phase_wander.h"
#include "emulator/interference/interferer.h"

namespace gr::chanlab::dsp {

/*!
 * Makes the outputs of any tile: the delay lines, then noise, interference and the receiver's
 * faults.
 *
 * What it keeps from one tile to the next only saves work. So each thread has a renderer of its
 * own, and any of them gives the same bits for a tile. The spec must outlive it.
 */
class renderer
{
public:
    renderer(const channel_spec& spec, const std::vector<section_plan>& plans);
    renderer(const renderer&) = delete;

    std::vector<delay_line>& lines() { return d_lines; }
    const std::vector<delay_line>& lines() const { return d_lines; }
    const fading_clock& clock() const { return d_lines.front().gains().clock(); }

    //! The tile's time counts from `origin`. `scale` is the input's amplitude, for keyed levels.
    void render(tile work, int64_t origin, double scale);

    //! Takes over every phase and fading position.
    void carry_on(renderer& old, handover when);

private:
    void add_noise(const tile& work, int64_t origin, double scale);
    void receive(const tile& work, int64_t origin, double scale);

    const channel_spec& d_spec;
    process_tools d_tools;
    std::vector<delay_line> d_lines;
    phase_follower d_common_phase;
    gaussian_reader d_noise;
    std::vector<interferer> d_interferers;
    oscillator d_carrier;
    ramp d_carrier_phase;
    phase_wander d_wander;
    samples d_scratch, d_spare_outputs;
};

} // namespace gr::chanlab::dsp
