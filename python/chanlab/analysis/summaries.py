"""The figures of a sounding, under the names that its JSON gives them."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Annotated

from ..base.notices import Notice
from ..base.results import Figure, Inline, Omitted, Reading
from .doppler.spectrum import DopplerMoments
from .intervals import Interval


@dataclass(frozen=True, kw_only=True)
class WindowedMoments:
    """The moments of the tapered profile, which include the window's own spread."""

    windowed_mean_delay_s: float
    windowed_delay_spread_s: float
    window_spread_s: Omitted[float]  # Another instrument's pulse is not known.
    first_arrival_db: float


@dataclass(frozen=True, kw_only=True)
class DelayFigures:
    dynamic_range_db: Figure
    noise_floor_db: Figure
    threshold_db: float
    total_gain_db: Omitted[Figure]  # The peaks in another instrument's file do not add up to it.
    mean_excess_delay_s: Figure
    rms_delay_spread_s: Figure
    spread_floor_s: Omitted[float]
    windowed: Inline[WindowedMoments | None] = None

    @property
    def is_under_floor(self) -> bool:
        floor_s = self.spread_floor_s
        return floor_s is not None and self.rms_delay_spread_s.number <= floor_s


@dataclass(frozen=True)
class DopplerFigures:
    doppler_shift_hz: Figure
    doppler_spread_hz: Figure
    max_doppler_hz: Figure

    @classmethod
    def of(
        cls, moments: DopplerMoments | Notice, interval: Interval | None = None
    ) -> "DopplerFigures":
        """`interval` is the spread's."""
        labels = "Doppler shift", "RMS Doppler spread", "Maximum Doppler"
        readings: Sequence[Reading] = (moments,) * 3 if isinstance(moments, Notice) else moments
        shift, spread, most = (Figure.of(a, "Hz", b) for a, b in zip(labels, readings, strict=True))
        return cls(shift, replace(spread, interval=interval), most)


@dataclass(frozen=True, kw_only=True)
class PathSummary:
    delay_s: float
    power_db: float
    doppler: Inline[DopplerFigures | None] = None
    gain_db: Omitted[float] = None  # Only a calibration tells it.


@dataclass(frozen=True, kw_only=True)
class LinkSummary:
    """A link without a signal has neither delay figures nor Doppler figures."""

    receiver: Omitted[int] = None
    transmitter: Omitted[int] = None
    snapshots: int
    delay: Inline[DelayFigures | None] = None
    paths: list[PathSummary]
    warnings: list[Notice]
    doppler: Inline[DopplerFigures | None] = None
    first_path_delay_s: Omitted[float] = None
    withheld: Mapping[str, Notice] = field(default_factory=dict)  # The JSON always has this key.


@dataclass(frozen=True, kw_only=True)
class SoundingSummary:
    version: int
    probe: str
    sample_rate_hz: float
    tx_rate_hz: Omitted[float]
    averages: int
    first_period_sample: float
    cfo_hz: float
    clock_offset_ppm: float
    gaps: int
    lost_samples: Annotated[int | None, Notice("losses_not_known")]
    main: Inline[LinkSummary]
    warnings: list[Notice]  # These are the main link's, and those of the input.
    counts: Annotated[Inline[Mapping[str, float | None]], Notice("not_reported")]
    cross_coupling_db: Omitted[Figure]
    branch_correlation: Omitted[Figure]
    transmit_correlation: Omitted[Figure]
    links: Omitted[list[LinkSummary]]  # They are listed only if there are several.


@dataclass(frozen=True, kw_only=True)
class LiveFigures:
    """The summary of the last interval of a stream, and the counts over all of it."""

    latest: Inline[SoundingSummary | None]
    locked: bool
    total_snapshots: int
    total_gaps: int
