#pragma once

#include <gnuradio/block.h>
#include <gnuradio/chanlab/correlator_spec.h>

namespace gr::chanlab {

/*!
 * Finds the probe and streams one impulse response for each whole period, on one output for
 * each link. The first tap of each carries the tag "period_start", its position in the
 * input, and "gap" if the probe's timing broke just before. Every few carry "cfo_hz" and
 * "clock_offset_ppm". Tags "rx_time" on the first input reveal lost samples.
 */
class sliding_correlator : virtual public gr::block
{
public:
    using sptr = std::shared_ptr<sliding_correlator>;

    //! `buffer_samples` enlarges the buffers on both sides, which saves calls.
    static sptr make(const correlator_spec& spec, int buffer_samples = 0);

    //! By the "rx_time" tags so far.
    virtual int64_t overflows() const = 0;
    virtual int64_t lost_samples() const = 0;
};

} // namespace gr::chanlab
