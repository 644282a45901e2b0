#pragma once

#include <gnuradio/sync_block.h>

namespace gr::chanlab {

/*!
 * Repeats one period of a probe.
 *
 *     auto source = pn_source::make({1, 1, 1, -1, -1, 1, -1}, 100);
 */
class pn_source : virtual public gr::sync_block
{
public:
    using sptr = std::shared_ptr<pn_source>;

    /*!
     * \param period the samples of one period, with a full scale of 1
     * \param periods how many to send in each run of the flowgraph; with 0 it never stops
     */
    static sptr make(const std::vector<gr_complex>& period, uint64_t periods = 0);
};

} // namespace gr::chanlab
