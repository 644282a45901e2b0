"""From snapshots to figures, in memory that does not grow with their number."""

import functools
from typing import NamedTuple

import numpy as np

from ...base.arrays import Array, squared
from ...probing.probe_filters import resolution_samples
from ...probing.setup import SounderSetup, shift_samples
from ...probing.snapshots import Snapshots
from ..analyser import analyser_of
from ..delay.cleaned_responses import Taps
from ..input_report import InputFaults, InputReport
from ..sounding import Link, SoundingFigures, branch_pair
from ..timing.aligned_history import align_history
from ..timing.alignment import Minimiser, TimingLog
from ..timing.loss_check import LossCheck
from .averaging import AveragedResponses, ResponseAverager, power_sum
from .tap_history import HistoryKeeper

_FIRST_SNAPSHOTS = 256  # They show which transmitter was locked to.
_MOST_FIRST_TAPS = 1 << 20  # Long codes get fewer, within 8 MB.
# The first of two transmitters is taken as the locked one, unless the other place is plainly
# stronger. With only one on the air both places hold noise.
_PLAINLY_STRONGER = 1.5
_MOST_UNLOGGED = 16  # batches of records; logging many costs no more than logging one


class _Kept(NamedTuple):
    averager: ResponseAverager
    history: HistoryKeeper


def split_links(responses: Array, transmitter_shifts: list[int]) -> list[Array]:
    """Returns a (snapshots, taps) array for each link, with its own paths in place."""
    return [
        np.roll(each, -shift, axis=1) if shift else each
        for each in responses.transpose(1, 0, 2)
        for shift in transmitter_shifts
    ]


