"""What a campaign keeps of each recording, and how that passes through the journal."""

from dataclasses import dataclass
from typing import Any

from ..analysis.channel_statistics import Measurement, k_factor_figure, narrowband_k_figure
from ..analysis.sounding import SoundingFigures
from ..base.notices import Notice
from ..base.results import Figure, Hidden, Omitted
from .arrivals_fit import SeenProfile

# This is in each task's identity, so that the rows of an older journal are measured again.
STORED_FORM = "rows with figures and profiles"
_UNHEARD = ("no_probe_found", "no_probe_near_rounding")


@dataclass(frozen=True, kw_only=True)
class RecordingRow:
    file: str
    path_loss_db: Figure
    paths: int
    rms_delay_spread_s: Figure
    mean_excess_delay_s: Figure
    doppler_spread_hz: Omitted[Figure]  # There is none if the recording is too short.
    k_factor_db: Figure
    narrowband_k_factor_db: Figure
    dynamic_range_db: Figure
    threshold_db: float
    snapshots: int
    gaps: int
    cfo_hz: float
    clock_offset_ppm: float
    spread_floor_s: Omitted[float]
    warnings: list[Notice]
    profile: Hidden[SeenProfile | None]
    distance_m: Omitted[float] = None
    group: Omitted[str] = None

    @classmethod
    def of(cls, file: str, figures: SoundingFigures) -> "RecordingRow":
        summary, delay, doppler = figures.summary, figures.delay, figures.summary.main.doppler
        link, gain = figures.main, delay.total_gain_db
        measurement = Measurement.of_link(link)
        losses_db = (-gain.interval[1], -gain.interval[0]) if gain and gain.interval else None
        return cls(
            file=file,
            path_loss_db=Figure("Path loss", "dB", -figures.total_gain_db, losses_db),
            paths=len(summary.main.paths),
            rms_delay_spread_s=delay.rms_delay_spread_s,
            mean_excess_delay_s=delay.mean_excess_delay_s,
            doppler_spread_hz=doppler.doppler_spread_hz if doppler else None,
            k_factor_db=k_factor_figure(measurement),
            narrowband_k_factor_db=narrowband_k_figure(measurement),
            dynamic_range_db=delay.dynamic_range_db,
            threshold_db=delay.threshold_db,
            snapshots=summary.main.snapshots,
            gaps=summary.gaps,
            cfo_hz=summary.cfo_hz,
            clock_offset_ppm=summary.clock_offset_ppm,
            spread_floor_s=delay.spread_floor_s,
            warnings=summary.warnings,
            profile=SeenProfile.of(link.profile, is_still=bool(link.motion.are_still.mean() > 0.5)),
        )

    def stored(self) -> dict[str, Any]:
        """Returns plain data, which is all that the journal holds."""
        plain = vars(self) | {"warnings": [notice.stored() for notice in self.warnings]}
        for key, value in plain.items():
            if isinstance(value, Figure):
                plain[key] = vars(value) | {"withheld": value.withheld and value.withheld.stored()}
        return plain

    @classmethod
    def restored(cls, stored: dict[str, Any]) -> "RecordingRow":
        fields: dict[str, Any] = {
            key: _figure_from(value) if isinstance(value, dict) else value
            for key, value in stored.items()
        }
        fields["warnings"] = [Notice.restored(each) for each in stored["warnings"]]
        fields["profile"] = stored["profile"] and SeenProfile(*stored["profile"])
        return cls(**fields)


def _figure_from(stored: dict[str, Any]) -> Figure:
    interval, reason = stored["interval"], stored["withheld"]
    parts: dict[str, Any] = {
        "interval": interval and tuple(interval),
        "withheld": reason and Notice.restored(reason),
    }
    return Figure(**stored | parts)


@dataclass(frozen=True, kw_only=True)
class Skipped:
    file: str
    error: Notice
    distance_m: Omitted[float] = None
    group: Omitted[str] = None

    @property
    def is_unheard(self) -> bool:
        """Tells whether the recording is sound, and the probe too weak in it."""
        return self.error.code in _UNHEARD
