#pragma once

#include "core/history.h"
#include "core/oscillator.h"
#include "emulator/convolution/delay_line.h"
#include "emulator/faults/phase_wander.h"

namespace gr::chanlab::dsp {

//! One spec at work: the amplifier, the delay lines, and then the receiver's noise and faults.
class realization
{
public:
    explicit realization(channel_spec spec);
    realization(const realization&) = delete;

    const channel_spec& spec() const { return d_spec; }

    //! Each call carries on from the last. `input_power` is as measured so far.
    void process(chunk work, double input_power);

    //! Takes back the newest inputs, so that their times can be processed again.
    void retract(int count);

    //! Fills `count` values with the gains of the paths of every line, then zeros.
    void true_gains(int64_t time, cfloat* gains, int count);
    void true_delays(int64_t time, double* delays);

    /*!
     * Takes over the input's past, and every phase and fading position, at `time`. Returns
     * how many more samples it needs to see before its longest echo is right.
     */
    int carry_on(realization& old, int64_t time, bool restarts_time);

private:
    void amplify_inputs(chunk& work, double scale);
    void add_noise(const chunk& work, double scale);
    void receive(const chunk& work, double scale);

    const channel_spec d_spec;
    gaussian_reader d_noise;
    std::vector<delay_line> d_lines;
    bool d_only_transforms = true; //!< these can read and write the caller's buffers unprepared
    std::vector<history> d_inputs;
    oscillator d_carrier;
    ramp d_carrier_phase;
    phase_wander d_wander;
    samples d_gains, d_amplified;
    int64_t d_origin = 0;
};

} // namespace gr::chanlab::dsp
