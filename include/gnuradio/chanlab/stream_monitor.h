#pragma once

#include <gnuradio/sync_block.h>

namespace gr::chanlab {

/*!
 * Counts what goes wrong in a radio's stream. With an output it also holds I and Q within
 * full scale, since some converters wrap round.
 *
 *     auto monitor = stream_monitor::make(2e6);
 */
class stream_monitor : virtual public gr::sync_block
{
public:
    using sptr = std::shared_ptr<stream_monitor>;

    //! `clipped` counts values of I or Q, and `energy` is the sum of |x|^2.
    struct counts {
        int64_t samples = 0, clipped = 0, overflows = 0, lost_samples = 0;
        double energy = 0;
    };

    //! \param sample_rate in Hz, by which "rx_time" tags reveal lost samples
    static sptr make(double sample_rate);

    virtual counts so_far() const = 0;

    //! That a UHD sink has told of on the port "async_msgs".
    virtual int64_t underflows() const = 0;
};

} // namespace gr::chanlab
