"""How a sounding is made: probes, receivers and what is tracked."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from ..base.arrays import Array, bin_frequencies, squared
from ..base.errors import refusal
from ..base.notices import Notice
from ..base.quantities import read_rate
from ..base.records import flag, integer, number
from .probe_filters import filters_of, resolution_samples
from .probes import Probe, tone_of

MOST_RECEIVERS = 8
_DEFAULT_CFO_PERIOD_RATES = 16  # The search's work grows with the offset in period rates.
_DEFAULT_CFO_RATIO = 0.01  # A short code would search most of the band.
_MOST_CFO_PERIOD_RATES = 5000
_CRYSTALS_APART = 50e-6  # two cheap ones, each 25 ppm out
_WINDOW_GUARD_CHIPS = 12  # a pulse is 60 dB down by then
_MOST_RATE_RATIO = 64
# The figures leave out the outer 12% of a probe that fills its rate, so that much may be missing.
_MOST_POWER_OUTSIDE = 0.12
# A second transmitter on the same code sends it this much of a period late. Half a period
# would not tell the two apart.
SHIFT_RATIO = 0.4
# Each then owns this part of the period around its locked path. The two lie 0.4 and 0.6 apart,
# so that a part a fifth wide stays clear of the other whichever of them is locked to.
_OWN_FROM = -0.05
_OWN_TO = 0.15


@dataclass(frozen=True, eq=False)
class Calibration:
    """What a back-to-back recording says of the radios. Make one with load_calibration."""

    equalizers: tuple[Array, ...]  # one for all links, or one for each
    origin_sample: float
    sample_rate_hz: float
    radio_settings: dict[str, float | None] = field(default_factory=dict)  # where they were stored


def checked_probe(probe: object) -> Probe:
    if not isinstance(probe, Probe):
        raise refusal("not_a_probe", probe=probe)
    return probe


def shift_samples(probe: Probe) -> int:
    return round(SHIFT_RATIO * len(probe))


def sent_periods(probes: tuple[Probe, ...], shifted: bool, only: int | None = None) -> Array:
    """Returns a row for each transmitter."""
    rows = [probe.samples for probe in probes]
    if shifted:
        rows.append(np.roll(rows[0], shift_samples(probes[0])))
    if only is not None and only >= len(rows):
        raise refusal("no_such_transmitter", only=only, count=len(rows))
    return np.array(rows if only is None else [rows[only]])


def without_shifted_copy(probes: Sequence[Probe]) -> tuple[tuple[Probe, ...], bool]:
    """Returns the distinct probes, and whether the second of two was the first one shifted."""
    if len(probes) == 2 and np.array_equal(sent_periods((probes[0],), True)[1], probes[1].samples):
        return (probes[0],), True
    return tuple(probes), False


@dataclass(frozen=True)
class SounderSetup:
    probes: tuple[Probe, ...]
    sample_rate_hz: float  # the probe's, and so that of the taps and the records
    receivers: int = 1
    shifted: bool = False  # two transmitters share the one probe
    max_cfo_hz: float | None = None
    tracking: bool = True
    averages: int = 1
    calibration: Calibration | None = None
    input_rate_hz: float | None = None  # the receiver's, if it is another
    window: tuple[int, int] | None = None  # the taps that are kept before and after the locked one
    frequency_hz: float | None = None  # the carrier's, which widens the default search

    def __post_init__(self) -> None:
        for name, read in (
            ("sample_rate_hz", read_rate),
            ("receivers", integer(1, MOST_RECEIVERS)),
            ("tracking", flag),
            ("averages", integer(1, 10**6)),
        ):
            object.__setattr__(self, name, read(getattr(self, name), name))
        lengths = {len(checked_probe(probe)) for probe in self.probes}
        if len(lengths) != 1 or len(self.probes) > 8:
            raise refusal("probe_lengths", lengths=sorted(lengths))
        if self.shifted and (len(self.probes) > 1 or self.probe.taps < 60):
            raise refusal("probe_too_short_to_shift")
        if self.max_cfo_hz is not None:
            hint = f"half the sample rate, or {_MOST_CFO_PERIOD_RATES} period rates"
            object.__setattr__(
                self,
                "max_cfo_hz",
                number(0, self._most_cfo_hz, hint)(self.max_cfo_hz, "max_cfo_hz"),
            )
        if self.input_rate_hz is not None:
            self._check_input_rate(self.input_rate_hz)
        if self.calibration is not None:
            self._check_calibration(self.calibration)

    def _check_input_rate(self, input_rate_hz: float) -> None:
        rates = Notice("two_rates", sample_rate_hz=self.sample_rate_hz, input_rate_hz=input_rate_hz)
        if not 1 / _MOST_RATE_RATIO <= self.input_ratio <= _MOST_RATE_RATIO:
            raise refusal("rates_too_far_apart", rates=rates, most_rate_ratio=_MOST_RATE_RATIO)
        power = squared(np.fft.fft(self.probe.samples))
        is_outside = np.abs(bin_frequencies(len(power))) > self.input_ratio / 2
        if (lost := power[is_outside].sum() / power.sum()) > _MOST_POWER_OUTSIDE:
            raise refusal("probe_outside_band", rates=rates, lost=lost)

    def _check_calibration(self, calibration: Calibration) -> None:
        if not isinstance(calibration, Calibration):
            raise refusal("not_a_calibration", calibration=calibration)
        links, taps = len(calibration.equalizers), len(calibration.equalizers[0])
        same_rate = abs(calibration.sample_rate_hz / self.sample_rate_hz - 1) < 1e-6
        if taps != self.probe.taps or not same_rate or links not in (1, self.engine_links):
            raise refusal(
                "calibration_differs",
                links=links,
                taps=taps,
                rate_hz=calibration.sample_rate_hz,
                own_links=self.engine_links,
                own_taps=self.probe.taps,
                own_rate_hz=self.sample_rate_hz,
            )

    @property
    def probe(self) -> Probe:
        return self.probes[0]

    @property
    def input_ratio(self) -> float:
        """The samples of the input for each of the probe."""
        return 1.0 if self.input_rate_hz is None else self.input_rate_hz / self.sample_rate_hz

    @property
    def period_s(self) -> float:
        return len(self.probe) / self.sample_rate_hz

    @property
    def transmitters(self) -> int:
        return 2 if self.shifted else len(self.probes)

    @property
    def engine_links(self) -> int:
        return self.receivers * len(self.probes)

    @property
    def _most_cfo_hz(self) -> float:
        return min(self.sample_rate_hz / 2, _MOST_CFO_PERIOD_RATES / self.period_s)

    @property
    def near_cfo_hz(self) -> float:
        """What is searched at every turn. Only the carrier's frequency adds more."""
        if not self.tracking:
            return 0.0
        if self.max_cfo_hz is not None:
            return self.max_cfo_hz
        return min(
            _DEFAULT_CFO_PERIOD_RATES / self.period_s, _DEFAULT_CFO_RATIO * self.sample_rate_hz
        )

    @property
    def searched_cfo_hz(self) -> float:
        if not self.tracking or self.max_cfo_hz is not None:
            return self.near_cfo_hz
        by_carrier_hz = _CRYSTALS_APART * (self.frequency_hz or 0)
        return max(self.near_cfo_hz, min(by_carrier_hz, self._most_cfo_hz))

    def probe_of(self, transmitter: int) -> Probe:
        return self.probes[transmitter % len(self.probes)]

    def window_taps(self) -> Array | None:
        """Returns which of a link's taps lie in the window."""
        if self.window is None:
            return None
        lag = np.arange(len(self.probe)) - filters_of(self.probe).lead_taps
        return np.asarray((lag >= -self.window[0]) & (lag <= self.window[1]))

    def stored_taps(self) -> Array:
        """Returns the numbers of the taps that are stored.

        Of two transmitters on one probe, either may be the locked one.
        """
        if (window := self.window_taps()) is None:
            return np.arange(self.probe.taps)
        shift = shift_samples(self.probe) * self.shifted
        return np.flatnonzero(window | np.roll(window, shift) | np.roll(window, -shift))

    def with_max_delay(self, max_delay_s: float | None) -> "SounderSetup":
        """The locked path need not be the first, so the window reaches as far to either side."""
        if max_delay_s is None:
            return self
        if tone_of(self.probe):
            raise refusal("max_delay_for_cw")
        if max_delay_s > self.period_s:
            raise refusal("max_delay_too_long", max_delay_s=max_delay_s, period_s=self.period_s)
        guard = _WINDOW_GUARD_CHIPS * resolution_samples(self.probe)
        reach, lead = (
            int(np.ceil(max_delay_s * self.sample_rate_hz + guard)),
            filters_of(self.probe).lead_taps,
        )
        if lead + reach >= len(self.probe) - 1:
            return self
        return replace(self, window=(min(reach, lead), reach))

    def own_taps(self) -> Array | None:
        """Returns where one transmitter's paths may lie, when two share a probe."""
        if not self.shifted:
            return None
        lag = (np.arange(len(self.probe)) - filters_of(self.probe).lead_taps) / len(self.probe)
        return np.asarray((lag > _OWN_FROM) & (lag < _OWN_TO))


def rates_of(input_rate_hz: float, tx_rate_hz: float | None) -> dict[str, Any]:
    """Returns the keys of a set-up whose transmitter may have another rate than its input."""
    if tx_rate_hz is None or tx_rate_hz == input_rate_hz:
        return {"sample_rate_hz": input_rate_hz, "input_rate_hz": None}
    return {"sample_rate_hz": tx_rate_hz, "input_rate_hz": input_rate_hz}


def setup_of(probe: Probe | Sequence[Probe], sample_rate_hz: float, **options: Any) -> SounderSetup:
    probes = tuple(probe) if isinstance(probe, Sequence) else (probe,)
    return SounderSetup(probes, sample_rate_hz, **options)
