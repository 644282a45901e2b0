"""Measures another instrument's file: impulse responses, sweeps or a list of paths."""

from dataclasses import dataclass, replace
from pathlib import Path
from typing import NamedTuple

import numpy as np

from ...base.arrays import Array, squared
from ...base.errors import errors_about, refusal
from ...base.notices import Notice
from ...base.results import Inline, Omitted
from ..channel_statistics import Measurement
from ..delay_intervals import with_moment_intervals
from ..summaries import LinkSummary
from . import imported, sweeps
from .jitter import aligned_rows
from .measured import Domain, Measured
from .measured_files import read_measured
from .wifi_rotation import wifi_rotation
from .wrapping import wrap_of

_OFF_GRID = 0.25  # Rounding leaves a delay this many steps off its grid.
_OFF_GRID_IF_SHORT = 0.025  # A short list must fit better, or it may be of paths.
_LEAST_FILLED = 0.8  # A long record may lack a few rows.
_EARLY_SHARE = 16  # a window spreads a path at zero delay to both sides


@dataclass(frozen=True)
class ImportOptions:
    variable: str | None = None
    tap_s: float | None = None
    interval_s: float | None = None
    band_hz: tuple[float, float] | None = None
    delay_axis: int | None = None
    axis_unit: str | None = None
    subcarrier_hz: float | None = None
    aligns: bool | None = None  # None leaves it to the data, as for `wraps`
    wraps: bool | None = None


@dataclass(frozen=True, kw_only=True)
class ImportedSummary:
    main: Inline[LinkSummary]
    aligned: bool
    filled_points: Omitted[int]
    delay_jitter_s: Omitted[float]
    columns: list[dict[str, str]]
    peak_delay_s: float
    warnings: list[Notice]


class Imported(NamedTuple):
    summary: ImportedSummary
    measurement: Measurement
    fixed_gains: Array | None  # of one complex response, at each of the measurement's delays
    signal: imported.Signal
    runs: Array  # for each of its rows, how many empty responses came before


def _tap_numbers(delays_s: Array) -> Array | None:
    """Returns None if the delays, which rise, are a list of paths and lie on no grid."""
    steps = np.diff(delays_s)
    if not len(steps) or steps.min() <= 0:
        return None
    is_long = len(delays_s) >= imported.FEWEST_TAPS_FOR_FLOOR
    taps = np.cumsum([0, *np.maximum(1, np.rint(steps / np.median(steps)))]).astype(int)
    off_grid = np.abs((delays_s - delays_s[0]) * taps[-1] / np.ptp(delays_s) - taps).max()
    if is_long:
        return taps if off_grid < _OFF_GRID and len(taps) >= _LEAST_FILLED * taps[-1] else None
    return taps if off_grid < _OFF_GRID_IF_SHORT and 4 <= len(taps) == taps[-1] + 1 else None


