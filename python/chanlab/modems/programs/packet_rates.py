"""The packet error rates of a modem that is a pair of programs.

A run is the unit of the statistics. Runs meet independent draws of the channel, while the packets
within one may be lost together, in a fade or with the receiver's lock. The n-th run of every point
has the same seed, so the points of a curve differ only by what was swept.
"""

import itertools
import math
from collections.abc import Sequence
from dataclasses import asdict, dataclass, replace
from typing import Any

import numpy as np

from ...base.arrays import Array
from ...base.errors import RunError
from ...base.notices import Notice
from ...runtime.task_pool import Pool, Workers, file_state, identity
from ...scenario.overrides import at_point, with_snr, with_snr_bandwidth
from ...scenario.remarks import facts_of
from ...scenario.schema import Scenario
from ...stream.processor import Listener
from ..error_counts import rate_interval, scatters_beyond
from ..error_rates import FORMAT_VERSION, played_files
from ..results import ProgramPoint, ProgramRates, ProgramSweep
from ..search import Target
from ..sweeps import Grid, Setting, setting_text
from .program import Program, Run, receive

DEFAULT_RUNS = 40  # If none loses a packet, so many put the whole interval under 0.1.
DEFAULT_TIMEOUT_S = 60.0
_SEARCH_BURSTS = 8  # A search's runs expect so many, and one that was not seen then counts little.
_NOTICED_CLIPPING = 1e-4  # The default headroom lets a hundredth of this share clip.
_TRIAL_SNR_DB = 50.0  # Some receivers cannot work without any noise.


@dataclass(frozen=True, kw_only=True)
class Trials:
    """How each point is measured."""

    runs: int | None = None
    burst: int | None = None  # The user promises that no more packets are lost together.
    seed: int = 0
    timeout_s: float = DEFAULT_TIMEOUT_S
    snr_bandwidth_hz: float | None = None


@dataclass(frozen=True)
class _Count:
    """What the journal keeps of a run."""

    received: int
    samples: int
    clipped_values: int
    sample_rate_hz: float
    signal_power: float | None
    snr_bandwidth_hz: float | None
    headroom_db: float
    warnings: list[dict[str, Any]]


@dataclass(frozen=True)
class _Task:
    run: Run
    place: str  # This says which run it is, for an error.


def _count(task: _Task) -> dict[str, Any]:
    try:
        reception = receive(task.run)
        received = task.run.program.packets_in(reception.printed)
    except RunError as error:
        raise RunError(error.notice.about(task.place)) from None
    emulation, passage = reception.emulation, reception.emulation.forward
    return asdict(
        _Count(
            received=received,
            samples=passage.samples,
            clipped_values=emulation.clipped_values,
            sample_rate_hz=emulation.sample_rate_hz,
            signal_power=passage.signal_power,
            snr_bandwidth_hz=passage.snr_bandwidth_hz,
            headroom_db=passage.headroom_db,
            warnings=[each.stored() for each in reception.warnings],
        )
    )


def _try_out(program: Program, scenario: Scenario, trials: Trials) -> list[Notice]:
    """Runs the programs once over a wire, so that a slip in a command shows before the sweep."""
    wire = Scenario.from_profile("AWGN", noise={"snr_db": _TRIAL_SNR_DB})
    if scenario.inputs * scenario.outputs > 1:
        wire = wire.replace(antennas={"tx": scenario.inputs, "rx": scenario.outputs})
    run = Run(replace(program, headroom_db=None), wire, trials.seed, trials.timeout_s)
    printed = receive(run).printed
    received = program.packets_in(printed)
    if program.counts_matches and not received:
        raise program.count_not_found(printed)
    # A wire mixes several inputs alike at every output, and no receiver could part them.
    if received < program.packets and scenario.inputs == 1:
        return [Notice("program_loses_alone", received=received, packets=program.packets)]
    return []


