#pragma once

#include <gnuradio/block.h>
#include <gnuradio/chanlab/correlator_spec.h>

namespace gr::chanlab {

/*!
 * Finds the probe and streams one impulse response, a period long, for each whole period.
 * The first tap of each carries the tag "period_start", its position in the input, and
 * the tag "gap" if the probe's timing broke just before.
 */
class sliding_correlator : virtual public gr::block
{
public:
    using sptr = std::shared_ptr<sliding_correlator>;

    static sptr make(const correlator_spec& spec);
};

} // namespace gr::chanlab
