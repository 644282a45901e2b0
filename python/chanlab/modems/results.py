"""The error rates of a modem. Each interval holds the true value in 95% of runs."""

from collections.abc import Mapping
from dataclasses import dataclass

from ..base.notices import Notice
from ..base.results import Inline, Omitted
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


@dataclass(frozen=True, kw_only=True)
class Point:
    setting: Inline[dict[str, float]]  # It has Eb/N0, and whatever else was swept.
    theory: Omitted[float]
    rates: Inline[ErrorRates]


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
    warnings: list[Notice]
