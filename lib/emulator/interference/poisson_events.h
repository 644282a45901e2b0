#pragma once

#include "core/kernels.h"

namespace gr::chanlab::dsp {

/*!
 * A number between 0 and 1, by its place in a stream. It comes from whole numbers alone, so that no
 * instruction set's rounding can move an event to another sample.
 */
double uniform_at(random_key key, uint64_t place);

/*!
 * Steps through the events of a Poisson process, from any time on. The process has no memory, so
 * time is cut into cells that each draw their own gaps, and none needs the ones before it.
 */
class poisson_events
{
public:
    //! It stands at the last event that is not after `time`. Both are in samples.
    poisson_events(random_key key, double mean_gap, double time);

    double time() const { return (double(d_cell) * cell_gaps + d_within_cell) * d_mean_gap; }

    //! Each event has a number of its own between 0 and 1.
    double mark() const { return uniform_at(d_key, d_place + 1); }

    void advance();

private:
    static constexpr double cell_gaps = 4;
    static constexpr int cell_place_bits = 8; //!< No cell has anywhere near 128 events.

    void start_cell(int64_t cell);

    random_key d_key;
    double d_mean_gap;
    int64_t d_cell = 0;
    double d_within_cell = 0; //!< in mean gaps
    uint64_t d_place = 0;
};

} // namespace gr::chanlab::dsp
