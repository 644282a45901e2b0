"""The error rates of a modem. Each interval holds the true value in 95% of runs."""

from collections.abc import Mapping
from dataclasses import dataclass

from ..base.notices import Notice
from ..base.results import Figure, Hidden, Inline, Omitted
from ..scenario.remarks import ScenarioFacts


@dataclass(frozen=True, kw_only=True)
class ErrorRates:
    ber: float
    errors: int
    bits: int
    interval: list[float]
    per: float
    per_interval: list[float]
    packet_errors: int
    packets: int
    packet_bits: int
    throughput_bit_s: float
    throughput_interval_bit_s: list[float]

    def estimate(self, name: str) -> tuple[float, float, float]:
        """Returns "ber" or "per", between the ends of its interval."""
        if name == "ber":
            return self.interval[0], self.ber, self.interval[1]
        return self.per_interval[0], self.per, self.per_interval[1]


@dataclass(frozen=True, kw_only=True)
class ProgramRates:
    per: float
    per_interval: list[float]
    packet_errors: int
    packets: int
    runs: int

    def estimate(self, name: str) -> tuple[float, float, float]:
        assert name == "per"
        return self.per_interval[0], self.per, self.per_interval[1]


@dataclass(frozen=True, kw_only=True)
class Point:
    setting: Inline[dict[str, float]]  # It has Eb/N0, and whatever else was swept.
    theory: Omitted[float]
    rates: Inline[ErrorRates]


@dataclass(frozen=True, kw_only=True)
class ProgramPoint:
    setting: Inline[dict[str, float]]  # It has the SNR, and whatever else was swept.
    rates: Inline[ProgramRates]
    headroom_db: float


@dataclass(frozen=True, kw_only=True)
class Crossing:
    """The level at which a search found its target, for one channel."""

    setting: Inline[dict[str, float]]
    target: Inline[dict[str, float]]  # Its one key is per or ber.
    level: Inline[dict[str, Figure]]  # Its one key is snr_db or ebn0_db.

    @property
    def figure(self) -> Figure:
        return next(iter(self.level.values()))


@dataclass(frozen=True, kw_only=True)
class Verdict:
    """Whether one requirement was met at one point."""

    requirement: str
    setting: Inline[dict[str, float]]
    value: float | None
    interval: list[float] | None
    met: bool
    is_close: Hidden[bool] = False  # The interval then lies on both sides of the limit.
    withheld: Omitted[dict[str, Notice]] = None


@dataclass(frozen=True, kw_only=True)
class Sweep:
    version: int
    modem: str
    rolloff: Omitted[float]
    symbol_rate_hz: float
    scenario: Mapping[str, object]
    facts: Inline[ScenarioFacts]
    seed: int
    points: list[Point]
    found: Omitted[list[Crossing]] = None
    requirements: Omitted[list[Verdict]] = None
    warnings: list[Notice]


@dataclass(frozen=True, kw_only=True)
class ProgramSweep:
    version: int
    modem: str
    send: list[str]
    receive: list[str]
    sample_rate_hz: float
    run_s: float
    signal_power: float | None
    snr_bandwidth_hz: float | None
    scenario: Mapping[str, object]
    facts: Inline[ScenarioFacts]
    seed: int
    points: list[ProgramPoint]
    found: Omitted[list[Crossing]] = None
    requirements: Omitted[list[Verdict]] = None
    warnings: list[Notice]


AnySweep = Sweep | ProgramSweep
