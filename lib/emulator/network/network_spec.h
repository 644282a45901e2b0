#pragma once

// A network at one sample rate, in plain numbers. The ports of all senders are numbered in a row,
// and so are those of all receivers.

#include <gnuradio/chanlab/channel_spec.h>

namespace gr::chanlab::dsp {

struct sender_spec {
    int ports = 1;
    double power = 1; //!< it is scaled from this to 1; 0 has it measured while keyed
    level_spec level;
};

struct receiver_spec {
    int ports = 1;
    float noise_amplitude = 0;
    uint64_t seed = 0;
};

struct link_spec {
    int sender = 0, receiver = 0;
    std::shared_ptr<const channel_spec> channel;
};

struct network_spec {
    std::vector<sender_spec> senders;
    std::vector<receiver_spec> receivers;
    std::vector<link_spec> links;
    int fade_samples = 256;      //!< of a change
    int measurement_spacing = 0; //!< about how many samples lie between measurements of the links
};

//! The number of each node's first port, and then the count of all.
template <class Node>
std::vector<int> first_ports(const std::vector<Node>& nodes)
{
    std::vector<int> firsts = {0};
    for (const Node& node : nodes)
        firsts.push_back(firsts.back() + node.ports);
    return firsts;
}

} // namespace gr::chanlab::dsp
