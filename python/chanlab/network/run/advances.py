"""What the nodes' advance_samples mean for the receivers and the links.

A handset sends no further than it has listened, so the network cannot wait for its later samples.
Its station does send ahead. So each receiver hears everything as early as its most advanced sender
asks, and the links from its other senders are delayed by the difference.
"""

from ..description import Description


def receivers_advances(network: Description) -> dict[str, int]:
    advances = dict.fromkeys(network.receivers, 0)
    for sender, receiver in network.links:
        advances[receiver] = max(advances[receiver], network.nodes[sender].advance_samples)
    return advances


def links_delays(network: Description) -> dict[tuple[str, str], int]:
    advances = receivers_advances(network)
    return {
        (sender, receiver): advances[receiver] - network.nodes[sender].advance_samples
        for sender, receiver in network.links
    }
