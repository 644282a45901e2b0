"""Where the broker puts what each node hears."""

from typing import TYPE_CHECKING

import numpy as np

from ... import _native
from ...base.arrays import Array, from_db
from ...stream.ends.end import Piece, Sink
from ...stream.lag import LOCK_STEP_LAG

if TYPE_CHECKING:
    from ...stream.ends.zeromq.watched_sink import WatchedSink


class Outlet:
    """A file, a pipe or a radio. It leaves out the engine's latency, and so is aligned."""

    is_joined = True

    def __init__(self, sink: Sink, headroom_db: float) -> None:
        self.sink, self._gain = sink, np.float32(from_db(-headroom_db) ** 0.5)
        self._to_skip = _native.LATENCY_SAMPLES

    @property
    def is_full(self) -> bool:
        return self.is_joined and not self.sink.has_room

    def put(self, samples: Array) -> None:
        skipped = min(self._to_skip, samples.shape[1])
        self._to_skip -= skipped
        if skipped < samples.shape[1]:
            kept = samples[:, skipped:]
            self.sink.write(Piece(kept if self._gain == 1 else kept * self._gain))

    def finish(self, samples: Array) -> None:
        """Takes what the engine gives for `latency` zeros after the end."""
        self.put(samples)


class SocketOutlet(Outlet):
    """Its peer gets one sample for each of the network's, LOCK_STEP_LAG late."""

    sink: "WatchedSink"

    def __init__(self, sink: "WatchedSink", headroom_db: float, ports: int) -> None:
        super().__init__(sink, headroom_db)
        self._receiver: int | None = None
        self._reserve: Array = np.zeros(
            (ports, LOCK_STEP_LAG - _native.LATENCY_SAMPLES), np.complex64
        )

    @property
    def is_joined(self) -> bool:  # type: ignore[override]
        return self._receiver is not None and self._receiver == self.sink.receiver

    @property
    def has_newcomer(self) -> bool:
        return self.sink.receiver not in (None, self._receiver)

    @property
    def lacks_ports(self) -> bool:
        return 0 < self.sink.connected_ports < len(self._reserve)

    def join(self, start: int, now: int) -> None:
        """The newcomer's first sample belongs at the network's sample `start`."""
        self._receiver, self._to_skip = self.sink.receiver, max(0, start - now)
        self.sink.write(Piece(np.zeros((len(self._reserve), max(0, now - start)), np.complex64)))

    def put(self, samples: Array) -> None:
        late, count = np.concatenate([self._reserve, samples], axis=1), samples.shape[1]
        self._reserve = late[:, count:]
        if self.is_joined:
            super().put(late[:, :count])

    def finish(self, samples: Array) -> None:
        """Its peer has had as many as the network has run."""
