#pragma once

#include <gnuradio/block.h>
#include <gnuradio/chanlab/averaged_responses.h>
#include <gnuradio/chanlab/response_format.h>

namespace gr::chanlab {

/*!
 * Streams the mean power of each tap, once for every `averages` responses. The output is of
 * floats, and need not be connected.
 *
 *     auto profile = power_delay_profile::make(spec.taps(), 100);
 */
class power_delay_profile : virtual public gr::block
{
public:
    using sptr = std::shared_ptr<power_delay_profile>;

    /*!
     * \param length taps in each response
     * \param averages responses in each average
     * \param format is what the input must carry, or else the block stops
     */
    static sptr make(int length, int averages, const response_format& format = {});

    //! The last finished average, or the unfinished one if the stream ended before that.
    virtual averaged_responses latest() const = 0;

    //! How the input's format differs from the block's, or nothing.
    virtual std::string mismatch() const = 0;
};

} // namespace gr::chanlab
