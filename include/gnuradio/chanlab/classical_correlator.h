#pragma once

#include <gnuradio/sync_decimator.h>

namespace gr::chanlab {

/*!
 * The classical sliding correlator: the input times a replica that loses one sample in every
 * `slide_factor`, low-pass filtered. Each output is one sample of delay further on, and the
 * tag "sweep_start" marks delay 0.
 *
 *     auto correlator = classical_correlator::make(period, 1000, std::vector(9, 1.0f / 9));
 */
class classical_correlator : virtual public gr::sync_decimator
{
public:
    using sptr = std::shared_ptr<classical_correlator>;
    static constexpr int points_per_output = 8;

    /*!
     * \param period the samples of one period of the probe
     * \param slide_factor input samples for each output; at least points_per_output
     * \param low_pass taps at points_per_output times the output rate: an odd number, at least
     *        as many, that sum to 1
     */
    static sptr make(const std::vector<gr_complex>& period, int slide_factor,
                     const std::vector<float>& low_pass);
};

} // namespace gr::chanlab
