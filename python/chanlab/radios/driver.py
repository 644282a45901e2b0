"""What every radio driver offers."""

import abc
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

from ..base.errors import InputError, RunError, unknown

Range = tuple[float, float]


class Driver(abc.ABC):
    """A device's block in one direction. Every setting goes to all its channels."""

    # The message port on which a transmitting block tells of its underflows, if it has one.
    underflow_port: str | None = None

    def __init__(self, address: str, transmits: bool, channels: int) -> None:
        self.address, self.channels = address, channels
        try:
            self.block = self._open(address.partition(":")[2], transmits)
        except InputError:
            raise
        except (RuntimeError, ValueError, LookupError, ImportError) as error:
            raise RunError(
                f"cannot open {address}: {str(error).strip()}; check that the radio is plugged "
                "in and its driver installed"
            ) from None

    def set_rate(self, rate_hz: float) -> float:
        """Returns the rate that the device took."""
        with self._refusals("the sample rate", f"{rate_hz:g}"):
            return self._set_rate(rate_hz)

    def set_frequency(self, frequency_hz: float) -> None:
        self._check_range("frequency", frequency_hz, self._frequency_ranges())
        self._set_channels("the frequency", frequency_hz, self._set_frequency)

    def set_gain(self, gain_db: float) -> None:
        self._check_range("gain", gain_db, [self._gain_range()])
        self._set_channels("the gain", gain_db, self._set_gain)

    def set_antenna(self, antenna: str) -> None:
        if antenna not in self._antennas():
            raise unknown("antenna", antenna, self._antennas())
        self._set_channels("the antenna", antenna, self._set_antenna)

    def set_clock_source(self, source: str) -> None:
        if source not in self._clock_sources():
            raise unknown("clock source", source, self._clock_sources())
        with self._refusals("the clock source", source):
            self.block.set_clock_source(source)

    @abc.abstractmethod
    def align_channels(self) -> None:
        """Makes its channels start on the same sample."""

    @contextmanager
    def _refusals(self, what: str, value: object) -> Iterator[None]:
        try:
            yield
        except (RuntimeError, ValueError, LookupError) as error:
            raise InputError(f"{self.address} refuses {what} {value}: {error}") from None

    def _set_channels(self, what: str, value: Any, set_one: Callable[[int, Any], None]) -> None:
        with self._refusals(what, value):
            for channel in range(self.channels):
                set_one(channel, value)

    def _check_range(self, what: str, value: float, ranges: list[Range]) -> None:
        """Drivers move such a value into range without a word, and would transmit there."""
        if ranges and not any(lowest <= value <= highest for lowest, highest in ranges):
            allowed = " or ".join(f"{lowest:g} to {highest:g}" for lowest, highest in ranges)
            raise InputError(f"the {what} is {value:g}; {self.address} takes {allowed}")

    @abc.abstractmethod
    def _open(self, arguments: str, transmits: bool) -> Any: ...

    @abc.abstractmethod
    def _set_rate(self, rate_hz: float) -> float: ...

    @abc.abstractmethod
    def _frequency_ranges(self) -> list[Range]: ...

    @abc.abstractmethod
    def _set_frequency(self, channel: int, frequency_hz: float) -> None: ...

    @abc.abstractmethod
    def _gain_range(self) -> Range: ...

    @abc.abstractmethod
    def _set_gain(self, channel: int, gain_db: float) -> None: ...

    @abc.abstractmethod
    def _antennas(self) -> list[str]: ...

    @abc.abstractmethod
    def _set_antenna(self, channel: int, antenna: str) -> None: ...

    @abc.abstractmethod
    def _clock_sources(self) -> list[str]: ...
