#pragma once

#include "sounder/acquire/acquisition.h"
#include "sounder/interference/interference_guard.h"
#include "sounder/measure/snapshot_meter.h"
#include "sounder/track/clock_tracker.h"
#include "sounder/track/delay_axis.h"

namespace gr::chanlab::dsp {

/*!
 * Finds the probe and measures each whole period. A run is a string of periods with
 * unbroken timing; between runs the correlator searches. A warm-up first goes through a few
 * periods only to learn the offsets of carrier and clock. Those periods are then measured again.
 *
 * A period that interference has hit is mended if it can be. Otherwise it is skipped, and the
 * timing goes on.
 *
 * If responses are to be averaged and the probe is too weak for one period, the periods are added
 * up before they are correlated. Such an integration is then followed as one long period.
 *
 * An unknown clock offset e moves a path by e L samples within a period of L. For a long code
 * that blurs the peak over several taps, so it gets a second warm-up.
 */
class correlator : public snapshot_source
{
public:
    explicit correlator(const correlator_spec& spec);

    size_t samples_to_store() const override;
    int64_t oldest_sample_needed() const override;
    const snapshot* next(const received_samples& input) override;
    int unreported_hits() const override { return d_guard.hits(); }

private:
    enum class state { searching, trying, locked, done };
    enum class step { starved, moved_on, measured };

    step search();
    step try_candidate();
    step follow_run();
    step end_run();
    step salvage_cut_period();
    step accept(bool follows);
    step end_warm_up();

    // These are in correlator_integration.cc.
    bool is_weak(double start);
    step search_deeply();
    bool begin_integrations(const deep_search::find& found);
    step follow_integrations();
    bool fills_integration();

    void adopt(const detection& found);
    void learn_dc_at(double start);
    double out_of_fade(double first, double chosen);
    void tune_on(double start);
    bool begin_run(double start);
    bool join_axis(double& start);
    double next_start() const;
    bool continues_run() const;
    bool clock_may_blur() const { return d_warm_ups_left > 1; }
    bool holds(double start) const;
    bool is_usable(const snapshot& period, int expected_peak) const;
    bool is_well_after_last(double start) const;
    bool improve_by_shifting(int direction);
    void measure(double start, snapshot& into) { d_meter.measure(*d_input, start, 0, into); }
    void measure_current(double start) { d_guard.measure(*d_input, start, d_current); }
    tone_canceller& tones() { return d_meter.front().tones(); }

    const received_samples* d_input = nullptr;
    int d_length, d_lead;
    bool d_tracks;
    int d_averages, d_longest_integration;
    acquisition d_acquisition;
    snapshot_meter d_meter;
    interference_guard d_guard;
    delay_axis d_axis;
    clock_tracker d_clock;
    snapshot d_last, d_current, d_spare, d_run_first;

    state d_state = state::searching;
    bool d_has_measured = false, d_is_tuned = false, d_was_blurred = false;
    int64_t d_candidate = 0, d_last_candidate = 0, d_tagged_gaps = 0, d_run_length = 0;
    float d_usual_snr = 0, d_usual_floor = 0;

    int d_integrated = 0; //!< periods of the average that is being made
    bool d_find_is_weak = false;

    int d_warm_ups_left, d_warm_up_count = 0, d_flips = 0;
    double d_first_start = 0, d_quiet_start = 0;
};

} // namespace gr::chanlab::dsp
