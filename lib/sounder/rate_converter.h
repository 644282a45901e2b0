#pragma once

#include "core/kernels.h"

namespace gr::chanlab::dsp {

/*!
 * Brings a receiver's samples to the transmitter's rate, so that a period is a whole number of
 * them. Output k is the input at time k * ratio, through a Kaiser-windowed sinc. That is flat to
 * 0.43 of the lower rate, and rejects what lies beyond 0.57 of it by 80 dB.
 */
class rate_converter
{
public:
    static constexpr int most_at_once = 2048;

    //! `ratio` is the input's rate over the output's.
    rate_converter(int receivers, double ratio);

    //! Takes up to most_at_once samples. Their output replaces the last, which must have been used.
    void push(const cfloat* const* in, int count);

    //! The input has ended. It gives the outputs that were waiting for more.
    void flush();

    //! Returns the whole number of outputs that stand for `lost` inputs. The rest shifts its
    //! timing.
    int64_t skip(int64_t lost);

    int waiting() const { return d_made - d_used; }
    const cfloat* const* output();
    void use(int count) { d_used += count; }

private:
    void convert();

    double d_ratio;
    int d_taps;
    samples d_table; //!< a row of taps for each phase
    std::vector<samples> d_inputs, d_outputs;
    std::vector<const cfloat*> d_rows;
    int d_held, d_made = 0, d_used = 0;
    int64_t d_dropped;   //!< the number of the input that is held first
    int64_t d_count = 0; //!< outputs so far
    double d_shift = 0;  //!< what the losses have left over, in inputs
};

} // namespace gr::chanlab::dsp