class _Reading:
    def __init__(self, path: Path, options: ImportOptions, threshold_db: float | None) -> None:
        self._path, self._options, self._threshold_db = path, options, threshold_db
        self.measured: Measured = read_measured(path, options.variable, options.axis_unit)
        self.warnings, self.is_aligned = self.measured.warnings, False
        self.filled_points: int | None = None
        self.jitter_s: float | None = None
        self.start_s, self.keeps_phase = 0.0, True
        self.swept: sweeps.SweepResponses | None = None
        self.runs = np.zeros(0, int)  # of the rows that are kept
        self.is_sweep = bool(options.subcarrier_hz) or bool(
            self.measured.domain and self.measured.domain.is_sweep
        )

    def signal(self) -> imported.Signal:
        values, axis = self.measured.values, self.measured.axis
        values = values.astype(complex if np.iscomplexobj(values) else float)
        if self.is_sweep:
            return self._of_sweeps(values)
        if self._options.band_hz:
            raise refusal("band_without_sweep", path=self._path)
        if axis is None:
            rows = self._oriented(values, imported.along_delay(values), "taps")
            return self._of_taps(rows, self._tap_spacing_s(rows))
        if self._options.tap_s:
            self.warnings.append(Notice("tap_spacing_unused"))
        order = np.argsort(axis, kind="stable")
        values, delays_s = values[:, order], axis[order]
        self.start_s = float(delays_s[0])
        if (taps := _tap_numbers(delays_s)) is None:
            return imported.signal_in_list(self._filled_rows(values), delays_s, self._threshold_db)
        rows = np.zeros((len(values), taps[-1] + 1), values.dtype)
        rows[:, taps] = values
        if missing := rows.shape[1] - len(taps):
            self.warnings.append(Notice("skipped_taps", missing=missing))
        return self._of_taps(rows, float(np.ptp(delays_s)) / taps[-1])

    def _oriented(self, values: Array, seems_in_rows: bool, entries: str) -> Array:
        given = self._options.delay_axis
        rows = values if (seems_in_rows if given is None else given == 1) else values.T
        if given is None and min(rows.shape) > 1:
            self.warnings.append(
                Notice("delay_axis_assumed", count=len(rows), length=rows.shape[1], entries=entries)
            )
        return rows

    def _tap_spacing_s(self, rows: Array) -> float:
        if self._options.tap_s:
            return self._options.tap_s
        profile = imported.signal_in_taps(rows, 1, self._threshold_db).profile
        also = Notice("and_also", warnings=profile.warnings) if profile.warnings else ""
        raise refusal("no_tap_spacing", path=self._path, also=also)

    def _subcarriers(self, values: Array) -> tuple[Array, Array]:
        """Returns the rows, and the number of the subcarrier of each entry."""
        if not np.iscomplexobj(values):
            raise refusal("no_phases", path=self._path)
        if self.measured.axis is not None:
            return values, self.measured.axis
        shows_guards = [sweeps.subcarrier_numbers(each) is not None for each in (values, values.T)]
        in_rows = len(values) == 1 or (values.shape[1] > 1 and shows_guards != [False, True])
        rows = self._oriented(values, in_rows, "subcarriers")
        if (numbers := sweeps.subcarrier_numbers(rows)) is None:
            raise refusal("no_guard_bands", path=self._path)
        return rows, numbers

    def _frequencies(self, values: Array) -> tuple[Array, Array]:
        spacing_hz, domain, axis = (
            self._options.subcarrier_hz,
            self.measured.domain,
            self.measured.axis,
        )
        if domain == Domain.FREQUENCY and axis is not None and not spacing_hz:
            return values, axis
        if domain not in (None, Domain.SUBCARRIER):
            raise refusal("subcarrier_spacing_unused", path=self._path)
        if not spacing_hz:
            raise refusal("no_subcarrier_spacing", path=self._path)
        rows, numbers = self._subcarriers(values)
        return rows, spacing_hz * numbers

    def _of_sweeps(self, values: Array) -> imported.Signal:
        rows, frequencies_hz = self._frequencies(values)
        order = np.argsort(frequencies_hz)
        rows, frequencies_hz = self._filled_rows(rows)[:, order], frequencies_hz[order]
        kept = sweeps.used_points(rows)
        if band_hz := self._options.band_hz:
            kept &= (frequencies_hz >= min(band_hz)) & (frequencies_hz <= max(band_hz))
        if kept.sum() < sweeps.FEWEST_POINTS:
            raise refusal(
                "few_points_in_band",
                count=kept.sum(),
                fewest_points=sweeps.FEWEST_POINTS,
                lowest_hz=frequencies_hz[0],
                highest_hz=frequencies_hz[-1],
            )
        rows, frequencies_hz = rows[:, kept], frequencies_hz[kept]
        with errors_about(self._path):
            if (turns := wifi_rotation(rows, frequencies_hz)) is not None:
                rows = rows / turns
                self.warnings.append(Notice("wifi_rotation_removed"))
            swept = sweeps.responses_of_sweeps(rows, frequencies_hz)
        self.filled_points = swept.filled_points
        responses = self._aligned(swept.responses, swept.tap_s)
        responses = self._rolled(responses, responses.shape[1] // _EARLY_SHARE, swept.tap_s)
        self.swept = swept._replace(responses=self._unwrapped(responses, swept.tap_s))
        return imported.signal_in_sweeps(self.swept, self._threshold_db)

    def _of_taps(self, rows: Array, tap_s: float) -> imported.Signal:
        rows = self._unwrapped(self._aligned(self._filled_rows(rows), tap_s), tap_s)
        signal = imported.signal_in_taps(rows, tap_s, self._threshold_db)
        weak = np.count_nonzero(rows.any(axis=0)) - len(signal.lags)
        if weak and not signal.noise_power and not self._threshold_db:
            self.warnings.append(
                Notice("weak_taps_left_out", threshold_db=imported.DEFAULT_THRESHOLD_DB, weak=weak)
            )
        return signal

    def _filled_rows(self, rows: Array) -> Array:
        is_filled = rows.any(axis=1)
        self.runs = np.cumsum(~is_filled)[is_filled]
        if empty := len(rows) - len(self.runs):
            self.warnings.append(Notice("empty_responses", empty=empty))
        return np.asarray(rows[is_filled])

    def _aligned(self, rows: Array, tap_s: float) -> Array:
        if len(rows) < 2 or self._options.aligns is False:
            return rows
        rows, (shifts, phases, drift) = aligned_rows(rows, bool(self._options.aligns))
        if drift:
            self.warnings.append(Notice("delay_drift", drift=drift * tap_s))
        found = [name for name, each in (("delay", shifts), ("phase", phases)) if each is not None]
        if shifts is not None:
            self.jitter_s = float(np.std(shifts)) * tap_s
        if found:
            self.is_aligned, self.keeps_phase = True, phases is None
            withheld = ", and Doppler is withheld" if phases is not None else ""
            self.warnings.append(
                Notice("responses_aligned", found=" and ".join(found), withheld=withheld)
            )
        return rows

    def _rolled(self, rows: Array, taps: int, tap_s: float) -> Array:
        self.start_s -= taps * tap_s
        return np.roll(rows, taps, axis=1)

    def _unwrapped(self, rows: Array, tap_s: float) -> Array:
        power, wraps = squared(rows).mean(axis=0), self._options.wraps
        wrap = wrap_of(power, imported.floor_and_threshold(power, len(rows), self._threshold_db)[1])
        if wrap is None or wraps is False:
            return rows
        if not wraps and not wrap.is_plain:
            self.warnings.append(Notice("late_echoes_assumed"))
            return rows
        if not wraps:
            self.warnings.append(Notice("wrapping_assumed"))
        return self._rolled(rows, wrap.taps, tap_s)


def measure_file(path: Path, options: ImportOptions, threshold_db: float | None) -> Imported:
    reading = _Reading(path, options, threshold_db)
    signal = reading.signal()
    profile, has_phases = signal.profile, np.iscomplexobj(reading.measured.values)
    are_sizes = not has_phases and bool(reading.measured.values.min() >= 0)
    if options.interval_s and are_sizes:
        reading.warnings.append(Notice("no_phases_for_doppler"))
    keeps_phase = reading.keeps_phase and not are_sizes
    measurement = imported.measure_signal(
        signal, reading.runs, options.interval_s, keeps_phase, reading.swept
    )
    link = profile.summary()
    assert link.delay is not None
    powers = measurement.blocks.means(squared(signal.gains))
    delay = with_moment_intervals(link.delay, profile, signal.lags, powers)
    summary = ImportedSummary(
        main=replace(link, delay=replace(delay, total_gain_db=None)),
        aligned=reading.is_aligned,
        filled_points=reading.filled_points,
        delay_jitter_s=reading.jitter_s,
        columns=reading.measured.columns,
        peak_delay_s=reading.start_s + profile.strongest_lag / profile.sample_rate_hz,
        warnings=link.warnings + reading.warnings + imported.common_gain_warnings(signal),
    )
    is_fixed = has_phases and len(signal.gains) == 1 and not reading.is_sweep
    fixed_gains = signal.gains[0] if is_fixed else None
    return Imported(summary, measurement, fixed_gains, signal, reading.runs)
