#pragma once

#include <functional>
#include <gnuradio/chanlab/snapshot_record.h>
#include <gnuradio/sync_block.h>

namespace gr::chanlab {

//! Hands the sliding correlator's responses to a consumer, in a thread apart from the stream's.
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

    //! If the consumer falls `capacity` snapshots behind, the stream waits or they are dropped.
    static sptr make(int taps, int links, int capacity, bool drops, consumer take);

    virtual int64_t dropped() const = 0;
};

} // namespace gr::chanlab
