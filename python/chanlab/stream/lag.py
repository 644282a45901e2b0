"""How late a sink gets the engine's output: aligned with the input, or in lock step."""

import abc

import numpy as np

from .. import _native
from ..base.arrays import Array
from ..base.notices import Notice

# srsRAN averages groups of up to 24 samples, and a lag that is no multiple of the group smears its
# signal. This one is a multiple of every group at its usual rates.
LOCK_STEP_LAG = 48
# No clock offset adds up to more than one slip within so many samples.
SLIP_CHECK_SAMPLES = 8192


class Lag(abc.ABC):
    """The engine puts its new samples after those that are `held`, and `release` takes both."""

    released = 0
    slips = 0
    can_slip = False

    def __init__(self, ports: int, held: int) -> None:
        self.held: Array = np.zeros((ports, held), np.complex64)

    @abc.abstractmethod
    def release(self, ready: Array, taken: int) -> Array:
        """Returns what the sink gets, now that the engine has taken so many more samples."""

    def end_input(self) -> None:  # noqa: B027
        """Takes note that only zeros will follow."""

    @property
    def owed(self) -> int:
        """The number of samples that the sink still lacks after the end of the input."""
        return 0

    def warnings(self) -> list[Notice]:
        return []


class Aligned(Lag):
    """The output is as long as `length`, or else as the input on the receiver's clock.

    With an `advance` it starts so many samples later in the engine's time.
    """

    def __init__(
        self, ports: int, clock_offset: float = 0, length: int | None = None, advance: int = 0
    ) -> None:
        super().__init__(ports, 0)
        self._clock_offset, self._length = clock_offset, length
        self._taken, self._position = 0, -_native.LATENCY_SAMPLES - advance

    def release(self, ready: Array, taken: int) -> Array:
        start = self._position
        self._taken += taken
        self._position += ready.shape[1]
        end = None if self._length is None else max(0, self._length - start)
        aligned = ready[:, max(0, -start) : end]
        self.released += aligned.shape[1]
        return aligned

    def end_input(self) -> None:
        if self._length is None or self._taken < self._length:
            self._length = round(self._taken * (1 + self._clock_offset))

    @property
    def owed(self) -> int:
        return max(0, (self._length or 0) - self._position)


class Late(Lag):
    """The output is LOCK_STEP_LAG samples late."""

    def __init__(self, ports: int) -> None:
        super().__init__(ports, LOCK_STEP_LAG - _native.LATENCY_SAMPLES)

    def _give(self, ready: Array, count: int) -> Array:
        self.held = ready[:, count:]
        self.released += count
        return ready[:, :count]

    def release(self, ready: Array, taken: int) -> Array:
        return self._give(ready, ready.shape[1] - self.held.shape[1])


class LockStep(Late):
    """Gives as many samples as the engine takes, so that peers who wait for each other never stall.

    A clock offset makes the engine give more or fewer. The difference builds up in what is held,
    and the stream slips by LOCK_STEP_LAG samples when that has grown by as many, or has run out.
    """

    def __init__(self, ports: int, clock_offset: float) -> None:
        super().__init__(ports)
        self._most_held = self.held.shape[1] - _native.CLOCK_LOOKAHEAD_SAMPLES + LOCK_STEP_LAG
        self._clock_offset, self.can_slip = clock_offset, bool(clock_offset)

    def release(self, ready: Array, taken: int) -> Array:
        if ready.shape[1] < taken:
            ready = np.pad(ready, ((0, 0), (LOCK_STEP_LAG, 0)))
            self.slips += 1
        elif ready.shape[1] - taken >= self._most_held:
            ready = ready[:, LOCK_STEP_LAG:]
            self.slips += 1
        return self._give(ready, taken)

    def warnings(self) -> list[Notice]:
        if not self.slips:
            return []
        action = "inserted" if self._clock_offset < 0 else "dropped"
        return [Notice("clock_slips", samples=LOCK_STEP_LAG, action=action, slips=self.slips)]