class _Bench:
    def __init__(
        self, program: Program, scenario: Scenario, trials: Trials, runs: int, workers: Workers
    ) -> None:
        self._program, self._scenario, self._trials = program, scenario, trials
        self._workers = workers
        self._seeds = np.random.SeedSequence(trials.seed).generate_state(runs, np.uint64).tolist()
        files = program.inputs() + played_files(scenario)
        # The directory is left out, so that a folder can move with its programs.
        self._inputs = identity(replace(program, directory=""), *map(file_state, files))
        self.warnings: dict[str, Notice] = {}  # The first of each code stands for the rest.
        self.counts: list[_Count] = []

    def _warn(self, warnings: Sequence[Notice]) -> None:
        for warning in warnings:
            self.warnings.setdefault(warning.code, warning)

    def _tasks(self, setting: Setting) -> dict[str, _Task]:
        scenario, warnings = at_point(
            self._scenario, setting.get("max_doppler_hz"), setting.get("delay_spread_s")
        ).then(with_snr, setting["snr_db"])
        self._warn(warnings)
        if bandwidth_hz := self._trials.snr_bandwidth_hz:
            scenario = with_snr_bandwidth(scenario, bandwidth_hz)
        point = identity(self._inputs, scenario)
        return {
            identity(point, seed): _Task(
                Run(self._program, scenario, seed, self._trials.timeout_s),
                f"run {number} at {setting_text(setting)}, with seed {seed}",
            )
            for number, seed in enumerate(self._seeds, 1)
        }

    def _largest_burst(self, lost: Array, setting: Setting) -> int:
        packets, promised = self._program.packets, self._trials.burst
        if promised is None or promised >= packets:
            return packets
        if scatters_beyond(lost, packets, promised):
            self._warn([Notice("bursts_are_longer", burst=promised, at=setting_text(setting))])
            return packets
        return promised

    def _point(self, setting: Setting, counts: list[_Count]) -> ProgramPoint:
        self._warn([Notice.restored(each) for count in counts for each in count.warnings])
        clipped = sum(count.clipped_values for count in counts)
        if clipped > _NOTICED_CLIPPING * sum(count.samples for count in counts):
            self._warn([Notice("output_clipped", count=clipped, remedy=Notice("raise_headroom"))])
        lost = self._program.packets - np.array([count.received for count in counts])
        packets = self._program.packets * len(counts)
        rates = ProgramRates(
            per=int(lost.sum()) / packets,
            per_interval=rate_interval(lost, packets, self._largest_burst(lost, setting)),
            packet_errors=int(lost.sum()),
            packets=packets,
            runs=len(counts),
        )
        headroom_db = max(count.headroom_db for count in counts)
        return ProgramPoint(setting=setting, rates=rates, headroom_db=headroom_db)

    def measure(self, settings: list[Setting]) -> list[ProgramPoint]:
        of_points = [self._tasks(setting) for setting in settings]
        # Every point's first run comes before any second, so that a fault shows at once.
        by_runs = zip(*(each.items() for each in of_points), strict=True)
        tasks = dict(itertools.chain.from_iterable(by_runs))
        results = self._workers.run(_count, tasks, "running the modem")
        counts = [[_Count(**results[name]) for name in each] for each in of_points]
        self.counts = self.counts or counts[0]
        return [self._point(*each) for each in zip(settings, counts, strict=True)]


def _runs(program: Program, trials: Trials, target: Target | None) -> int:
    if trials.runs or target is None:
        return trials.runs or DEFAULT_RUNS
    burst_share = min(1, (trials.burst or program.packets) / program.packets)
    rarer = min(target.rate, 1 - target.rate)
    return max(DEFAULT_RUNS, math.ceil(round(_SEARCH_BURSTS * burst_share / rarer, 6)))


def sweep_program(
    program: Program, scenario: Scenario, grid: Grid, trials: Trials, pool: Pool, listener: Listener
) -> ProgramSweep:
    with Workers(pool) as workers:
        early = _try_out(program, scenario, trials)
        listener.warn(early)
        bench = _Bench(program, scenario, trials, _runs(program, trials, grid.target), workers)
        points, found = grid.measure("snr_db", bench.measure)
    first = bench.counts[0]
    return ProgramSweep(
        version=FORMAT_VERSION,
        modem=program.name,
        send=list(program.send.words),
        receive=list(program.receive.words),
        sample_rate_hz=first.sample_rate_hz,
        run_s=first.samples / first.sample_rate_hz,
        signal_power=first.signal_power,
        snr_bandwidth_hz=first.snr_bandwidth_hz,
        scenario=scenario.to_dict(),
        facts=facts_of(scenario),
        seed=trials.seed,
        points=points,
        found=found,
        warnings=[*early, *bench.warnings.values()],
    )
