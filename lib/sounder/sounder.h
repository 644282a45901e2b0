#pragma once

#include "sounder/measure/level_meter.h"
#include "sounder/rate_converter.h"
#include "sounder/snapshot.h"
#include <gnuradio/chanlab/snapshot_record.h>
#include <memory>
#include <optional>

namespace gr::chanlab::dsp {

//! Throws std::invalid_argument for a spec that the sounder could not run safely.
const correlator_spec& checked(const correlator_spec& spec);

//! The whole sounder: the one engine behind the block, the library and the command.
class sounder
{
public:
    explicit sounder(const correlator_spec& spec);

    int receivers() const { return d_input.receivers(); }
    const received_samples& input() const { return d_input; }
    int links() const { return d_sum.links(); }
    int64_t samples_per_snapshot() const { return int64_t(d_length) * d_averages; }
    int taps() const { return d_sum.taps(); }

    //! Returns how many samples fitted; there is room again once next() returns null.
    int push(const cfloat* const* in, int count);

    //! Samples were lost just before the next push.
    void mark_gap(int64_t lost) { d_input.mark_gap(d_converter ? d_converter->skip(lost) : lost); }

    //! No more input comes, so periods near the end need not wait for any.
    void finish() { d_is_finishing = true; }

    //! The next snapshot, valid until the next call, or null if there is none yet.
    const snapshot* next();

    //! Of the snapshot that next() gave last.
    const snapshot_record& record() const { return d_record; }

    //! Periods that interference has hit since then. At the end, no record will tell of them.
    int unreported_hits() const { return d_source->unreported_hits(); }

private:
    const snapshot* next_period();
    bool feed();
    void add_to_sum(const snapshot& period);
    const snapshot* recorded(const snapshot& whole);

    std::unique_ptr<snapshot_source> d_source;
    received_samples d_input;
    std::optional<rate_converter> d_converter;
    bool d_is_finishing = false, d_has_flushed = false;
    int d_averages, d_added = 0;
    snapshot d_sum;
    cfloat d_turn = 1;
    int d_length;
    double d_sample_rate, d_lost_so_far = 0;
    level_meter d_level;
    snapshot_record d_record;
};

} // namespace gr::chanlab::dsp
