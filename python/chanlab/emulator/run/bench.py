"""Finds whether this PC keeps up with a scenario, and up to which sample rate."""

import math
import time
from collections.abc import Callable
from dataclasses import dataclass
from functools import cache, partial

import numpy as np

from ... import _native
from ...base.errors import InputError, RunError
from ...base.notices import Notice
from ...base.results import Inline
from ...base.units import counted
from ...blocks.fading_channel import fading_channel
from ...scenario.schema import Scenario
from ...scenario.settings import settings_of

_SECONDS = 0.4  # A trial this long averages the scheduler out.
_TRIALS = 8  # The search closes in within so many.


@dataclass(frozen=True, kw_only=True)
class Verdict:
    sample_rate_hz: float
    times_real_time: float
    keeps_up: bool
    real_time_margin: float  # This is the share by which the speed is over the rate, or under it.


@dataclass(frozen=True, kw_only=True)
class Speed:
    max_sample_rate_hz: float
    instruction_set: str
    threads: int
    verdict: Inline[Verdict | None]
    channel: str


def samples_per_second(scenario: Scenario, rate_hz: float, seed: int | None, threads: int) -> float:
    """Times the channel by the wall clock, in a flowgraph that is fed and drained as fast as it
    goes.
    """
    from gnuradio import blocks, gr

    graph, channel = gr.top_block(), fading_channel(scenario, rate_hz, seed, threads=threads)
    source = blocks.vector_source_c(np.exp(1j * np.arange(8192.0) ** 2).tolist(), True)
    for port in range(scenario.inputs):
        graph.connect(source, (channel, port))
    for port in range(scenario.outputs):
        graph.connect((channel, port), blocks.null_sink(gr.sizeof_gr_complex))

    def next_count() -> tuple[int, float]:
        """A slow block counts in coarse steps, so time is taken at one."""
        before = channel.nitems_read(0)
        while (count := channel.nitems_read(0)) == before:
            time.sleep(1e-3)
        return count, time.perf_counter()

    graph.start()
    try:
        if threads > 1:  # a core that was idle may take a tenth of a second to get up to speed
            time.sleep(_SECONDS / 2)
        first, start = next_count()
        time.sleep(_SECONDS)
        last, end = next_count()
    finally:
        graph.stop()
        graph.wait()
    return (last - first) / (end - start)


def _highest_rate_hz(speed_at: Callable[[float], float], trial_hz: float) -> float:
    """The cost of a sample depends on the rate, so it searches for where the two meet."""
    kept, missed = 0.0, math.inf
    for attempt in range(_TRIALS):
        try:
            speed = speed_at(trial_hz)
        except InputError:  # past a limit of the engine
            if attempt == _TRIALS - 1 and not kept:
                raise
            speed = trial_hz / 4
        kept, missed = (trial_hz, missed) if speed >= trial_hz else (kept, trial_hz)
        guess = speed * 0.98
        trial_hz = guess if kept < guess < missed else min(math.sqrt(kept * missed), 2 * kept)
    if not kept:
        raise RunError(Notice("keeps_up_at_no_rate"))
    return kept


def _described(scenario: Scenario) -> str:
    """Names what costs time, so that a channel that is lighter than was meant shows."""
    doppler_hz = max(each.max_doppler_hz or 0 for each in settings_of(scenario))
    has_noise = any(part.noise for part in (scenario, *(scenario.timeline or ())))
    count = len(scenario.interference or ())
    interference = f", and {counted(count, 'interferer')}" if count else ""
    return (
        f"{scenario.profile or 'the scenario'}, {scenario.inputs}×{scenario.outputs}, with "
        f"{f'a Doppler of {doppler_hz:.4g} Hz' if doppler_hz else 'no maximum Doppler'} and "
        f"{'noise' if has_noise else 'no noise'}{interference}"
    )


def bench(scenario: Scenario, rate_hz: float | None, seed: int | None, threads: int = 1) -> Speed:
    speed_at = cache(partial(samples_per_second, scenario, seed=seed, threads=threads))
    verdict = None
    if rate_hz:
        times = speed_at(rate_hz) / rate_hz
        verdict = Verdict(
            sample_rate_hz=rate_hz,
            times_real_time=times,
            keeps_up=times >= 1,
            real_time_margin=times - 1,
        )
    return Speed(
        max_sample_rate_hz=_highest_rate_hz(speed_at, rate_hz or 1e7),
        instruction_set=_native.instruction_set(),
        threads=threads,
        verdict=verdict,
        channel=_described(scenario),
    )
