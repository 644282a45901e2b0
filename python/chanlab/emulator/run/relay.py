"""Carries one direction from a source through the engine to a sink, with no flowgraph."""

import math
import threading

from ...base.arrays import Array
from ...stream.ends.end import Piece, Sink, Source, wait_for
from ...stream.lag import Stream

_PATIENCE_S = 1.0


class Relay:
    """One direction of a link, which stops after `most_samples` of input if that is given."""

    def __init__(
        self, source: Source, stream: Stream, sink: Sink, most_samples: int | None = None
    ) -> None:
        self.source, self.stream, self.sink = source, stream, sink
        self.samples = 0  # that the engine has given
        self.error: Exception | None = None
        self._left, self._has_ended = most_samples, False

    def _write(self, piece: Piece, samples: Array) -> None:
        self.sink.write(piece._replace(samples=samples))
        self.samples += samples.shape[1]

    def _finish(self) -> None:
        rest, self._has_ended = self.stream.finish(), True
        self._write(Piece(rest), rest)

    def _pass_on(self) -> bool:
        """Returns False if it must wait for the source."""
        try:
            piece = self.source.read()
        except EOFError:
            self._finish()
            return True
        if piece is None:
            return False
        samples = piece.samples[:, : self._left]
        self._write(piece, self.stream.push(samples))
        if self._left is not None:
            self._left -= samples.shape[1]
            if self._left == 0:
                self._finish()
        return True

    def _pass_straight(self, stop: threading.Event) -> None:
        for count in self.source.pass_straight(self.sink, self.stream.push, self._left or math.inf):
            self.samples += count
            if self._left is not None:
                self._left -= count
            if stop.is_set():
                return

    def run(self, stop: threading.Event | None = None) -> None:
        stop = stop or threading.Event()
        while not stop.is_set():
            self.source.serve()
            self.sink.serve()
            if self._has_ended and self.sink.is_drained:
                return
            if self._has_ended or not self.sink.has_room:
                wait_for(self.sink.waitables())
            elif self._pass_on():
                self.sink.serve()
            elif self.sink.is_drained:
                self._pass_straight(stop)
            else:
                wait_for(self.sink.waitables() + self.source.waitables())
        if not self._has_ended:
            self._finish()


class RelayThreads:
    """Runs each relay in a thread. It starts, stops and waits as a flowgraph does."""

    def __init__(self) -> None:
        self.relays: list[Relay] = []
        self._stop = threading.Event()
        self._threads: list[threading.Thread] = []

    def _run(self, relay: Relay) -> None:
        try:
            relay.run(self._stop)
        except Exception as error:  # the main thread raises it
            relay.error = error
            self.stop()

    def start(self) -> None:
        for relay in self.relays:
            self._threads.append(threading.Thread(target=self._run, args=(relay,), daemon=True))
            self._threads[-1].start()

    def stop(self) -> None:
        self._stop.set()

    def wait(self) -> None:
        """Once stopped, it gives up on a pipe that nobody reads."""
        for relay, thread in zip(self.relays, self._threads, strict=True):
            is_last_try = False
            while thread.is_alive() and not is_last_try:
                is_last_try = relay.sink.can_hang and self._stop.is_set()
                thread.join(_PATIENCE_S)
