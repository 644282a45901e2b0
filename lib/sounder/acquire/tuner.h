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

    /*!
     * The turn from one period to the next gives the carrier offset closely, but for a whole number
     * of period rates. This takes the turn over the periods from `first` on, and then the number
     * with the lowest floor, starting from the one nearest to what the search `found`.
     */
    void resolve_ambiguity(const received_samples& input, double first, double found);

    //! For an integration. It chooses what gives the highest peak, and returns the start that goes
    //! with it.
    double refine_clock_offset(const received_samples& input, double start);

private:
    //! Sums over the whole periods in a row.
    struct survey {
        int periods = 0;
        cdouble turn = 0;     //!< of the locked path
        double turn_size = 0; //!< what that would be if all turns were alike
        double floor = 0, peak = 0;

        double floor_share() const { return floor / peak; }
    };

    survey survey_at(double frequency, const received_samples& input, double first, int periods);
    const snapshot& measure(const received_samples& input, double start, int shift = 0);
    float floor_at(double frequency, const received_samples& input, double start);

    snapshot_meter& d_meter;
    front_end& d_front;
    int d_length, d_lead, d_periods_ahead;
    double d_resolution, d_max_frequency;
    bool d_is_chirp;
    std::vector<double> d_sidelobes;
    size_t d_near_trials;
    std::vector<double> d_trial_frequencies;
    snapshot d_period;
    samples d_last; //!< each link's locked tap
};

} // namespace gr::chanlab::dsp
