"""Moves samples from sources through an engine to sinks, with no flowgraph."""

import math
import threading
import time
from collections.abc import Mapping

from ..base.arrays import Array
from ..recordings.recording import CHUNK_SAMPLES
from .ends.end import STALL_S, Piece, wait_for
from .joining import JoiningOutput, Peers
from .lag import SLIP_CHECK_SAMPLES
from .ports import Input, Output
from .processor import Engine

# At the end, a peer that may be absent gets this long to ask for what it is owed.
_LAST_CALL_S = 5.0


class Pump:
    """Moves one engine's time on, as far as every end that is present allows.

    It holds nothing back, since peers in lock step wait for every sample.
    """

    def __init__(
        self,
        engine: Engine,
        inputs: dict[str, Input],
        outputs: dict[str, Output],
        most_samples: int | None,
        peers: Peers | None,
    ) -> None:
        self.inputs, self.outputs, self.peers = inputs, outputs, peers
        self.samples = 0  # These are the samples that the engine has taken.
        self.waiting_for: list[str] = []
        self.output_in_hand: str | None = None  # A failure can then name its end.
        self._engine, self._most_samples = engine, most_samples or math.inf
        can_slip = any(each.lag.can_slip for each in outputs.values())
        self._longest_step = SLIP_CHECK_SAMPLES if can_slip else CHUNK_SAMPLES
        self._is_one_link = len(inputs) == len(outputs) == 1 and not peers
        self._may_pass_straight = self._is_one_link and not can_slip
        self._stalled_at, self._stalled_since = -1, 0.0

    @property
    def presence(self) -> dict[str, str]:
        """The state of each end that may come and go, by its name."""
        ended = {name: "ended" for name, each in self.inputs.items() if each.has_ended}
        return ended | (self.peers.presence if self.peers else {})

    def _serve_outputs(self) -> None:
        for name, output in self.outputs.items():
            self.output_in_hand = name
            output.sink.serve()
        self.output_in_hand = None

    def _serve(self) -> None:
        self._serve_outputs()
        for each in self.inputs.values():
            each.source.serve()
        for name in self.peers.admit(self.samples) if self.peers else ():
            self._engine.restart(name)

    def _exchange(self, pieces: Mapping[str, Piece], count: int, is_flush: bool = False) -> None:
        inputs = [pieces[name].samples if name in pieces else None for name in self.inputs]
        for source, samples in () if is_flush else zip(self.inputs.values(), inputs, strict=True):
            source.record(samples, count)
        held = [each.lag.held for each in self.outputs.values()]
        origin = next(iter(pieces.values()), None) if self._is_one_link else None
        results = zip(self.outputs.items(), self._engine.process(inputs, count, held), strict=True)
        for (name, output), ready in results:
            self.output_in_hand = name
            if output.lag.owed or not is_flush:
                released = output.lag.release(ready, count)
                output.put(released, origin)
                output.record(released)
        self.output_in_hand = None

    def _step(self) -> bool:
        """Passes on what is ready, or else returns False."""
        ready = {name: n for name, each in self.inputs.items() if (n := each.ready()) is not None}
        self.waiting_for = [name for name, count in ready.items() if not count]
        self.waiting_for += [name for name, each in self.outputs.items() if each.is_full]
        is_held_up = self.peers is not None and self.peers.hold_time(self.samples)
        if is_held_up or self.waiting_for or self._is_over():
            return False
        count = int(min(self._longest_step, self._most_samples - self.samples, *ready.values()))
        self._exchange({name: self.inputs[name].take(count) for name in ready}, count)
        self.samples += count
        return True

    def _pass_straight(self, source: Input, output: Output, stop: threading.Event) -> None:
        """Lets the ends of an idle link take their quickest way, if they have one."""
        process, lag = self._engine.process, output.lag

        def change(samples: Array) -> Array:
            count = samples.shape[1]
            released = lag.release(process([samples], count, [lag.held])[0], count)
            source.record(samples, count)
            output.record(released)
            return released

        left = self._most_samples - self.samples
        for count in source.source.pass_straight(output.sink, change, left):
            self.samples += count
            source.samples += count
            if stop.is_set():
                return

    def _unblock(self) -> None:
        """An input and an output of one name may belong to peers that wait for each other."""
        if self.samples != self._stalled_at:
            self._stalled_at, self._stalled_since = self.samples, time.monotonic()
        elif time.monotonic() > self._stalled_since + STALL_S:
            for name, source in self.inputs.items():
                if name in self.outputs and source.ready() == 0 and not source.is_catching_up:
                    self.outputs[name].sink.unblock()

    def _wait(self, stop: threading.Event) -> None:
        self._unblock()
        inputs, outputs = list(self.inputs.values()), list(self.outputs.values())
        if self._may_pass_straight and outputs[0].sink.is_drained and inputs[0].waitables():
            self._pass_straight(inputs[0], outputs[0], stop)
        else:
            of_sinks = [each for output in outputs for each in output.sink.waitables()]
            wait_for(of_sinks + [each for source in inputs for each in source.waitables()])

    def _is_over(self) -> bool:
        """A file that repeats lasts as long as the other sources do."""
        ends = [each.has_ended for each in self.inputs.values() if not each.repeats]
        return (bool(ends) and all(ends)) or self.samples >= self._most_samples

    def _flush(self) -> None:
        for output in self.outputs.values():
            output.lag.end_input()
        while owed := max((each.lag.owed for each in self.outputs.values()), default=0):
            self._exchange({}, min(owed, self._longest_step), is_flush=True)

    def _deliver(self, stop: threading.Event) -> None:
        """Passes on what is queued. A peer that may be absent is waited for only while it asks."""
        given, moved_at = -1, 0.0
        while not stop.is_set():
            owing = {name: each for name, each in self.outputs.items() if not each.sink.is_drained}
            if (total := sum(each.sink.samples for each in owing.values())) != given:
                given, moved_at = total, time.monotonic()
            is_late = time.monotonic() > moved_at + _LAST_CALL_S
            if all(is_late and isinstance(each, JoiningOutput) for each in owing.values()):
                return
            self.waiting_for = list(owing)
            self._serve_outputs()
            wait_for([each for output in owing.values() for each in output.sink.waitables()])

    def run(self, stop: threading.Event) -> None:
        try:
            while not (stop.is_set() or self._is_over()):
                self._serve()
                if not self._step() and not self._is_over():
                    self._wait(stop)
            if self._is_one_link and all(each.source.cut_short() for each in self.inputs.values()):
                while self._step():
                    pass
        finally:
            failed_at = self.output_in_hand
            self._flush()
            self.output_in_hand = failed_at
        self._deliver(stop)
