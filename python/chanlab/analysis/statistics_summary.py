"""The statistics of a channel, under the names that the JSON gives them."""

from dataclasses import dataclass, replace

from ..base.results import Figure, Inline, Omitted, Reading
from .doppler.envelope_laws import LawFit


@dataclass(frozen=True)
class CoherenceTime:
    doppler_spread_hz: Figure
    coherence_time_s: Figure
    coherence_time_rule_s: Figure

    @classmethod
    def of(cls, spread: Figure, time: Figure, by_rule: Reading) -> "CoherenceTime":
        return cls(spread, time, Figure.of("  by 0.423 / max Doppler", "s", by_rule))


@dataclass(frozen=True)
class Crossings:
    level_crossing_rate_hz: Figure
    average_fade_duration_s: Figure
    fade_db: float

    @classmethod
    def of(cls, rate: Reading, duration: Reading, fade_db: float) -> "Crossings":
        rate_hz = Figure.of("Level-crossing rate", "Hz", rate)
        return cls(rate_hz, Figure.of("Average fade duration", "s", duration), fade_db)


@dataclass(frozen=True)
class Stationarity:
    stationary_time_s: Figure
    observed_time_s: Figure

    @classmethod
    def of(cls, time: Reading, observed: Reading, estimator: str | None = None) -> "Stationarity":
        stationary = replace(Figure.of("Stationary for", "s", time), estimator=estimator)
        return cls(stationary, Figure.of("  of", "s", observed))


@dataclass(frozen=True, kw_only=True)
class FadingStatistics:
    """The statistics of the strongest path's fading."""

    local_mean_s: Omitted[float] = None
    local_mean_range_db: Omitted[float] = None
    k_factor_db: Figure
    envelope_fits: list[LawFit]
    crossings: Inline[Crossings]
    stationarity: Inline[Stationarity]


@dataclass(frozen=True, kw_only=True)
class ChannelStatistics:
    max_excess_delay_s: Figure
    excess_db: float
    coherence_bandwidth_50_hz: Figure
    coherence_bandwidth_50_rule_hz: Figure
    coherence_bandwidth_90_hz: Figure
    coherence_bandwidth_90_rule_hz: Figure
    coherence: Inline[CoherenceTime]
    fading: Inline[FadingStatistics]
    narrowband_k_factor_db: Figure
