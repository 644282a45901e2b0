"""What is kept of snapshots as they pass. It does not grow with their number."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from ..base.arrays import Array, squared
from ..probing.probe_filters import resolution_samples, response_spectrum
from ..probing.setup import SounderSetup, shift_samples
from ..probing.snapshots import Snapshots
from .averaging import AveragedResponses, ResponseAverager
from .delay_profile import measure_profile
from .noise_floor import noise_floor
from .pulse import band_edge_taper
from .sounding import Link, Sounding, branch_pair
from .tap_history import TapHistory
from .timing import Alignment, TimingLog, align

_FIRST_SNAPSHOTS, _MOST_FIRST_TAPS = 256, 1 << 20


class _Kept(NamedTuple):
    averager: ResponseAverager
    history: TapHistory


class Tally:
    """It holds the first snapshots back, to see which taps and transmitters they show."""

    def __init__(
        self, setup: SounderSetup, store: Callable[[Snapshots], None] | None = None
    ) -> None:
        self.setup, self.count = setup, 0
        self._store = store
        self._waiting: list[Snapshots] = []
        self._links: list[_Kept] = []
        self._shifts = [0]
        self._timing = TimingLog(len(setup.probe))
        self._first_start, self._gaps = 0.0, 0
        self._last_facts = np.full(4, -np.inf)
        self._branch_sum = np.zeros(setup.probe.taps, complex)

    def add(self, snapshots: Snapshots) -> None:
        if not len(snapshots.facts):
            return
        if self._store:
            self._store(snapshots)
        self.count += len(snapshots.facts)
        self._waiting.append(snapshots)
        enough = min(_FIRST_SNAPSHOTS, _MOST_FIRST_TAPS // self.setup.probe.taps)
        if self.count >= enough:
            self._take_waiting()

    def _take_waiting(self) -> None:
        if not self._links:
            self._begin(np.concatenate([each.responses for each in self._waiting]))
        for snapshots in self._waiting:
            self._take(snapshots)
        self._waiting.clear()

    def _split(self, responses: Array) -> list[Array]:
        """One array for each link, with a shifted transmitter's paths moved into place."""
        return [
            np.roll(each, -shift, axis=1) if shift else each
            for each in responses.transpose(1, 0, 2)
            for shift in self._shifts
        ]

    def _begin(self, responses: Array) -> None:
        setup = self.setup
        self._first_start = float(self._waiting[0].facts[0, 0])
        if (own := setup.own_taps()) is not None:
            power, shift = squared(responses).mean(axis=(0, 1)), shift_samples(setup.probe)
            before, after = (np.roll(power, by)[own].sum() for by in (shift, -shift))
            locked_to_second = before > 1.5 * after
            self._shifts = [-shift, 0] if locked_to_second else [0, shift]
            self._first_start += self._shifts[0]
        for each in self._split(responses):
            power = squared(each).mean(axis=0) * (1 if own is None else own)
            step_s = setup.period_s * setup.averages
            history = TapHistory(power, resolution_samples(setup.probe), step_s)
            self._links.append(_Kept(ResponseAverager(setup.probe.taps), history))

    def _take(self, snapshots: Snapshots) -> None:
        starts, gaps = snapshots.facts[:, 0], snapshots.facts[:, 1]
        periods = np.diff(starts, prepend=self._last_facts[0]) / len(self.setup.probe)
        breaks = (gaps > 0) | (np.abs(periods - self.setup.averages) > 0.5)
        links = self._split(snapshots.responses)
        for kept, responses in zip(self._links, links, strict=True):
            kept.averager.add(responses)
            kept.history.add(responses, breaks)
        if len(links) > 1:
            first, second = branch_pair(self.setup)
            self._branch_sum += (links[first] * links[second].conj()).sum(axis=0)
        self._timing.add(starts, gaps, snapshots.facts[:, 3] * 1e-6)
        self._gaps += int(gaps.sum())
        self._last_facts = snapshots.facts[-1]

    def _alignment(self, averaged: list[AveragedResponses]) -> Alignment | None:
        if not self.setup.tracking or self.setup.probe._tone:
            return None
        _, power, kept = max(averaged, key=lambda link: float(link.mean_power.max()))
        taper = band_edge_taper(response_spectrum(self.setup.probe))
        return align(
            np.fft.ifft(np.fft.fft(kept) * taper),
            self._timing.of_kept(len(kept)),
            noise_floor(power, self.count),
            resolution_samples(self.setup.probe),
        )

    def result(self, threshold_db: float | None = None) -> Sounding | None:
        """None if no link shows the probe."""
        if not self.count:
            return None
        self._take_waiting()
        setup, links = self.setup, []
        averaged = [kept.averager.result() for kept in self._links]
        cfo_hz, clock_ppm = map(float, self._last_facts[2:])
        first_start, shifts = self._first_start, None
        if alignment := self._alignment(averaged):
            shifts, clock_ppm = alignment.shifts, 1e6 * alignment.clock_offset
            first_start -= float(shifts[0])

        for index, kept in enumerate(self._links):
            receiver, transmitter = divmod(index, setup.transmitters)
            probe = setup.probes[transmitter % len(setup.probes)]
            profile = measure_profile(
                averaged[index], probe, setup.sample_rate_hz, threshold_db, setup.own_taps(), shifts
            )
            pulse = response_spectrum(probe)
            links.append(Link(receiver, transmitter, averaged[index], profile, kept.history, pulse))
        if not any(link.profile.has_signal for link in links):
            return None
        product = self._branch_sum / self.count
        return Sounding(setup, links, first_start, self._gaps, cfo_hz, clock_ppm, product)
