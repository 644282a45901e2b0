"""Levels and the signal to interference and noise, over a stretch of a network's run.

A link's gain is measured on the signal that passes it, so it includes the fading. That gain times
its sender's mean power is what the link brings. All are means at one antenna, silences included.
"""

from collections.abc import Mapping

import numpy as np

from .. import _native
from ..base.arrays import Array, from_db, to_db
from ..base.notices import Notice
from ..base.results import Figure
from .description import Description
from .status import Hearing, LinkStatus, NodeHearing, NodeStatus, Sending


def _level_db(power: float | None) -> float | None:
    return float(to_db(power)) if power and np.isfinite(power) else None


class Levels:
    """The levels from one reading to a later one."""

    def __init__(
        self,
        network: Description,
        noises_db: Mapping[str, float | None],
        before: _native.NetworkReading,
        after: _native.NetworkReading,
    ) -> None:
        def change(name: str) -> Array:
            return np.asarray(getattr(after, name) - getattr(before, name))

        self._network, self.samples = network, after.samples - before.samples
        self._noises_db = noises_db
        samples = max(1, self.samples)
        self._sent = dict(zip(network.senders, change("sent") / samples, strict=True))
        self._received = dict(zip(network.receivers, change("received") / samples, strict=True))
        self._scaled_from = dict(
            zip(network.senders, (each.power for each in after.levels), strict=True)
        )
        scaled = dict(zip(network.senders, change("scaled") / samples, strict=True))

        # None stands for a signal so brief that the link's gain was not measured on it.
        self._brought: dict[str, dict[str, float | None]] = {name: {} for name in network.receivers}
        for (sender, receiver), into, out in zip(
            network.links, change("link_in"), change("link_out"), strict=True
        ):
            power = scaled[sender] / network.receivers[receiver]
            self._brought[receiver][sender] = power * out / into if into else None if power else 0.0

    def _sinr_db(self, sender: str | None, receiver: str) -> float | Notice:
        brought, noise_db = self._brought[receiver], self._noises_db[receiver]
        if None in brought.values():
            return Notice("signal_too_brief")
        if sender is None or not brought[sender]:
            return Notice("no_signal")
        rest = sum(power or 0 for name, power in brought.items() if name != sender)
        if not (rest := rest + (0 if noise_db is None else from_db(noise_db))):
            return Notice("no_noise")
        ratio_db = _level_db((brought[sender] or 0) / rest)
        return Notice("samples_not_finite") if ratio_db is None else ratio_db

    def _sinr(self, sender: str | None, receiver: str) -> Figure:
        return Figure.of("SINR", "dB", self._sinr_db(sender, receiver))

    def _wanted_by(self, receiver: str) -> str | None:
        """Returns the strongest of the nodes that it also sends to. A jammer is not among those."""
        brought = self._brought[receiver]
        partners = [name for name in brought if (receiver, name) in self._network.links]
        return max(partners or brought, key=lambda name: brought[name] or 0, default=None)

    def of_node(self, name: str, presence: str) -> NodeStatus:
        network, sending, hearing = self._network, None, None
        if name in network.senders:
            sent_db = _level_db(self._sent[name] / network.senders[name])
            sending = Sending(sent_db, self._scaled_from[name] or None)
        if name in network.receivers:
            received_db = _level_db(self._received[name] / network.receivers[name])
            sinr = self._sinr(wanted := self._wanted_by(name), name)
            hearing = NodeHearing(received_db, sinr, sinr.withheld, wanted)
        return NodeStatus(presence, sending=sending, hearing=hearing)

    def of_link(self, sender: str, receiver: str) -> LinkStatus:
        sinr, received_db = self._sinr(sender, receiver), _level_db(self._brought[receiver][sender])
        return LinkStatus(sender, receiver, hearing=Hearing(received_db, sinr, sinr.withheld))
