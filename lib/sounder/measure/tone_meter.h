#pragma once

#include "sounder/track/front_end.h"

namespace gr::chanlab::dsp {

/*!
 * Finds a tone, and measures its gain in each period. A tone has no timing to find or lose.
 *
 * The gain is one bin of the period's DFT, over the probe's own value there. The floor is the mean
 * power of nearby bins, through a Hann window.
 */
class tone_meter : public snapshot_source
{
public:
    explicit tone_meter(const correlator_spec& spec);

    size_t samples_to_store() const override { return size_t(4) * d_length + 8192; }
    int64_t oldest_sample_needed() const override { return d_start; }
    const snapshot* next(const received_samples& input) override;

private:
    void measure(const received_samples& input);
    bool find(const received_samples& input);

    int d_length;
    bool d_tracks;
    std::vector<double> d_frequencies;
    std::vector<samples> d_references; //!< one for each link
    std::vector<samples> d_beside;     //!< tones that the probe leaves empty
    front_end d_front;
    samples d_window;
    snapshot d_last, d_current;
    int64_t d_start = 0, d_tagged_gaps = 0;
    int d_patience = 0;
};

} // namespace gr::chanlab::dsp
