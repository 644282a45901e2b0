"""The engine between two ends: with no lag, or in lock step."""

import abc

import numpy as np

from .. import _native
from ..base.arrays import Array
from ..base.notices import Notice

# srsRAN averages groups of up to 24 samples, and a lag that is no multiple of the group smears its
# signal. This one is a multiple of every group at its usual rates.
LOCK_STEP_LAG = 48
_SLIP_CHECK_SAMPLES = 8192  # no clock offset adds up to a slip within so many


class Stream(abc.ABC):
    """Takes and gives a row for each port."""

    slips = 0

    def __init__(self, spec: _native.ChannelSpec, threads: int = 1) -> None:
        self.engine, self._spec = _native.Channel(spec, threads), spec

    @abc.abstractmethod
    def push(self, samples: Array) -> Array: ...

    def finish(self) -> Array:
        """What is still held back."""
        return np.zeros((self._spec.outputs, 0), np.complex64)

    def warnings(self) -> list[Notice]:
        return []


class AlignedStream(Stream):
    """Its output is as long as `length`, or else as the input on the receiver's clock."""

    def __init__(self, spec: _native.ChannelSpec, length: int | None, threads: int = 1) -> None:
        super().__init__(spec, threads)
        self._length, self._taken, self._position = length, 0, -_native.LATENCY_SAMPLES

    def push(self, samples: Array) -> Array:
        self._taken += samples.shape[1]
        faded, start = self.engine.process(samples), self._position
        self._position += faded.shape[1]
        end = None if self._length is None else max(0, self._length - start)
        return faded[:, max(0, -start) : end]

    def finish(self) -> Array:
        if self._length is None or self._taken < self._length:
            self._length = round(self._taken * (1 + self._spec.clock_offset))
        rest = [super().finish()]
        while self._position < self._length:
            rest.append(self.push(np.zeros((self._spec.inputs, 1024), np.complex64)))
        return np.concatenate(rest, axis=1)


class LateStream(Stream):
    """Its output is LOCK_STEP_LAG late."""

    def __init__(self, spec: _native.ChannelSpec, threads: int = 1) -> None:
        super().__init__(spec, threads)
        added_lag = LOCK_STEP_LAG - _native.LATENCY_SAMPLES
        self._reserve: Array = np.zeros((spec.outputs, added_lag), np.complex64)

    def _ready_after(self, samples: Array) -> Array:
        return self.engine.process(samples, self._reserve)

    def _give(self, ready: Array, count: int) -> Array:
        self._reserve = ready[:, count:]
        return ready[:, :count]

    def push(self, samples: Array) -> Array:
        ready = self._ready_after(samples)
        return self._give(ready, ready.shape[1] - self._reserve.shape[1])


class LockStepStream(LateStream):
    """Gives as many samples as it takes, so that peers who wait for each other never stall.

    A clock offset makes the engine give more or fewer. The difference builds up in a reserve, and
    the stream slips by LOCK_STEP_LAG samples when that has grown by as many, or has run out.
    """

    def __init__(self, spec: _native.ChannelSpec, threads: int = 1) -> None:
        super().__init__(spec, threads)
        usual_reserve = self._reserve.shape[1] - _native.CLOCK_LOOKAHEAD_SAMPLES
        self._most_reserve = usual_reserve + LOCK_STEP_LAG
        self._can_slip = bool(spec.clock_offset)

    def push(self, samples: Array) -> Array:
        if not self._can_slip:
            return self._give(self.engine.process(samples, self._reserve), samples.shape[1])
        if samples.shape[1] <= _SLIP_CHECK_SAMPLES:
            return self._exchange(samples)
        cuts = range(_SLIP_CHECK_SAMPLES, samples.shape[1], _SLIP_CHECK_SAMPLES)
        return np.concatenate([self._exchange(each) for each in np.split(samples, cuts, 1)], 1)

    def _exchange(self, samples: Array) -> Array:
        ready, count = self._ready_after(samples), samples.shape[1]
        if ready.shape[1] < count:
            ready = np.pad(ready, ((0, 0), (LOCK_STEP_LAG, 0)))
            self.slips += 1
        elif ready.shape[1] - count >= self._most_reserve:
            ready = ready[:, LOCK_STEP_LAG:]
            self.slips += 1
        return self._give(ready, count)

    def warnings(self) -> list[Notice]:
        if not self.slips:
            return []
        action = "inserted" if self._spec.clock_offset < 0 else "dropped"
        return [Notice("clock_slips", samples=LOCK_STEP_LAG, action=action, slips=self.slips)]
