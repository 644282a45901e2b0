#pragma once

#include <gnuradio/chanlab/combining.h>
#include <gnuradio/sync_block.h>

namespace gr::chanlab {

//! Combines branches of flat fading into one stream with the noise power of one branch.
class diversity_combiner : virtual public gr::sync_block
{
public:
    using sptr = std::shared_ptr<diversity_combiner>;

    /*!
     * With `known_gains`, a last input gives a vector of the branches' gains for each sample.
     * Levels, and without known gains also phases, are averaged over `window` samples.
     */
    static sptr make(combining method, int branches, double window, bool known_gains);
};

} // namespace gr::chanlab
