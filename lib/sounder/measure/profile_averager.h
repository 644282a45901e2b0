#pragma once

#include "core/types.h"
#include <gnuradio/chanlab/averaged_responses.h>

namespace gr::chanlab::dsp {

/*!
 * The mean power of each tap over all responses, and an even sample of the responses
 * themselves, which path fitting needs for their phases. Their neighbours tell how the channel
 * moves within a period. Memory is fixed at the start.
 */
class profile_averager
{
public:
    profile_averager(int length, int most_kept);

    void add(const cfloat* response, const snapshot_record& record);
    void clear();

    int length() const { return int(d_sum.size()); }
    int64_t count() const { return d_count; }
    double mean_power(int tap) const { return d_count ? d_sum[tap] / d_count : 0; }
    averaged_responses result() const;

private:
    void add_neighbours(const cfloat* response, const snapshot_record& record);

    std::vector<double> d_sum;
    samples d_kept, d_neighbours;
    samples d_last, d_before_last;
    double d_last_start = 0, d_last_step = 0;
    int d_periods = 1;
    std::vector<snapshot_record> d_records;
    snapshot_record d_skipped;
    int d_most_kept;
    int64_t d_count = 0, d_stride = 1;
};

} // namespace gr::chanlab::dsp
