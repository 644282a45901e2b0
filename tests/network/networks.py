"""Small networks, and what single Emulators make of them."""

import numpy as np
from gnuradio import chanlab

from helpers import band_limited_noise

RATE_HZ = 7.68e6
EVA = {"profile": "EVA", "max_doppler_hz": 70}


def network_of(nodes, *links, rate_hz=RATE_HZ, seed=1, threads=1, **keys):
    """`nodes` may be just their names, one letter each."""
    nodes = {name: {} for name in nodes} if isinstance(nodes, str) else nodes
    whole = {"sample_rate_hz": rate_hz, "nodes": nodes, "links": list(links), **keys}
    return chanlab.Network(whole, seed, threads=threads)


def signals_for(network, count):
    return {
        name: np.squeeze([band_limited_noise(count, 8 * index + port) for port in range(ports)])
        for index, (name, ports) in enumerate(network.senders.items())
    }


def emulator_for(network, sender, receiver):
    scenario, seed = network.link_scenario(sender, receiver), network.link_seed(sender, receiver)
    return chanlab.Emulator(scenario, network.sample_rate_hz, seed)


def pairs_in(network):
    return [(link["from"], link["to"]) for link in network.status()["links"]]


def sum_of_emulators(network, sent):
    heard = dict.fromkeys(network.receivers, 0)
    for sender, receiver in pairs_in(network):
        heard[receiver] += emulator_for(network, sender, receiver).process(sent[sender])
    return heard
