#pragma once

#include "sounder/measure/snapshot_meter.h"

namespace gr::chanlab::dsp {

/*!
 * Sets a meter's filter, DC and offsets from the first periods of a run. Whatever is wrong with
 * one of them spreads over all taps, so each is chosen to give the lowest floor against the peak.
 */
class tuner
{
public:
    //! It reads up to `periods_ahead` beyond a start.
    tuner(const correlator_spec& spec, snapshot_meter& meter, int periods_ahead);

    void learn_dc(const received_samples& input, double start);

    //! A period from `first` on that is far stronger than the one at `chosen`, or else `chosen`.
    double out_of_fade(const received_samples& input, double first, double chosen);

    //! `start`, or half a period later. The first period of a burst lacks its echoes, which would
    //! mislead a choice made on it.
    double inside_run(const received_samples& input, double start);

    void choose_filter(const received_samples& input, double start);
    void choose_frequency(const received_samples& input, double start);
    void refine_frequency(const received_samples& input, double start);
    void try_half_period_rate(const received_samples& input, double start);

    //! For an integration. It chooses what gives the highest peak, and returns the start that goes
    //! with it.
    double refine_clock_offset(const received_samples& input, double start);

private:
    const snapshot& measure(const received_samples& input, double start, int shift = 0);
    float floor_at(double frequency, const received_samples& input, double start);

    snapshot_meter& d_meter;
    front_end& d_front;
    int d_length, d_lead, d_periods_ahead;
    double d_resolution;
    size_t d_near_trials;
    std::vector<double> d_trial_frequencies;
    snapshot d_period;
};

} // namespace gr::chanlab::dsp
