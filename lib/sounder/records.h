#pragma once

#include <algorithm>
#include <gnuradio/chanlab/snapshot_record.h>

namespace gr::chanlab::dsp {

//! `record`, with what went wrong at the `skipped` snapshot before it.
inline snapshot_record after_skipping(const snapshot_record& skipped, snapshot_record record)
{
    record.gaps += skipped.gaps;
    record.lost_samples += skipped.lost_samples;
    record.clipped_share = std::max(record.clipped_share, skipped.clipped_share);
    record.hit_periods += skipped.hit_periods;
    return record;
}

} // namespace gr::chanlab::dsp
