#include "emulator/aligned_channel.h"
#include <stdexcept>

namespace gr::chanlab::dsp {

aligned_channel::aligned_channel(channel& engine) : d_channel(engine)
{
    if (engine.resamples())
        throw std::invalid_argument("a channel with a clock offset cannot be aligned");
    for (int port = 0; port < most_ports; ++port)
        d_spare_ports[port] = d_spare[port].data();
}

int aligned_channel::process(const cfloat* const* in, cfloat* const* out, int count)
{
    // The channel's next outputs come before the stream's start, or were given by a flush.
    const int unwanted = std::min(count, channel::latency - d_owed);
    d_channel.process(in, d_spare_ports.data(), unwanted);
    d_owed += unwanted;

    std::array<const cfloat*, most_ports> rest;
    for (int port = 0; port < d_channel.inputs(); ++port)
        rest[port] = in[port] + unwanted;
    return d_channel.process(rest.data(), out, count - unwanted);
}

int aligned_channel::flush(cfloat* const* out, int room)
{
    const int count = std::min(d_owed, room);
    d_channel.preview(d_spare_ports.data());
    for (int port = 0; port < d_channel.outputs(); ++port)
        std::copy_n(d_spare[port].end() - d_owed, count, out[port]);
    d_owed -= count;
    return count;
}

} // namespace gr::chanlab::dsp