class Accumulator:
    """Sums up a stream of snapshots.

    It holds the first back, to see which transmitters they show.
    """

    def __init__(self, setup: SounderSetup) -> None:
        self.setup, self.count = setup, 0
        self._waiting: list[Snapshots] = []
        self._unlogged: list[Array] = []  # records
        self._links: list[_Kept] = []
        self._transmitter_shifts, self._taps = [0], Taps.of(setup)
        self._timing, self._faults = TimingLog(len(setup.probe)), InputFaults(setup.averages)
        self._analyser, self._losses = analyser_of(setup.probe), LossCheck(setup.probe)
        self._first_start, self._last_start, self._gaps = 0.0, -np.inf, 0
        self._cfo_hz = self._clock_offset_ppm = self._regularisation = 0.0
        self._branch_sum = np.zeros(setup.probe.taps, complex)

    def add(self, snapshots: Snapshots) -> None:
        if not len(snapshots.records):
            return
        self.count += len(snapshots.records)
        self._waiting.append(snapshots)
        enough = min(_FIRST_SNAPSHOTS, _MOST_FIRST_TAPS // self.setup.probe.taps)
        if self.count >= enough:
            self._take_waiting(max(1, enough))

    def _take_waiting(self, first_count: int) -> None:
        if not self._links:
            # A fixed count, so that the figures do not depend on how the stream was cut up.
            self._begin(np.concatenate([each.responses for each in self._waiting])[:first_count])
        for snapshots in self._waiting:
            self._take(snapshots)
        self._waiting.clear()

    def _begin(self, responses: Array) -> None:
        setup = self.setup
        self._first_start = float(self._waiting[0].records["start_sample"][0])
        if (own := setup.own_taps()) is not None:
            power, shift = squared(responses).mean(axis=(0, 1)), shift_samples(setup.probe)
            before, after = (np.roll(power, by)[own].sum() for by in (shift, -shift))
            locked_to_second = before > _PLAINLY_STRONGER * after
            self._transmitter_shifts = [-shift, 0] if locked_to_second else [0, shift]
            self._first_start += self._transmitter_shifts[0]
        resolution, step_s = resolution_samples(setup.probe), setup.period_s * setup.averages
        for _ in range(setup.receivers * setup.transmitters):
            history = HistoryKeeper(setup.probe.taps, self._taps.counted, resolution, step_s)
            self._links.append(_Kept(ResponseAverager(setup.probe.taps), history))

    def _power_sums(self, snapshots: Snapshots) -> list[Array]:
        """Returns each link's summed power, with that of any taps that were not stored."""
        sums = snapshots.power_sum
        if sums is None:
            sums = np.array([power_sum(each) for each in snapshots.responses.transpose(1, 0, 2)])
        if snapshots.outside_power is not None:
            sums = sums + snapshots.outside_power * len(snapshots.responses)
        return [each[0] for each in split_links(sums[None], self._transmitter_shifts)]

    def _take(self, snapshots: Snapshots) -> None:
        records = snapshots.records
        starts = records["start_sample"]
        periods = (starts - np.append(self._last_start, starts[:-1])) / len(self.setup.probe)
        breaks = (records["gaps"] > 0) | (np.abs(periods - self.setup.averages) > 0.5)
        links = split_links(snapshots.responses, self._transmitter_shifts)
        for kept, responses, sums in zip(
            self._links, links, self._power_sums(snapshots), strict=True
        ):
            kept.averager.add(responses, sums, breaks)
            kept.history.add(responses, breaks)
        if len(links) > 1:
            first, second = branch_pair(self.setup)
            self._branch_sum += (links[first] * links[second].conj()).sum(axis=0)
        self._last_start = float(starts[-1])
        self._unlogged.append(records)
        if len(self._unlogged) >= _MOST_UNLOGGED:
            self._log_records()

    def _log_records(self) -> None:
        if not self._unlogged:
            return
        records = np.concatenate(self._unlogged)
        self._unlogged.clear()
        self._timing.add(records)
        self._faults.add(records)
        self._analyser.check_losses(self._losses, records)
        self._gaps += int(records["gaps"].sum())
        self._cfo_hz = float(records["cfo_hz"][-1])
        self._clock_offset_ppm = float(records["clock_offset_ppm"][-1])
        self._regularisation = float(records["regularisation"][-1])

    def _averaged(self, link: int) -> AveragedResponses:
        shifts = self._transmitter_shifts
        return (
            self._links[link]
            .averager.result()
            ._replace(
                periods=self.setup.averages,
                carrier_offset=self._cfo_hz / self.setup.sample_rate_hz,
                regularisation=self._regularisation,
                transmitter_shift=shifts[link % len(shifts)],
            )
        )

    def result(
        self,
        threshold_db: float | None = None,
        report: InputReport | None = None,
        minimise: Minimiser | None = None,
        aligns_history: bool = True,
    ) -> SoundingFigures | None:
        """Returns None if no link shows the probe.

        Without a `report`, the records tell of losses.
        """
        if not self.count:
            return None
        self._take_waiting(self.count)
        self._log_records()
        setup, links = self.setup, []
        averaged = [self._averaged(index) for index in range(len(self._links))]
        first_start, clock_ppm, shifts = self._first_start, self._clock_offset_ppm, None
        if self._taps.known is not None:  # so that it reads the same once it is stored
            averaged = [each.within(self._taps.known) for each in averaged]
        strongest = max(averaged, key=lambda link: float(link.mean_power.max()))
        alignment = setup.tracking and self._analyser.alignment(strongest, self._timing, minimise)
        if alignment:
            shifts = alignment.shifts
            if alignment.clock_offset is not None:
                clock_ppm = 1e6 * alignment.clock_offset
            first_start -= float(shifts[0])

        for index, kept in enumerate(self._links):
            receiver, transmitter = divmod(index, setup.transmitters)
            probe = setup.probe_of(transmitter)
            calibrated, history = setup.calibration is not None, kept.history.result()
            if alignment and aligns_history:
                align_history(history, self._timing, alignment, resolution_samples(probe))
            measure = functools.partial(
                analyser_of(probe).profile,
                averaged[index],
                setup.sample_rate_hz,
                taps=self._taps,
                shifts=shifts,
                calibrated=calibrated,
            )
            links.append(
                Link(
                    receiver=receiver,
                    transmitter=transmitter,
                    probe=probe,
                    averaged=averaged[index],
                    taps=self._taps,
                    shifts=shifts,
                    profile=measure(threshold_db),
                    profile_at_default=measure,
                    history=history,
                    tracked=setup.tracking,
                )
            )
        heard = [link.profile for link in links if link.profile.has_signal]
        if not heard:
            return None
        input_snr = min(profile.snapshot_snr for profile in heard) / setup.averages
        input_snr /= len(setup.probe)
        report = report or self._faults.report()
        return SoundingFigures(
            setup=setup,
            links=links,
            transmitter_shifts=self._transmitter_shifts,
            first_start=first_start,
            last_start=self._last_start,
            gaps=self._gaps,
            cfo_hz=self._cfo_hz,
            clock_offset_ppm=clock_ppm,
            branch_product=self._branch_sum / self.count,
            report=self._losses.checked(report),
            fault_warnings=self._faults.warnings(input_snr) + self._losses.warnings(report),
            threshold_db=threshold_db,
        )
