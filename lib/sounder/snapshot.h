#pragma once

#include "sounder/received_samples.h"
#include <gnuradio/chanlab/correlator_spec.h>

namespace gr::chanlab::dsp {

// Noise reaches this at a given tap with odds exp(-14), or once in a million.
constexpr float presence_snr = 14;

//! The impulse responses measured over one period.
struct snapshot {
    explicit snapshot(const correlator_spec& spec)
        : response(size_t(spec.links()) * spec.taps()), power(spec.taps()), means(spec.receivers)
    {
    }

    int taps() const { return int(power.size()); }
    int links() const { return int(response.size() / power.size()); }
    cfloat* link(int index) { return &response[size_t(index) * taps()]; }
    const cfloat* link(int index) const { return &response[size_t(index) * taps()]; }
    float peak_power() const { return power[peak]; }

    //! Any of the taps may peak by chance, which raises the level needed by ln(taps).
    bool has_plain_peak(float noise) const
    {
        return peak_power() > (presence_snr + std::log(float(taps()))) * noise;
    }

    samples response;
    reals power;               //!< summed over the links, as the floor is
    samples means;             //!< of each receiver's samples
    double start = 0;          //!< where the period starts in the input
    double time = 0;           //!< the same, with lost samples counted
    double frequency = 0;      //!< the carrier offset, in cycles per sample
    double clock_offset = 0;   //!< as a ratio
    int peak = 0;              //!< the strongest tap
    int strongest_link = 0;    //!< at that tap
    float floor = 0;           //!< mean power of the empty taps
    bool whole = false;        //!< the probe fills the period
    bool follows = false;      //!< it is the very next period after the last
    double regularisation = 0; //!< of the filter, if there was a choice
    int periods = 1;           //!< more than 1 if they were integrated, being too weak alone
    int gaps = 0;              //!< breaks in the probe's timing since the last
    int hit_periods = 0;       //!< by bursts of interference, since the last
    float tone_ratio = 0;      //!< the power of the tones that were taken out, over the rest
    double tone_frequency = 0; //!< of the strongest, in cycles per sample
};

//! Turns samples into snapshots.
class snapshot_source
{
public:
    virtual ~snapshot_source() = default;

    virtual size_t samples_to_store() const = 0;
    virtual int64_t oldest_sample_needed() const = 0;

    //! Valid until the next call; null if more input is needed first.
    virtual const snapshot* next(const received_samples& input) = 0;

    //! Periods that interference has hit since the last snapshot.
    virtual int unreported_hits() const { return 0; }
};

//! Taps [first, first + count).
struct tap_range {
    int first, count;
};

} // namespace gr::chanlab::dsp
