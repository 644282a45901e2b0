"""The numbers that are drawn for one link. NaN stands for what was not measured."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ...analysis.sounding import Link, SoundingFigures
from ...base.arrays import Array, bin_frequencies, squared, to_db
from ...probing.probe_filters import filters_of
from ..tap_maps import ProfileCurve, Taper, delays_of, scattering_of, shown_shifts, shown_taps
from .feed import Feed, Row

TOO_WEAK = -np.inf  # in place of a level
_FIRST_TAPS = np.arange(-20, 100)  # around the locked path, until the paths are known
_IN_BAND = 0.2  # of the probe's peak density; below it, dividing by the probe raises the noise
_SEE_WARNING = "Doppler is withheld: see the warning."
_TOO_FEW = "Doppler is withheld: there are too few snapshots in a row."


class Map(NamedTuple):
    """Levels with a column for each delay, and even rows from `bottom` to `top`."""

    levels_db: Array
    bottom: float
    top: float


class LinkCurves:
    def __init__(self, feed: Feed, index: int) -> None:
        setup = feed.setup
        self._feed, self._length, self.index = feed, setup.probe.taps, index
        receiver, self._transmitter = divmod(index, setup.transmitters)
        self._output = receiver * len(setup.probes) + self._transmitter % len(setup.probes)
        own = setup.own_taps()
        self._is_own = np.ones(self._length, bool) if own is None else own
        self._pulse = filters_of(setup.probe_of(self._transmitter)).response_spectrum()
        self._taper = Taper(self._pulse)
        self._tapered: dict[int, tuple[Row, Array]] = {}  # by the row's number, with its levels
        self._first_lag = float(filters_of(setup.probe).lead_taps)
        taps = filters_of(setup.probe).lead_taps + _FIRST_TAPS
        self._taps = taps[(taps >= 0) & (taps < self._length)]
        in_band = np.flatnonzero(self._pulse > _IN_BAND * self._pulse.max())
        self._bins = in_band[np.argsort(bin_frequencies(self._length)[in_band])]
        self.frequencies_hz = bin_frequencies(self._length)[self._bins] * setup.sample_rate_hz
        self.measure_by(None)

    def measure_by(self, sounding: SoundingFigures | None) -> None:
        link = sounding.links[self.index] if sounding else None
        self.link: Link | None = link if link and link.profile.has_signal else None
        self._tapered.clear()
        self.is_silent = link is not None and self.link is None
        self._shift: int | None = 0
        if self._feed.setup.shifted:  # only the figures tell which transmitter is which
            self._shift = sounding.transmitter_shifts[self._transmitter] if sounding else None
        if self.link:
            self._first_lag = float(self.link.profile.first_lag)
            wanted = shown_taps(self.link.profile)
            # The view only grows, unless it is far too wide, so that it does not jitter.
            first, last = min(wanted[0], self._taps[0]), max(wanted[-1], self._taps[-1])
            is_too_wide = last - first > min(1.5 * len(wanted), self._length - 1)
            self._taps = wanted if is_too_wide else np.arange(first, last + 1)

    @property
    def knows_its_taps(self) -> bool:
        return self._shift is not None

    @property
    def delays_s(self) -> Array:
        """The delays after the first path, as in the figures.

        At first, after the path that was locked to.
        """
        return np.asarray((self._taps - self._first_lag) / self._feed.setup.sample_rate_hz)

    def _response(self, row: Row) -> Array:
        return np.roll(row.responses[self._output], -(self._shift or 0))

    def _on_time_axis(self, rows: Sequence[Row], levels_db: Array) -> Array:
        """Puts the levels of each row in its place, with the newest last."""
        count = self._feed.most_rows
        places = np.array([row.number for row in rows]) - rows[-1].number + count - 1
        placed = np.full((count, *levels_db.shape[1:]), np.nan, np.float32)
        placed[places[places >= 0]] = levels_db[places >= 0]
        return placed

    def _tapered_db(self, rows: Sequence[Row], later_by: float = 0.0) -> Array:
        responses = np.array([row.responses[self._output] for row in rows])
        power = self._taper.power(responses, self._taps + (self._shift or 0), later_by)
        return np.where(self._is_own[self._taps % self._length], to_db(power), np.nan)

    def now(self, row: Row) -> tuple[Array, Array]:
        """Returns delays half a tap apart, and the tapered response's level at each."""
        levels_db = np.ravel([self._tapered_db([row], by)[0] for by in (0, 0.5)], order="F")[:-1]
        return np.linspace(self.delays_s[0], self.delays_s[-1], len(levels_db)), levels_db

    def waterfall(self, rows: Sequence[Row]) -> Map:
        """A row is tapered once, and not for each frame."""
        known = self._tapered
        new = [row for row in rows if row.number not in known or known[row.number][0] is not row]
        if new:
            for row, levels_db in zip(new, self._tapered_db(new), strict=True):
                known[row.number] = row, levels_db
        self._tapered = {row.number: known[row.number] for row in rows}
        levels_db = self._on_time_axis(rows, np.array([known[row.number][1] for row in rows]))
        row_s = self._feed.row_s
        return Map(levels_db, (0.5 - len(levels_db)) * row_s, row_s / 2)

    def tone_levels(self, rows: Sequence[Row]) -> tuple[Array, Array]:
        """Returns times before the newest response, and the gain of a CW probe at each."""
        gains = np.array([row.responses[self._output, 0] for row in rows])
        levels_db = self._on_time_axis(rows, to_db(squared(gains)))
        return np.arange(1 - len(levels_db), 1) * self._feed.row_s, levels_db

    def frequency_response_db(self, row: Row) -> Array:
        """Once the paths are known, the taps far from them are left out with their noise."""
        counts = self._is_own
        if self.link:
            counts = np.zeros(self._length, bool)
            counts[self._taps % self._length] = self._is_own[self._taps % self._length]
        spectrum = np.fft.fft(self._response(row) * counts)
        return np.asarray(to_db(squared(spectrum[self._bins] / self._pulse[self._bins])))

    def averaged(self, link: Link) -> tuple[Array, Array]:
        """Returns delays, and the level of the tapered profile at each, less the noise."""
        lags, power = ProfileCurve.of(link.profile).over(self._taps)
        return delays_of(link.profile, lags), to_db(power)

    def scattering(self, link: Link) -> Map | str:
        """Returns against its own peak, or the reason why there is none."""
        if link.motion.spectra is not None and link.why_no_doppler:
            return _SEE_WARNING
        if not (scattering := scattering_of(link, self._taps)):
            return _TOO_FEW
        power, shifts_hz = scattering
        levels_db = np.where(power == 0, TOO_WEAK, to_db(power / np.nanmax(power)))
        half_bin_hz = (shifts_hz[1] - shifts_hz[0]) / 2
        return Map(levels_db, shifts_hz[0] - half_bin_hz, shifts_hz[-1] + half_bin_hz)


def tone_spectrum(link: Link) -> tuple[Array, Array] | str:
    """Returns Doppler shifts and their levels against the peak, or why there are none."""
    paths = link.motion.spectra
    if paths is None or not (spectra := link.motion.scattering_function()):
        return _TOO_FEW
    if link.why_no_doppler:
        return _SEE_WARNING
    shown = shown_shifts(spectra.frequencies_hz, paths.power.sum(axis=1))
    power = spectra.power[shown, 0]
    return spectra.frequencies_hz[shown], to_db(power / power.max())
