#pragma once

#include "emulator/channel.h"

namespace gr::chanlab::dsp {

/*!
 * Takes a channel's latency out, so that output sample n belongs to input sample n.
 *
 * An output needs the `latency` inputs that follow it, so that many outputs are usually owed.
 * flush() gives them at once, as if zeros followed. The channel must have no clock offset.
 */
class aligned_channel
{
public:
    explicit aligned_channel(channel& engine);

    int owed() const { return d_owed; }

    //! Returns how many outputs it made, which is at most `count`.
    int process(const cfloat* const* in, cfloat* const* out, int count);

    //! Gives what is owed, as far as `room` allows. Returns how many outputs that is.
    int flush(cfloat* const* out, int room);

    //! For a stream that starts again.
    void drop_owed() { d_owed = 0; }

private:
    channel& d_channel;
    int d_owed = 0;
    std::array<std::array<cfloat, channel::latency>, most_ports> d_spare;
    std::array<cfloat*, most_ports> d_spare_ports;
};

} // namespace gr::chanlab::dsp
