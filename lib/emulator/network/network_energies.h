#pragma once

#include "core/kernels.h"
#include "emulator/network/network_spec.h"
#include <utility>

namespace gr::chanlab::dsp {

inline double energy_of(const cfloat* values, int count)
{
    return kernels().inner(values, values, count).real();
}

//! Sums of squares over all the ports of a node, from which levels and the SINR follow.
struct network_energies {
    explicit network_energies(const network_spec& spec)
        : sent(spec.senders.size()), scaled(sent), received(spec.receivers.size()),
          link_in(spec.links.size()), link_out(link_in)
    {
    }

    void move_into(network_energies& totals)
    {
        using self = network_energies;
        for (const auto part :
             {&self::sent, &self::scaled, &self::received, &self::link_in, &self::link_out}) {
            std::vector<double>&from = this->*part, &to = totals.*part;
            for (size_t i = 0; i < from.size(); ++i)
                to[i] += std::exchange(from[i], 0);
        }
        totals.samples += std::exchange(samples, 0);
    }

    int64_t samples = 0;
    std::vector<double> sent, scaled; //!< of each sender, before and after it is scaled
    std::vector<double> received;
    //! They cover only some of the blocks, so only their ratio has a meaning: the link's gain.
    std::vector<double> link_in, link_out;
};

} // namespace gr::chanlab::dsp
