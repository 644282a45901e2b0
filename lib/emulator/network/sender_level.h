#pragma once

#include "emulator/level/held_power.h"
#include "emulator/network/network_spec.h"
#include <optional>

namespace gr::chanlab::dsp {

/*!
 * The factor that scales a sender to a power of 1.
 *
 * A keyed power is measured on the samples in hand before they are scaled. So the very first burst
 * comes at its right level, and the factor does not move within one call.
 */
class sender_level
{
public:
    explicit sender_level(const sender_spec& spec);

    //! `in` holds the sender's ports. Null ones are silent.
    void measure(const cfloat* const* in, int count);

    //! Takes a new power, or holds or measures its own, as a new spec asks.
    void follow(const sender_spec& spec);

    //! For a sender that has started again, perhaps at another level.
    void forget();

    //! Its power is 0 until a keyed sender has sent something.
    level_reading reading() const
    {
        level_reading now = d_meter ? d_meter->reading() : level_reading{};
        now.power = power_under(d_spec);
        return now;
    }

    //! A given power belongs to its spec, so that it fades in and out with that.
    float scale_under(const sender_spec& spec) const
    {
        const double power = power_under(spec);
        return power > 0 ? float(1 / std::sqrt(power)) : 1;
    }

private:
    double power_under(const sender_spec& spec) const
    {
        return spec.power > 0 ? spec.power : d_power;
    }

    sender_spec d_spec;
    std::optional<held_power> d_meter;
    double d_power; //!< for a keyed spec
};

} // namespace gr::chanlab::dsp
