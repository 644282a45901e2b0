#pragma once

#include "sounder/received_samples.h"

namespace gr::chanlab::dsp {

/*!
 * Tells whether a receiver was overdriven. A file's full scale is unknown, so it goes by the
 * shape of the values: clipped ones pile up at the largest size, on top of a smooth spread
 * below it. It looks at a sixteenth of the measured samples.
 */
class level_meter
{
public:
    explicit level_meter(int receivers);

    //! Takes the `length` samples of a measured period.
    void add(const received_samples& input, double start, int length);

    //! The largest share of clipped values in a look, since the last call or at the latest.
    float take_share();

private:
    void finish_look();

    std::vector<samples> d_looks; //!< one for each receiver
    int d_filled = 0, d_look_size, d_to_skip = 0;
    float d_latest = 0, d_worst = 0;
};

} // namespace gr::chanlab::dsp
