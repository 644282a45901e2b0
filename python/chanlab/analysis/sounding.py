"""Everything measured in a sounding, and its summary."""

import functools
from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from ..base.arrays import Array, squared, to_db
from ..base.notices import Notice
from ..base.results import Figure
from ..probing.probe_filters import (
    filters_of,
    resolution_samples,
)
from ..probing.probes import Probe
from ..probing.setup import SounderSetup
from .accumulate.averaging import AveragedResponses
from .accumulate.tap_history import TapHistory
from .delay.cleaned_responses import CleanedResponses, Taps
from .delay.delay_profile import DelayProfile
from .delay_intervals import with_gain_interval, with_moment_intervals
from .doppler.path_motion import PathMotion
from .input_report import InputReport
from .intervals import Blocks, around, around_correlation
from .link_pairs import Branch, correlations, taps_with_paths
from .summaries import DelayFigures, DopplerFigures, LinkSummary, SoundingSummary
from .timing.run_placement import MANY_RUNS
from .transfer import earliest_lag

FORMAT_VERSION = 1
_LEAST_COHERENCE = 0.65  # between snapshots: an RMS Doppler spread of 0.15 of their rate
_SHORT_RANGE = "low_dynamic_range", "shallow_threshold"
_CLEAR_PATH = 10  # That is judged on paths 10 dB over the floor.
_FEWEST_PAIRS = 16  # So many pairs average chance out.
# The Doppler spread of so many cycles scatters by a quarter, and that of fewer is withheld.
FEWEST_CYCLES = 3
_OTHER_DELAY_CHIPS = 2
_PLAINLY_OUTSIDE = 2  # times the threshold


@dataclass(frozen=True)
class Link:
    receiver: int
    transmitter: int
    probe: Probe
    averaged: AveragedResponses
    taps: Taps
    shifts: Array | None  # by which each kept response is delayed onto one axis, in taps
    profile: DelayProfile
    history: TapHistory
    tracked: bool
    profile_at_default: Callable[[], DelayProfile]

    @functools.cached_property
    def pulse_spectrum(self) -> Array:
        return filters_of(self.probe).response_spectrum()

    @functools.cached_property
    def motion(self) -> PathMotion:
        lags, floor = self.profile.path_lags, self.profile.floor
        return PathMotion.of(self.history, self.pulse_spectrum, lags, floor, self.tracked)

    def cleaned(self) -> CleanedResponses:
        return CleanedResponses.of(self.averaged, self.probe, self.taps, self.shifts)

    def changes_too_fast(self) -> bool:
        """Tells whether the channel, with the oscillators' turning, changes too much between
        snapshots.
        """
        motion = self.motion
        gains = motion.gains[:, self.profile.path_powers > _CLEAR_PATH * self.profile.floor]
        gains = gains if motion.common_turn is None else gains / motion.common_turn
        pairs = np.flatnonzero(np.diff(self.history.runs) == 0)
        if len(pairs) < _FEWEST_PAIRS or not gains.any():
            return False
        coherent = np.abs(np.sum(gains[pairs + 1] * gains[pairs].conj(), axis=0)).sum()
        return bool(coherent < _LEAST_COHERENCE * np.sum(np.abs(gains[pairs + 1] * gains[pairs])))

    def fading_makes_paths(self) -> bool:
        """A shift of f period rates moves f^2 of a chirp's power to another delay."""
        profile, doppler = self.profile, self.motion.doppler()
        if not doppler or filters_of(
            self.probe
        ).chirp_lag < _OTHER_DELAY_CHIPS * resolution_samples(self.probe):
            return False
        period_rates = doppler.spread_hz * len(self.probe) / profile.sample_rate_hz
        return bool(period_rates**2 * profile.path_powers.max() > profile.threshold)

    @functools.cached_property
    def why_no_doppler(self) -> Notice | None:
        """Why the Doppler spectrum is not the channel's, if it is not."""
        motion, doppler = self.motion, self.motion.doppler()
        seconds = len(self.history.rows) * self.history.step_s
        # Paths with shifts of their own give a true spread, however slowly each one changes.
        is_resolved = doppler is not None and doppler.spread_hz * seconds >= FEWEST_CYCLES
        if motion.cycles is not None and motion.cycles < FEWEST_CYCLES and not is_resolved:
            return Notice("few_fading_cycles", fewest_cycles=FEWEST_CYCLES)
        if motion.is_smeared():
            return Notice("oscillator_wander")
        if motion.is_mostly_phase_noise():
            return Notice("phase_noise")
        return None

    def doppler_figures(self, path: int | None = None) -> DopplerFigures:
        """Returns the figures of one path, or of all together."""
        if self.motion.spectra is None:
            return DopplerFigures.of(Notice("too_few_in_a_row"))
        motion = self.motion
        if self.why_no_doppler or not (moments := motion.doppler(path)):
            return DopplerFigures.of(self.why_no_doppler or Notice("path_not_followed"))
        if path is not None:
            return DopplerFigures.of(moments)
        interval = motion.taps.spread_interval(moments, self.history.step_s, motion.blocks)
        figures = DopplerFigures.of(moments, interval)
        if not self.tracked or motion.is_still:
            return figures
        shift = replace(figures.doppler_shift_hz, value=None, withheld=Notice("shift_is_tracked"))
        return replace(figures, doppler_shift_hz=shift)

    def received_powers(self, blocks: Blocks) -> Array:
        """Returns the link's gain over the whole run, and its replicates."""
        if not self.profile.has_signal:
            return blocks.means(np.full(len(self.history.rows), self.profile.floor))
        powers = blocks.means(squared(self.motion.taps.rows).sum(axis=1))
        return np.asarray(self.profile.total_gain * powers / powers[0])

    def _with_intervals(self, delay: DelayFigures) -> DelayFigures:
        profile, motion = self.profile, self.motion
        if profile.dense_lags is None:
            # A path that was not followed counts as steady.
            means = motion.blocks.means(squared(motion.gains)) + 1e-300
            lags, powers = profile.path_lags, profile.path_powers * (means / means[0])
        else:
            lags, powers = motion.taps.lags, motion.blocks.means(squared(motion.taps.rows))
            start = earliest_lag(profile)
            lags = (lags - start) % len(profile.power) + start
        # So short a run may lie within one fade, and then its own scatter tells nothing.
        is_short = motion.cycles is not None and motion.cycles < FEWEST_CYCLES
        least_margin = motion.blocks.least_margin if is_short else 0.0
        delay = with_gain_interval(delay, self.received_powers(motion.blocks), least_margin)
        return with_moment_intervals(delay, profile, lags, powers)

    def summary(self) -> LinkSummary:
        summary = self.profile.summary()
        if summary.delay is None:
            return summary
        paths = [
            replace(path, doppler=self.doppler_figures(index))
            for index, path in enumerate(summary.paths)
        ]
        delay = self._with_intervals(summary.delay)
        summary = replace(summary, delay=delay, doppler=self.doppler_figures(), paths=paths)
        if self.motion.spectra is not None and self.why_no_doppler:
            summary.warnings.append(self.why_no_doppler)
        if self.changes_too_fast():
            summary.warnings.append(Notice("channel_too_fast"))
        if self.fading_makes_paths():
            summary.warnings.append(Notice("false_paths_of_probe"))
        return summary


