#pragma once

#include "sounder/received_samples.h"

namespace gr::chanlab::dsp {

/*!
 * Tells whether a receiver was overdriven, or driven too little. A file's full scale is unknown, so
 * it goes by the shape of the values. Clipped ones pile up at the largest size, on top of a smooth
 * spread below it. Those of a weak input take only a few levels, one converter step apart. It looks
 * at a sixteenth of the measured samples.
 */
class level_meter
{
public:
    explicit level_meter(int receivers);

    //! Takes the `length` samples of a measured period.
    void add(const received_samples& input, double start, int length);

    //! Takes `count` samples of each receiver.
    void add(const cfloat* const* in, int count);

    //! The largest share of clipped values in a look, since the last call or at the latest.
    float take_clipped_share();

    //! The weakest receiver's RMS level at the latest look, in steps; 0 if they are too fine to
    //! see.
    float steps() const { return d_steps; }

private:
    void finish_look();

    std::vector<samples> d_looks; //!< one for each receiver
    std::vector<const cfloat*> d_rows;
    int d_filled = 0, d_look_size, d_to_skip = 0;
    float d_latest = 0, d_worst = 0, d_steps = 0;
};

} // namespace gr::chanlab::dsp
