#pragma once

#include "sounder/interference/floor_watch.h"
#include "sounder/measure/snapshot_meter.h"
#include "sounder/track/delay_axis.h"

namespace gr::chanlab::dsp {

/*!
 * Decides when the meter looks for tones and mends bursts, and which periods are skipped. A clean
 * input costs it next to nothing, since it acts only once a floor has jumped.
 */
class interference_guard
{
public:
    interference_guard(const correlator_spec& spec, snapshot_meter& meter);

    //! How far quiet_period_from() reads.
    int periods_ahead() const { return d_periods_ahead; }
    //! Since the last period that was accepted.
    int skipped() const { return d_skipped; }
    int hits() const { return d_hits; }
    bool is_mending() const { return d_periods_to_mend > 0; }

    //! As the meter does, but it mends the period while bursts are about.
    void measure(const received_samples& input, double start, snapshot& into);

    //! Call it for each window of the search.
    void watch_search(const received_samples& input, int64_t window);

    //! Where a period starts that no burst has hit: `start`, unless a later one is plainly quieter.
    double quiet_period_from(const received_samples& input, double start, snapshot& scratch);
    void learn_quiet(const received_samples& input, double start, snapshot& scratch);
    bool refuses_to_begin(const snapshot& period, bool is_first_run);

    //! It measures `period` again if it finds one.
    void remove_new_tones(const received_samples& input, snapshot& period);

    //! Call it for each period of a run. It tries to take out whatever has raised the floor.
    void watch_run(const received_samples& input, const snapshot& last, const delay_axis& axis,
                   float usual_floor, snapshot& period);

    //! For a period whose floor stays high. If it is skipped, the run's timing goes on.
    bool skips(const snapshot& period, bool paths_are_in_place);

    //! Notes in `period` what it has met since the last one.
    void accept(snapshot& period);

    //! If the search `retraces` the skipped periods, they were a slip and no interference.
    void end_run(bool retraces);

private:
    snapshot_meter& d_meter;
    int d_periods_ahead;
    double d_longest_jam; //!< in samples
    floor_watch d_floor;
    snapshot d_spare;
    int64_t d_looks = 0, d_periods = 0;
    int d_skipped = 0, d_hits = 0, d_periods_to_mend = 0;
    bool d_is_hit = false; //!< the period that was measured last
};

} // namespace gr::chanlab::dsp
