#pragma once

#include "sounder/acquire/probe_search.h"

namespace gr::chanlab::dsp {

//! The most periods that are integrated into one. Longer averages add several integrations.
int longest_integration(const correlator_spec& spec);

/*!
 * Looks for a probe that is too weak to show in one period, in a block of M periods.
 *
 * 1. For each trial carrier offset, the correlation's power is added up over the periods, along
 *    each of a few slopes of delay against time. The best cell is the one candidate.
 * 2. The DFT of its M complex values gives the carrier offset to a fraction of 1 / M period rates.
 * 3. The periods are added coherently, which gains M times, and that integration is judged as one
 * window is. The odds allow for every cell that steps 1 and 2 could have chosen.
 */
class deep_search
{
public:
    explicit deep_search(const correlator_spec& spec);

    int periods() const { return d_periods; }

    struct find {
        double start, frequency, clock_offset;
        float snr; //!< of the integration
    };

    //! In the block that begins at `first`.
    std::optional<find> look(const received_samples& input, tone_canceller& tones, int64_t first,
                             probe_search& search, bool is_far);

private:
    struct candidate {
        int lag = 0; //!< in the block's middle
        double frequency = 0, clock_offset = 0;
        float power = 0;
    };

    cfloat* period(int index) { return &d_block[size_t(index) * d_length]; }
    int drift_at(double index, double clock_offset) const;
    void load(const received_samples& input, tone_canceller& tones, int receiver, int64_t first);
    void try_frequency(double frequency, probe_search& search, candidate& best);
    const cfloat* aligned(int index, const candidate& how);
    void refine_frequency(candidate& best, const samples& code);

    const kernel_table& d_kernels = kernels();
    int d_length, d_periods, d_groups = 1;
    bool d_tracks;
    size_t d_near_trials;
    std::vector<double> d_frequencies, d_clock_offsets{0};
    oscillator d_oscillator;
    samples d_block, d_window, d_integrated_period, d_values, d_turned;
    reals d_group_powers, d_total;
};

} // namespace gr::chanlab::dsp
