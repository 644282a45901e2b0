#pragma once

#include <gnuradio/chanlab/combining.h>
#include <gnuradio/sync_block.h>

namespace gr::chanlab {

/*!
 * Combines branches of flat fading into one stream with the noise power of one branch.
 *
 *     auto combiner = diversity_combiner::make(combining::maximal_ratio, 2, 100, false);
 */
class diversity_combiner : virtual public gr::sync_block
{
public:
    using sptr = std::shared_ptr<diversity_combiner>;

    /*!
     * \param method how the branches are weighted
     * \param branches the number of complex inputs
     * \param window samples over which levels, and without known gains phases, are averaged
     * \param known_gains whether a last input gives a vector of `branches` gains for each sample
     */
    static sptr make(combining method, int branches, double window, bool known_gains);
};

} // namespace gr::chanlab
