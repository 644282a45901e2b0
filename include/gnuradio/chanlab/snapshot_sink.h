#pragma once

#include <functional>
#include <gnuradio/chanlab/response_format.h>
#include <gnuradio/chanlab/snapshot_record.h>
#include <gnuradio/sync_block.h>

namespace gr::chanlab {

/*!
 * Hands the sliding correlator's responses to a consumer, in a thread apart from the stream's.
 *
 *     auto sink = snapshot_sink::make(spec.taps(), spec.links(), 64, false,
 *                                     [](auto*, auto*, int, bool) { return pmt::PMT_NIL; });
 */
class snapshot_sink : virtual public gr::sync_block
{
public:
    using sptr = std::shared_ptr<snapshot_sink>;

    using facts = snapshot_record;

    /*!
     * Gets `count` snapshots, link after link in each, many times a second even if there are
     * none, and a last call when the flowgraph stops. What it returns, unless nil, goes out
     * on the port "figures".
     */
    using consumer =
        std::function<pmt::pmt_t(const gr_complex* responses, const facts*, int count, bool last)>;

    /*!
     * \param taps in each response
     * \param links the number of inputs
     * \param capacity how many snapshots the consumer may fall behind; 2 or more
     * \param drops whether later ones are then dropped; otherwise the stream waits
     * \param take the consumer
     * \param begin_run is called in its thread first, when a flowgraph that finished runs again
     * \param format is what the first input must carry, or else the block stops
     */
    static sptr make(int taps, int links, int capacity, bool drops, consumer take,
                     std::function<void()> begin_run = {}, const response_format& format = {});

    //! How many snapshots the consumer has missed.
    virtual int64_t dropped() const = 0;

    //! How the input's format differs from the block's, or nothing.
    virtual std::string mismatch() const = 0;
};

} // namespace gr::chanlab
