"""A run of any length as a few hundred steps of time, to which every snapshot adds."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass

import numpy as np

from ..analysis.accumulate.accumulator import split_links
from ..analysis.instruments.imported_file import Imported
from ..analysis.sounding import Link, SoundingFigures
from ..base.arrays import Array, squared
from ..probing.snapshots import Snapshots
from .tap_maps import Taper, shown_taps

_MOST_STEPS = 512  # A plot has more pixels across, so it drops none of them.
MOST_CELLS = 160  # It has more than this many from top to bottom.


def cell_size(count: int) -> int:
    """Returns how many neighbours must share a cell of a map."""
    return -(-count // MOST_CELLS)


def strongest_in_cells(power: Array) -> Array:
    """Where columns share a cell the strongest is kept, or a narrow path could vanish."""
    count = power.shape[1]
    return np.asarray(np.fmax.reduceat(power, np.arange(0, count, cell_size(count)), axis=1))


@dataclass(frozen=True)
class RunOverview:
    """Each array but `taps` has a row for each step, which is NaN if it had no snapshot."""

    start: float
    step: float  # Both are in seconds if `is_timed`, and otherwise count responses.
    is_timed: bool
    snapshots_per_step: int
    taps: Array
    power: Array  # the mean, with a column for each cell of the taps; none if there are no delays
    gains: Array  # with the least, the mean and the greatest of the snapshots' total gains
    noise: float  # in each of those gains
    gaps: Array  # how many lie in the step

    @property
    def edges(self) -> Array:
        return self.start + self.step * np.arange(len(self.gains) + 1)


class _Steps:
    """Sums snapshots by their slots in time. When the steps are full, each two become one."""

    def __init__(self, taps: Array) -> None:
        self._taps, self._size = taps, 1
        self._sums = np.zeros((_MOST_STEPS, 3 + len(taps)))  # counts, gaps, gains and the taps
        self._least, self._greatest = np.full((2, _MOST_STEPS), np.nan)

    def _halve(self) -> None:
        self._size *= 2
        for values, join, nothing in (
            (self._sums, np.add, 0),
            (self._least, np.fmin, np.nan),
            (self._greatest, np.fmax, np.nan),
        ):
            values[: _MOST_STEPS // 2] = join(values[::2], values[1::2])
            values[_MOST_STEPS // 2 :] = nothing

    def add(self, slots: Array, gaps: Array, gains: Array, power: Array) -> None:
        while slots[-1] >= _MOST_STEPS * self._size:
            self._halve()
        steps, starts = np.unique(slots // self._size, return_index=True)
        totals = np.column_stack([np.ones(len(slots)), gaps, gains])
        self._sums[steps, :3] += np.add.reduceat(totals, starts)
        self._sums[steps, 3:] += np.add.reduceat(power, starts)
        self._least[steps] = np.fmin(self._least[steps], np.minimum.reduceat(gains, starts))
        self._greatest[steps] = np.fmax(self._greatest[steps], np.maximum.reduceat(gains, starts))

    def overview(
        self, start: float, slot_s: float | None, noise: float, total_gain: float | None = None
    ) -> RunOverview:
        """With `total_gain`, the gains are scaled so that it is their mean, less the noise."""
        used = slice(np.flatnonzero(self._sums[:, 0])[-1] + 1)
        counts, gaps, gain_sums = self._sums[used, :3].T
        means = self._sums[used, 2:] / np.where(counts, counts, np.nan)[:, None]
        signal = gain_sums.sum() / counts.sum() - noise
        scale = total_gain / signal if total_gain and signal > 0 else 1.0
        return RunOverview(
            start=start,
            step=self._size * (slot_s or 1),
            is_timed=bool(slot_s),
            snapshots_per_step=self._size,
            taps=self._taps,
            power=strongest_in_cells(means[:, 1:]) if len(self._taps) else means[:, 1:],
            gains=scale * np.column_stack([self._least[used], means[:, 0], self._greatest[used]]),
            noise=scale * noise,
            gaps=gaps,
        )


def _in_slots(
    batches: Iterable[Snapshots], figures: SoundingFigures
) -> Iterator[tuple[Snapshots, Array, float]]:
    """Yields each batch with its snapshots' slots, and the time at which slot 0 begins.

    Within a run the slots are counted, or a clock offset would now and then skip one. After a gap
    they go by the time, with the samples that are known to be lost.
    """
    setup, lost, last_slot = figures.setup, 0.0, -1
    slot_samples = len(setup.probe) * setup.averages
    first = last = 0.0
    for batch in batches:
        if not len(batch.records):
            continue
        losses = lost + np.cumsum(batch.records["lost_samples"])
        starts, lost = batch.records["start_sample"] + losses, losses[-1]
        if last_slot < 0:
            first, last = starts[0], starts[0] - slot_samples
        follows_on = np.rint(np.diff(starts, prepend=last) / slot_samples) == 1
        numbers = np.arange(len(starts))
        run_starts = np.maximum.accumulate(np.where(follows_on, -1, numbers))
        by_time = np.rint((starts - first) / slot_samples).astype(int)
        slots = np.append(by_time, last_slot)[run_starts] + numbers - run_starts
        slots = np.maximum.accumulate(np.maximum(slots, last_slot))
        last, last_slot = starts[-1], int(slots[-1])
        yield batch, slots, first / setup.sample_rate_hz


class _LinkSteps:
    def __init__(self, link: Link) -> None:
        self._profile, self._taper = link.profile, None
        self._taps = np.zeros(1, int)  # A tone's gain is its first tap.
        if link.profile.tapered:
            self._taps, self._taper = shown_taps(link.profile), Taper(link.pulse_spectrum)
        self._steps = _Steps(self._taps if self._taper else self._taps[:0])

    def add(self, responses: Array, slots: Array, gaps: Array) -> None:
        gains = squared(responses.take(self._taps, axis=1, mode="wrap")).sum(axis=1)
        power = (
            self._taper.power(responses, self._taps) if self._taper else np.zeros((len(slots), 0))
        )
        self._steps.add(slots, gaps, gains, power)

    def overview(self, start_s: float, slot_s: float) -> RunOverview:
        noise = len(self._taps) * self._profile.floor
        return self._steps.overview(start_s, slot_s, noise, self._profile.total_gain)


def overviews_of(
    figures: SoundingFigures, batches: Iterable[Snapshots]
) -> list[RunOverview | None]:
    """Reads the snapshots once more. A link that shows no probe has no overview."""
    links = [_LinkSteps(link) if link.profile.has_signal else None for link in figures.links]
    start_s = 0.0
    for batch, slots, start_s in _in_slots(batches, figures):  # noqa: B007
        of_links = split_links(batch.responses, figures.transmitter_shifts)
        for steps, responses in zip(links, of_links, strict=True):
            if steps:
                steps.add(responses, slots, batch.records["gaps"])
    slot_s = figures.setup.period_s * figures.setup.averages
    return [steps.overview(start_s, slot_s) if steps else None for steps in links]


def overview_of_file(imported: Imported) -> RunOverview:
    """Its empty responses stay as holes. A list of paths has gains, but no taps."""
    signal, runs = imported.signal, imported.runs
    taps, power = np.zeros(0, int), np.zeros((len(runs), 0))
    if signal.responses is not None:
        taps = shown_taps(signal.profile)
        power = squared(signal.responses[:, taps])
    steps, gains = _Steps(taps), squared(signal.gains).sum(axis=1)
    steps.add(np.arange(len(runs)) + runs, np.diff(runs, prepend=0) > 0, gains, power)
    return steps.overview(0, imported.measurement.step_s, len(signal.lags) * signal.noise_power)
