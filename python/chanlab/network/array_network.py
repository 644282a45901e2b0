"""The public methods of a Network that need no files, sockets or radios."""

from __future__ import annotations  # This lets help() show the types by their short names.

from collections.abc import Mapping
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .. import _native
from ..base.arrays import Array
from ..base.errors import refusal, unknown, warn_of
from ..base.notices import Notice
from ..base.results import as_json
from ..scenario.schema import KEYED, Scenario
from .air import Air
from .card import headline, network_card


class ArrayNetwork:
    def __init__(self, air: Air) -> None:
        self._air = air
        self.seed, self.sample_rate_hz = air.seed, air.sample_rate_hz
        self.senders, self.receivers = dict(air.senders), dict(air.receivers)
        self.latency_samples = _native.LATENCY_SAMPLES
        self._has_warned_of_level = self._has_warned_of_end = False

    def __repr__(self) -> str:
        return f"<{headline(self._air)}>"

    def _repr_html_(self) -> str:
        return network_card(self._air).html()

    def link_seed(self, sender: str, receiver: str) -> int:
        """Returns the seed of a link, as an Emulator takes it.

        It follows from the network's seed and the two names. Both ways of a reciprocal link have
        the same one.

        Args:
            sender: The name of the node that sends.
            receiver: The name of the node that hears it.

        Examples:
            >>> network.link_seed("station", "phone") == network.link_seed("phone", "station")
            True
        """
        return self._air.link(sender, receiver).seed(self.seed)

    def link_scenario(self, sender: str, receiver: str) -> Scenario:
        """Returns the scenario of a link, with its nodes' antennas and the changes made so far.

        Both ways of a reciprocal link give that from the first node of `between` to the second.
        Where nodes have positions it holds the loss at the start, but not the delay or the motion.

        Args:
            sender: The name of the node that sends.
            receiver: The name of the node that hears it.

        Examples:
            >>> network.link_scenario("station", "phone").gain_db
            -20.0
        """
        return self._air.link(sender, receiver).scenario

    def set_link(self, sender: str, receiver: str, **keys: Any) -> None:
        """Changes a link, also from another thread while the network runs.

        The change fades in over 5 ms, and the fading goes on from where it is. Both ways of a
        reciprocal link change together. A bad value raises InputError and changes nothing.

        Args:
            sender: The name of the node that sends.
            receiver: The name of the node that hears it.
            keys: Those of docs/control.md but at_s, such as gain_db, max_doppler_hz, profile, paths
                and freeze. Each replaces the link's own.

        Examples:
            >>> network.set_link("station", "phone", profile="ETU", max_doppler_hz=70)
        """
        warn_of(self._air.change([(sender, receiver)], keys))

    def _streams(self, samples: Any) -> dict[str, Array]:
        if not isinstance(samples, Mapping) or not samples:
            raise refusal("senders_not_a_dictionary", samples=samples)
        streams = {}
        for name, values in samples.items():
            if name not in self.senders:
                raise unknown("sender", name, self.senders)
            streams[name] = np.atleast_2d(np.asarray(values, np.complex64))
            ports = self.senders[name]
            if streams[name].shape[:-1] != (ports,):
                wanted = "(n,)" if ports == 1 else f"({ports}, n)"
                raise refusal("bad_sender_shape", name=name, shape=np.shape(values), wanted=wanted)
        lengths = {name: each.shape[1] for name, each in streams.items()}
        if len(set(lengths.values())) > 1:
            raise refusal("senders_differ_in_length", lengths=lengths)
        return streams

    def process(self, samples: Mapping[str, ArrayLike]) -> dict[str, Array]:
        """Passes the next stretch of what the nodes send. It opens none of their ends.

        Args:
            samples: By node name, complex arrays of one length, with shape (n,) for one antenna or
                (antennas, n) for several. A sender that is left out is silent.

        Returns:
            By node name, what each receiver hears, as complex64 and in the same shapes. It is
            `latency_samples` late, as an Emulator's output is.

        Examples:
            >>> heard = network.process({"station": np.ones(1000)})
            >>> heard["phone"].shape
            (1000,)
        """
        streams = self._streams(samples)
        with self._air.claimed("another call of process"):
            heard = self._air.process(streams, next(iter(streams.values())).shape[1])
        if KEYED in self._air.powers.values() and not self._has_warned_of_level:
            warn_of(found := self._air.level_warnings())
            self._has_warned_of_level = bool(found)
        if self._air.engine.run_out_count and not self._has_warned_of_end:
            self._has_warned_of_end = True
            warn_of([Notice.in_words("run_out", _native.RUN_OUT_WARNING)])
        return {name: rows[0] if len(rows) == 1 else rows for name, rows in heard.items()}

    def status(self) -> dict[str, Any]:
        """Returns each node's presence, levels and SINR, as means since the last call of this
        method.

        The keys are those of `chanlab network --json`, which docs/networks.md lists.

        Examples:
            >>> heard = network.process({"station": np.ones(100_000)})
            >>> phone = network.status()["nodes"]["phone"]
            >>> phone["sinr_from"], round(phone["sinr_db"])
            ('station', 40)
        """
        return as_json(self._air.next_status())


def air_of(network: ArrayNetwork) -> Air:
    return network._air
