#pragma once

#include <gnuradio/sync_block.h>

namespace gr::chanlab {

//! Repeats one period of a probe.
class pn_source : virtual public gr::sync_block
{
public:
    using sptr = std::shared_ptr<pn_source>;

    //! With `periods` 0 it never stops.
    static sptr make(const std::vector<gr_complex>& period, uint64_t periods = 0);
};

} // namespace gr::chanlab
