#pragma once

#include <gnuradio/block.h>
#include <gnuradio/chanlab/correlator_spec.h>

namespace gr::chanlab {

/*!
 * Finds the probe and streams one impulse response for each whole period, on one output for
 * each link. The first tap of each carries its snapshot_record as tags, which docs/sounder.md
 * lists. Tags "rx_time" on the first input reveal lost samples.
 *
 *     correlator_spec spec;
 *     spec.codes = {period};
 *     spec.filters = {{period_over_its_energy}}; // the matched filter
 *     auto correlator = sliding_correlator::make(spec);
 */
class sliding_correlator : virtual public gr::block
{
public:
    using sptr = std::shared_ptr<sliding_correlator>;

    /*!
     * \param spec the probe and its filters; it sets the numbers of inputs and outputs
     * \param buffer_samples enlarges the buffers on both sides, which saves calls; 0 leaves them
     */
    static sptr make(const correlator_spec& spec, int buffer_samples = 0);

    //! How many losses the "rx_time" tags of this stream have shown, and of how many samples.
    virtual int64_t overflows() const = 0;
    virtual int64_t lost_samples() const = 0;

    //! The latest input of each receiver in turn. Call it only while the flowgraph is stopped.
    virtual std::vector<gr_complex> held_samples() const = 0;
    //! The periods that interference has spoilt since the last snapshot, on the same condition.
    virtual int unreported_hits() const = 0;
};

} // namespace gr::chanlab
