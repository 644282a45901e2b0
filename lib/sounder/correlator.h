#pragma once

#include "sounder/acquire/acquisition.h"
#include "sounder/acquire/tuner.h"
#include "sounder/correlator_state.h"
#include "sounder/interference/image_canceller.h"
#include "sounder/interference/interference_guard.h"
#include "sounder/measure/snapshot_meter.h"
#include "sounder/track/clock_tracker.h"
#include "sounder/track/fade_test.h"

namespace gr::chanlab::dsp {

/*!
 * Finds the probe and measures each whole period. A run is a string of periods with
 * unbroken timing; between runs the correlator searches. A pull-in first goes through a few
 * periods only to learn the offsets of carrier and clock. Those periods are then measured again.
 *
 * Where the probe sinks into the noise, the timing coasts on. If that proves to be a fade, its
 * periods are measured like any others, since leaving them out would bias the gain and K.
 *
 * A period in which samples were lost holds the paths twice, at their old and their new places. A
 * chirp leaves no other sign of that, so it looks like a new echo. Only the next period can tell.
 *
 * A period that interference has hit is mended if it can be. Otherwise it is skipped, and the
 * timing goes on.
 *
 * If responses are to be averaged and the probe is too weak for one period, the periods are added
 * up before they are correlated. Such an integration is then followed as one long period.
 *
 * An unknown clock offset e moves a path by e L samples within a period of L. For a long code
 * that blurs the peak over several taps, so it gets a second pull-in.
 *
 * correlator_state.h names its states, and says which may follow which.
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
    using state = correlator_state;
    enum class step { starved, moved_on, measured };

    bool is_in(state which) const { return d_machine.state() == which; }

    // One of these makes each step, as the state says.
    step take_step();
    step search();
    step try_candidate();
    step follow_run();
    step coast();
    step settle_doubt();
    step follow_integrations();

    // These change the state, or may.
    step start_following(state run);
    step accept(bool follows);
    step end_run();
    step end_pull_in();
    step salvage_cut_period();

    fade_test::verdict judge_fade();
    bool is_weak(double start);
    bool search_deeply();
    bool begin_integrations(const deep_search::find& found);
    bool fills_integration();
    void tune_on(double start);
    bool tune_run(double& start);
    bool begin_run(double start);
    bool join_axis(double& start);
    double next_start() const;
    int timing_slack() const;
    bool has_left_axis(const snapshot& later);
    bool holds_two_timings(const snapshot& after);
    bool keeps_timing(const snapshot& period);
    bool shows_probe(const snapshot& period) const;
    bool is_unbroken(double start) const;
    bool clock_may_blur() const { return d_pull_ins_left > 1; }
    bool clock_has_blurred() const { return d_pull_ins > 1 && d_pull_ins_left == 1; }
    bool holds(double start) const;
    bool may_begin_run(const snapshot& period, int expected_peak) const;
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
    image_canceller d_images;
    tuner d_tuner;
    delay_axis d_axis;
    fade_test d_fade;
    clock_tracker d_clock;
    snapshot d_last, d_current, d_spare, d_run_first;

    correlator_machine d_machine;
    int64_t d_candidate = 0, d_last_candidate = 0, d_tagged_gaps = 0, d_run_length = 0;
    float d_found_snr = 0, d_usual_floor = 0;
    double d_fade_end = -1; //!< the periods that start before this are known to be in a fade

    int d_integrated = 0; //!< periods of the average that is being made

    int d_pull_ins, d_pull_ins_left, d_pull_in_count = 0;
    double d_first_start = 0, d_quiet_start = 0;
};

} // namespace gr::chanlab::dsp