@dataclass(frozen=True)
class SoundingFigures:
    setup: SounderSetup
    links: list[Link]
    transmitter_shifts: list[int]  # where each one's paths lie, in taps, if they share a probe
    first_start: float
    last_start: float
    gaps: int
    cfo_hz: float
    clock_offset_ppm: float
    branch_product: Array  # the mean of one branch's taps times the other's conjugate
    report: InputReport
    fault_warnings: list[Notice]
    threshold_db: float | None  # This is the depth under the peak that the user asked for, if any.

    @property
    def main(self) -> Link:
        return next((link for link in self.links if link.profile.has_signal), self.links[0])

    def at_default_threshold(self) -> "SoundingFigures":
        if self.threshold_db is None:
            return self
        links = [replace(link, profile=link.profile_at_default()) for link in self.links]
        return replace(self, links=links, threshold_db=None)

    def period_start(self, lag: float) -> float:
        return self.first_start + lag - filters_of(self.setup.probe).lead_taps

    @property
    def coupling_db(self) -> Figure | None:
        """The crossed links' gain over the direct ones', for two antennas at one end or both.

        A link that shows no probe counts with its noise floor.
        """
        if max(self.setup.receivers, self.setup.transmitters) != 2:
            return None
        powers = np.array([link.received_powers(self.main.motion.blocks) for link in self.links])
        is_cross = np.array([link.receiver != link.transmitter for link in self.links])
        estimates = to_db(powers[is_cross].mean(axis=0) / powers[~is_cross].mean(axis=0))
        value = float(estimates[0])
        return Figure("Cross-polar coupling", "dB", value, around(value, estimates))

    @property
    def cross_coupling_db(self) -> Figure | None:
        """The coupling, unless one side of that ratio is only noise."""
        heard = {
            link.receiver != link.transmitter for link in self.links if link.profile.has_signal
        }
        if (coupling := self.coupling_db) is None or len(heard) == 2:
            return coupling
        code = "no_direct_link" if True in heard else "no_crossed_link"
        return Figure.of(coupling.label, "dB", Notice(code, floor_db=coupling.number))

    def _correlation(self, label: str, pair: tuple[int, int]) -> Figure:
        links = [self.links[index] for index in pair]
        if not all(link.profile.has_signal for link in links):
            return Figure.of(label, "", Notice("link_without_signal"))
        first, second = (Branch(link.profile, link.history, link.averaged.kept) for link in links)
        estimates = correlations(first, second, self.main.motion.blocks)
        value = float(estimates[0])
        if pair == branch_pair(self.setup):  # Their product was summed over every snapshot.
            taps = taps_with_paths(first.profile, second.profile)
            powers = [np.sum(link.profile.power[taps] - link.profile.floor) for link in links]
            value = float(min(1, abs(self.branch_product[taps].sum()) / np.sqrt(np.prod(powers))))
        return Figure(label, "", value, around_correlation(value, estimates))

    @functools.cached_property
    def branch_correlation(self) -> Figure | None:
        """The correlation of the first two branches, if there are two."""
        if len(self.links) < 2:
            return None
        return self._correlation("Branch correlation", branch_pair(self.setup))

    @functools.cached_property
    def transmit_correlation(self) -> Figure | None:
        """The correlation of the first two transmitters, at the main link's receiver."""
        if self.setup.transmitters < 2:
            return None
        first = self.main.receiver * self.setup.transmitters
        return self._correlation("Transmit correlation", (first, first + 1))

    def _window_warnings(self) -> list[Notice]:
        link, setup = self.main, self.setup
        if setup.window is None:
            return []
        profile, power = link.profile, link.averaged.mean_power
        own = setup.own_taps()
        is_outside = ~np.asarray(setup.window_taps()) & (True if own is None else own)
        outside = power * is_outside
        # The last pulse's tail may pass the window's end.
        if outside.max() < _PLAINLY_OUTSIDE * (profile.threshold + profile.floor):
            return []
        delay_s = (outside.argmax() - profile.first_lag) / setup.sample_rate_hz
        return [
            Notice(
                "response_outside_window",
                level_db=to_db(outside.max() / power.max()),
                delay_s=delay_s,
            )
        ]

    def _gap_warnings(self) -> list[Notice]:
        if self.gaps < MANY_RUNS or self.report.lost_samples or not self.main.motion.fades:
            return []
        return [Notice("runs_placed_by_fading_paths", gaps=self.gaps)]

    def _silent_loss_warnings(self) -> list[Notice]:
        unknown = [
            name for name in ("overflows", "underflows") if self.report.counts.get(name, 0) is None
        ]
        if not unknown or self.gaps <= (self.report.counts.get("overflows") or 0):
            return []
        return [Notice("unreported_gaps", gaps=self.gaps, unknown=" or ".join(unknown))]

    def _other_links_warnings(self) -> list[Notice]:
        """A crossed link often lacks the range that the main one has."""
        return [
            warning.about(f"transmitter {link.transmitter} to receiver {link.receiver}")
            for link in self.links
            for warning in link.profile.warnings
            if link is not self.main and warning.code in _SHORT_RANGE
        ]

    def _input_warnings(self) -> list[Notice]:
        heard = {link.receiver for link in self.links if link.profile.has_signal}
        deaf = [
            Notice("silent_receiver", receiver=receiver)
            for receiver in range(self.setup.receivers)
            if receiver not in heard
        ]
        return [
            *deaf,
            *self._window_warnings(),
            *self._gap_warnings(),
            *self._silent_loss_warnings(),
            *self.fault_warnings,
            *self.report.warnings,
        ]

    def _link_summary(self, link: Link) -> LinkSummary:
        summary, length = link.summary(), len(self.setup.probe)
        if not (self.setup.calibration and link.profile.has_signal):
            return summary
        earliest = length / 8  # A path a little before the cable's is early, not a period late.
        after = self.period_start(link.profile.first_lag) - self.setup.calibration.origin_sample
        delay_s = float((after + earliest) % length - earliest) / self.setup.sample_rate_hz
        paths = [
            replace(path, gain_db=float(to_db(power)))
            for path, power in zip(summary.paths, link.profile.path_powers, strict=True)
        ]
        return replace(summary, first_path_delay_s=delay_s, paths=paths)

    @functools.cached_property
    def summary(self) -> SoundingSummary:
        setup, first = self.setup, self.period_start(self.main.profile.strongest_lag)
        if first < -0.5:  # That period began before the input did.
            first += len(setup.probe)
        main, links = self._link_summary(self.main), None
        if len(self.links) > 1:
            links = [
                replace(
                    self._link_summary(link), receiver=link.receiver, transmitter=link.transmitter
                )
                for link in self.links
            ]
        return SoundingSummary(
            version=FORMAT_VERSION,
            probe=setup.probe.description,
            sample_rate_hz=setup.input_rate_hz or setup.sample_rate_hz,
            tx_rate_hz=setup.sample_rate_hz if setup.input_rate_hz else None,
            averages=setup.averages,
            first_period_sample=max(0.0, first) * setup.input_ratio,
            cfo_hz=self.cfo_hz,
            clock_offset_ppm=self.clock_offset_ppm,
            gaps=self.gaps,
            lost_samples=self.report.lost_samples,
            main=main,
            warnings=main.warnings + self._other_links_warnings() + self._input_warnings(),
            counts=self.report.counts,
            cross_coupling_db=self.cross_coupling_db,
            branch_correlation=self.branch_correlation,
            transmit_correlation=self.transmit_correlation,
            links=links,
        )

    @property
    def total_gain_db(self) -> float:
        return float(to_db(self.main.profile.total_gain))

    @property
    def delay(self) -> DelayFigures:
        """The main link's delay figures. It has a signal, or there would be no sounding."""
        assert self.summary.main.delay is not None
        return self.summary.main.delay


def branch_pair(setup: SounderSetup) -> tuple[int, int]:
    """Returns the first two receivers or, with one, the first two transmitters."""
    return 0, setup.transmitters if setup.receivers > 1 else 1
