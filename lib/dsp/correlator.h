#pragma once

#include "delay_axis.h"
#include "probe_search.h"
#include "snapshot_meter.h"

namespace gr::chanlab::dsp {

/*!
 * Finds the probe and measures each whole period. A run is a string of periods with
 * unbroken timing; between runs the correlator searches.
 */
class correlator
{
public:
    explicit correlator(const correlator_spec& spec);

    int length() const { return d_length; }

    //! Returns how many samples fitted; there is room again once next() returns null.
    int push(const cfloat* in, int count);

    //! No more input comes, so periods near the end need not wait for any.
    void finish() { d_finished = true; }

    //! The next snapshot, valid until the next call, or null if there is none yet.
    const snapshot* next();

private:
    enum class state { searching, trying, locked, done };
    enum class step { starved, moved_on, measured };

    step search();
    step try_candidate();
    step follow_run();
    step salvage_cut_period();

    bool begin_run(double start);
    bool holds(double start) const;
    bool must_wait_for(double sample) const;
    bool is_usable(const snapshot& period, int expected_peak) const;
    bool improve_by_shifting(int direction);
    void resume_search(int64_t from);
    step accept();

    int d_length, d_lead;
    probe_search d_search;
    snapshot_meter d_meter;
    delay_axis d_axis;
    sample_store d_input;
    snapshot d_last, d_current, d_spare;

    state d_state = state::searching;
    bool d_finished = false, d_has_measured = false;
    int64_t d_window = 0; //!< where the search looks next
    int64_t d_candidate = 0, d_last_candidate = 0;
    float d_usual_snr = 0, d_usual_floor = 0;
};

} // namespace gr::chanlab::dsp
