#pragma once

#include <gnuradio/block.h>
#include <gnuradio/chanlab/channel_spec.h>

namespace gr::chanlab
{

//! A time-varying multipath channel. Tags move with the signal.
class fading_channel : virtual public gr::block
{
public:
    using sptr = std::shared_ptr<fading_channel>;

    static sptr make(const channel_spec& spec);

    //! Whole samples of fixed filter delay, on top of each path's own.
    virtual int latency_samples() const = 0;
};

} // namespace gr::chanlab
