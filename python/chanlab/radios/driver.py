"""What every radio driver offers."""

import abc
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

from ..base.errors import InputError, RunError, refusal, unknown
from ..base.notices import Notice
from ..base.units import quantity
from . import sharing
from .quirks import Quirks
from .rates import is_same_rate

Range = tuple[float, float]
DRIVER_ERRORS = (RuntimeError, ValueError, LookupError)

_LOCKING_S = 2.0
# The middle of a wide range would switch in a HackRF's amplifier, which a strong signal destroys.
_MOST_CHOSEN_GAIN_DB = 30.0
_SAME_BANDWIDTH = 0.02


def arguments_of(address: str) -> dict[str, str]:
    pairs = (each.partition("=") for each in address.partition(":")[2].split(","))
    return {key.strip(): value.strip() for key, _, value in pairs if key.strip()}


def least_from(wanted: float, ranges: list[Range]) -> float:
    """Returns the least value in the ranges that is not under `wanted`, or else their highest."""
    enough = [max(lowest, wanted) for lowest, highest in ranges if highest >= wanted]
    return min(enough) if enough else max(highest for _, highest in ranges)


class Driver(abc.ABC):
    """A device's block in one direction. Every setting goes to all its channels.

    What a device does otherwise than it was asked is added to `warnings`.
    """

    # The message port on which a transmitting block tells of its underflows, if it has one.
    underflow_port: str | None = None

    def __init__(self, address: str, transmits: bool, channels: int) -> None:
        self.address, self.channels = address, channels
        self.warnings: list[Notice] = []
        self.use = sharing.Use(
            address, *self._described_by(arguments_of(address)), transmits, channels
        )
        sharing.check(self.use)
        try:
            self.block = self._open(address.partition(":")[2], transmits)
            self._learn_from_device()
        except ImportError as error:
            raise RunError(Notice("radio_blocks_missing", address=address, error=error)) from None
        except DRIVER_ERRORS as error:
            raise RunError(
                Notice("cannot_open_radio", address=address, error=str(error).strip())
            ) from None
        sharing.check(self.use)

    @property
    def quirks(self) -> Quirks:
        return self.use.quirks

    def set_rate(self, rate_hz: float) -> float:
        """Returns the rate that the device reads back."""
        self._check_range("sample rate", rate_hz, self.rate_ranges())
        most_hz = self.quirks.most_rate_for_two_hz
        if self.channels > 1 and rate_hz > most_hz and not is_same_rate(rate_hz, most_hz):
            raise refusal(
                "rate_too_high_for_two", rate_hz=rate_hz, name=self.quirks.name, most_hz=most_hz
            )
        with self._refusals("the sample rate", f"{rate_hz:g}"):
            self.rate_hz = self._set_rate(rate_hz)
        return self.rate_hz

    def set_bandwidth(self, bandwidth_hz: float | None, rate_hz: float) -> float | None:
        """Sets the narrowest filter that passes that, or else the rate. None if it is not known."""
        ranges = self._bandwidth_ranges()
        if len({edge for each in ranges for edge in each}) > 1:
            offered_hz = least_from(bandwidth_hz or rate_hz, ranges)
            try:
                self._set_channels("the bandwidth", offered_hz, self._set_bandwidth)
            except InputError as error:
                if bandwidth_hz:
                    raise
                self.warnings.append(Notice("bandwidth_refused", error=error))
        taken_hz = self._bandwidth() or None
        if bandwidth_hz and abs((taken_hz or 0) / bandwidth_hz - 1) > _SAME_BANDWIDTH:
            taken = (
                f"a bandwidth of {quantity(taken_hz, 'Hz')}" if taken_hz else "no bandwidth to set"
            )
            self.warnings.append(
                Notice(
                    "bandwidth_differs",
                    address=self.address,
                    taken=taken,
                    bandwidth_hz=bandwidth_hz,
                )
            )
        return taken_hz

    def set_frequency(self, frequency_hz: float) -> None:
        self._check_range("frequency", frequency_hz, self.frequency_ranges())
        self._set_channels("the frequency", frequency_hz, self._set_frequency)

    def turn_agc_off(self) -> None:
        """Sets `agc` to "none", "off", "turned off" or "on". Set the gain afterwards."""
        try:
            self.agc = self._turn_agc_off()
        except DRIVER_ERRORS:
            self.agc = "on"
        if self.agc == "on":
            self.warnings.append(Notice("agc_on", address=self.address))

    def usual_gain_db(self) -> float:
        """Returns a gain that is the same in every run, so that a calibration holds."""
        lowest, highest = self._gain_range()
        return max(lowest, min(_MOST_CHOSEN_GAIN_DB, (lowest + highest) // 2))

    def set_gain(self, gain_db: float) -> None:
        self._check_range("gain", gain_db, [self._gain_range()])
        self._set_channels("the gain", gain_db, self._set_gain)

    def set_antenna(self, antenna: str) -> None:
        if antenna not in self._antennas():
            raise unknown("antenna", antenna, self._antennas())
        self._set_channels("the antenna", antenna, self._set_antenna)

    def set_clock_source(self, source: str) -> None:
        if not (sources := self._clock_sources()):
            raise refusal("no_clock_choice", address=self.address)
        if source not in sources:
            raise unknown("clock source", source, sources)
        with self._refusals("the clock source", source):
            self._set_clock_source(source)
        if source != "internal":
            self._wait_for_lock(source)

    def _wait_for_lock(self, source: str) -> None:
        deadline = time.monotonic() + _LOCKING_S
        while False in (locks := self._reference_locks()) and time.monotonic() < deadline:
            time.sleep(0.05)
        if False in locks:
            which = f"motherboard {locks.index(False)} of " if len(locks) > 1 else ""
            raise RunError(
                Notice("clock_not_locked", which=which, address=self.address, source=source)
            )
        if None in locks:
            self.warnings.append(Notice("clock_lock_unknown", address=self.address, source=source))

    @abc.abstractmethod
    def align_channels(self) -> None:
        """Makes its channels start on the same sample."""

    @abc.abstractmethod
    def rate_ranges(self) -> list[Range]:
        """Returns the rates that it has, or none if it takes any rate and rounds that."""

    @abc.abstractmethod
    def frequency_ranges(self) -> list[Range]: ...

    @abc.abstractmethod
    def time_s(self) -> float | None:
        """Returns the time by the clock that its time tags come from, if it has one."""

    @contextmanager
    def _refusals(self, what: str, value: object) -> Iterator[None]:
        try:
            yield
        except DRIVER_ERRORS as error:
            raise refusal(
                "radio_refuses", address=self.address, what=what, value=value, error=error
            ) from None

    def _set_channels(self, what: str, value: Any, set_one: Callable[[int, Any], None]) -> None:
        with self._refusals(what, value):
            for channel in range(self.channels):
                set_one(channel, value)

    def _check_range(self, what: str, value: float, ranges: list[Range]) -> None:
        """Drivers move such a value into range without a word, and would transmit there."""
        if ranges and not any(lowest <= value <= highest for lowest, highest in ranges):
            spans = [f"{low:g}" if low == high else f"{low:g} to {high:g}" for low, high in ranges]
            allowed = " or ".join(filter(None, [", ".join(spans[:-1]), spans[-1]]))
            raise refusal(
                "outside_radio_range", what=what, value=value, address=self.address, allowed=allowed
            )

    @abc.abstractmethod
    def _described_by(self, arguments: dict[str, str]) -> tuple[Quirks, dict[str, str]]:
        """Returns the radio's quirks and identity, as far as the address tells them."""

    @abc.abstractmethod
    def _open(self, arguments: str, transmits: bool) -> Any: ...

    @abc.abstractmethod
    def _learn_from_device(self) -> None:
        """Completes `use`."""

    @abc.abstractmethod
    def _set_rate(self, rate_hz: float) -> float: ...

    @abc.abstractmethod
    def _bandwidth_ranges(self) -> list[Range]: ...

    @abc.abstractmethod
    def _set_bandwidth(self, channel: int, bandwidth_hz: float) -> None: ...

    @abc.abstractmethod
    def _bandwidth(self) -> float: ...

    @abc.abstractmethod
    def _set_frequency(self, channel: int, frequency_hz: float) -> None: ...

    @abc.abstractmethod
    def _turn_agc_off(self) -> str: ...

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

    @abc.abstractmethod
    def _set_clock_source(self, source: str) -> None: ...

    @abc.abstractmethod
    def _reference_locks(self) -> list[bool | None]:
        """Tells for each motherboard whether it has locked. None if it has no such sensor."""
