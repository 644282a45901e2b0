"""Writes one realisation of a scenario as gains and delays over time."""

import math
from dataclasses import dataclass

import numpy as np

from .. import _native
from ..base.errors import refusal
from ..base.memory import check_memory
from ..base.notices import Notice
from ..base.results import Inline
from ..rays.snapshots import RaySnapshots
from ..rays.writing import check_writable, write_snapshots
from ..scenario.remarks import (
    ScenarioFacts,
    coarse_warnings,
    facts_of,
    overrun_warnings,
    scenario_warnings,
)
from ..scenario.schema import Scenario, track_doppler_hz
from .compile.channel import channel_spec, choose_seed
from .compile.reckoning import reckon

FORMAT_VERSION = 1
USUAL_RATE_HZ = 30.72e6
_SNAPSHOTS_PER_CYCLE = 25  # Straight lines between so many follow the fading well.
_FEWEST_SNAPSHOTS = 100  # Even a still channel gets these.
_MOST_GAINS = 1 << 25
_BYTES_PER_GAIN = 16  # Each is held twice while it is written.


@dataclass(frozen=True, kw_only=True)
class Export:
    version: int
    seed: int
    snapshots: int
    interval_s: float
    paths: int
    inputs: int
    outputs: int
    facts: Inline[ScenarioFacts]
    warnings: list[Notice]


def _doppler_hz(scenario: Scenario, spec: _native.ChannelSpec, rate_hz: float) -> float:
    """Returns about the highest frequency in any gain."""
    own = max(
        path.highest_frequency + abs(line.common_frequency)
        for line in spec.lines
        for path in line.paths
    )
    return own * rate_hz + track_doppler_hz(scenario)


def _usual_interval_s(doppler_hz: float, duration_s: float) -> float:
    """Returns a round number: 1, 2 or 5 times a power of ten."""
    longest_s = 1 / max(_SNAPSHOTS_PER_CYCLE * doppler_hz, _FEWEST_SNAPSHOTS / duration_s)
    exponent = math.floor(math.log10(longest_s) + 1e-9)
    steps_s = (float(f"{digit}e{exponent}") for digit in (1, 2, 5))
    return max(step_s for step_s in steps_s if step_s <= longest_s * (1 + 1e-8))


def _snapshots(
    spec: _native.ChannelSpec, count: int, step: int, rate_hz: float, interval_s: float
) -> RaySnapshots:
    engine, samples = _native.Channel(spec), step * np.arange(count)
    delays = engine.true_delays(samples).T[None, None]
    warnings = []
    if (earliest := delays.min()) < 0:
        delays = delays - earliest
        warnings.append(Notice("delays_made_positive", delay_s=-earliest / rate_hz))
    gains = engine.true_gains(samples).transpose(2, 3, 1, 0)
    return RaySnapshots(gains, delays / rate_hz, interval_s, tuple(warnings))


def _left_out_warnings(scenario: Scenario) -> list[Notice]:
    has_noise = any(part.noise for part in (scenario, *(scenario.timeline or ())))
    given = {
        "noise": has_noise,
        "interference": scenario.interference,
        "radio's faults": scenario.radio,
    }
    parts = [name for name, is_given in given.items() if is_given]
    if not parts:
        return []
    return [Notice("only_paths_exported", parts=" or the ".join(parts))]


def _snapshot_count(duration_s: float, interval_s: float) -> int:
    return 1 + math.ceil(duration_s / interval_s * (1 - 1e-9))


def _check_size(per_snapshot: int, duration_s: float, interval_s: float) -> None:
    if (count := _snapshot_count(duration_s, interval_s)) * per_snapshot > _MOST_GAINS:
        raise refusal(
            "export_too_large",
            count=count,
            per_snapshot=per_snapshot,
            limit=_MOST_GAINS,
            longest_s=(_MOST_GAINS // per_snapshot - 1) * interval_s,
        )
    check_memory(_BYTES_PER_GAIN * count * per_snapshot, Notice("export_less"))


def _check_stages(
    scenario: Scenario, duration_s: float, interval_s: float | None, seed: int, rate_hz: float
) -> None:
    """Many stages take long to compile, so the first alone sets the longest interval."""
    first = scenario.replace(
        timeline=scenario.timeline and scenario.timeline[:1],
        walk=scenario.walk and scenario.walk.replace(areas=2),
        loop=False,
    )
    if first != scenario:
        doppler_hz = _doppler_hz(first, channel_spec(first, rate_hz, seed), rate_hz)
        gains = reckon(scenario, rate_hz, seed).paths * scenario.inputs * scenario.outputs
        _check_size(gains, duration_s, interval_s or _usual_interval_s(doppler_hz, duration_s))


def export(
    scenario: Scenario,
    output: str,
    duration_s: float,
    interval_s: float | None,
    seed: int | None,
    rate_hz: float,
) -> Export:
    """The snapshots run from 0 to `duration_s`, with both ends."""
    check_writable(output)
    seed, left_out = choose_seed(seed), _left_out_warnings(scenario)
    scenario = scenario.replace(interference=None)  # It need not fit a rate that is only a grid.
    _check_stages(scenario, duration_s, interval_s, seed, rate_hz)
    spec = channel_spec(scenario, rate_hz, seed)
    doppler_hz = _doppler_hz(scenario, spec, rate_hz)
    interval_s = interval_s or _usual_interval_s(doppler_hz, duration_s)
    count = _snapshot_count(duration_s, interval_s)
    # The engine counts whole samples, and a seed has the same channel at any rate.
    step = max(1, round(interval_s * rate_hz))
    rate_hz = step / interval_s
    spec = channel_spec(scenario, rate_hz, seed)
    paths = sum(len(line.paths) for line in spec.lines)
    _check_size(paths * spec.inputs * spec.outputs, duration_s, interval_s)
    check_writable(output, count * paths * spec.inputs * spec.outputs)
    snapshots = _snapshots(spec, count, step, rate_hz, interval_s)
    write_snapshots(output, snapshots)
    per_cycle = 1 / (doppler_hz * interval_s) if doppler_hz else math.inf
    return Export(
        version=FORMAT_VERSION,
        seed=seed,
        snapshots=count,
        interval_s=interval_s,
        paths=paths,
        inputs=spec.inputs,
        outputs=spec.outputs,
        facts=facts_of(scenario),
        warnings=[
            *scenario_warnings(scenario, rate_hz),
            *overrun_warnings(scenario, duration_s),
            *coarse_warnings(per_cycle, interval_s, output),
            *snapshots.warnings,
            *left_out,
        ],
    )
