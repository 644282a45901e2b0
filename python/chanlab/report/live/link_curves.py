"""The numbers that are drawn for one link. NaN stands for what was not measured."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ...analysis.delay.noise_floor import LEAST_MARGIN
from ...analysis.sounding import Link, SoundingFigures
from ...base.arrays import Array, bin_frequencies, squared, to_db
from ...probing.probe_filters import filters_of
from ..tap_maps import on_taps, scattering_map, shown_taps
from .feed import Feed, Row

ONLY_NOISE = -np.inf  # in place of a level
_FIRST_TAPS = np.arange(-20, 100)  # around the locked path, until the paths are known
_IN_BAND = 0.2  # of the probe's peak density; below it, dividing by the probe raises the noise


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

    def _on_time_axis(self, rows: Sequence[Row], taps: Array) -> Array:
        """Returns the levels in dB, with the newest row last."""
        count = self._feed.most_rows
        recent = [row for row in rows if row.number > rows[-1].number - count]
        places = np.array([row.number for row in recent]) - rows[-1].number + count - 1
        levels_db = np.full((count, len(taps)), np.nan, np.float32)
        levels_db[places] = to_db(
            squared(np.array([row.responses[self._output].take(taps) for row in recent]))
        )
        return levels_db

    def waterfall(self, rows: Sequence[Row]) -> Map:
        levels_db = self._on_time_axis(rows, (self._taps + (self._shift or 0)) % self._length)
        levels_db[:, ~self._is_own[self._taps % self._length]] = np.nan
        row_s = self._feed.row_s
        return Map(levels_db, (0.5 - len(levels_db)) * row_s, row_s / 2)

    def tone_levels(self, rows: Sequence[Row]) -> tuple[Array, Array]:
        """Returns times before the newest response, and the gain of a CW probe at each."""
        levels_db = self._on_time_axis(rows, np.zeros(1, int))[:, 0]
        return np.arange(1 - len(levels_db), 1) * self._feed.row_s, levels_db

    def frequency_response_db(self, row: Row) -> Array:
        """Once the paths are known, the taps far from them are left out with their noise."""
        counts = self._is_own
        if self.link:
            counts = np.zeros(self._length, bool)
            counts[self._taps % self._length] = self._is_own[self._taps % self._length]
        spectrum = np.fft.fft(self._response(row) * counts)
        return np.asarray(to_db(squared(spectrum[self._bins] / self._pulse[self._bins])))

    def averaged_db(self, link: Link) -> Array:
        taps, counted = self._taps % self._length, link.taps.counted
        is_counted = True if counted is None else counted[taps]
        return np.where(is_counted, to_db(link.profile.power[taps]), np.nan)

    def scattering(self, link: Link) -> Map | str:
        """Returns against its own peak, or the reason why there is none."""
        if isinstance(spectra := _doppler_spectra(link), str):
            return spectra
        power, lowest_hz, highest_hz = spectra
        grid = on_taps(link, power, self._taps)
        levels_db = to_db(grid) - to_db(grid.max())
        # Only the taps near paths have a spectrum, and of a crowd of them only the strongest.
        is_noise = self.averaged_db(link) < to_db(LEAST_MARGIN * link.profile.floor)
        without_spectrum = np.where(is_noise, ONLY_NOISE, np.nan)
        return Map(np.where(grid.any(axis=0), levels_db, without_spectrum), lowest_hz, highest_hz)


def _doppler_spectra(link: Link) -> tuple[Array, float, float] | str:
    if link.motion.spectra is not None and link.why_no_doppler:
        return "Doppler is withheld: see the warning."
    return scattering_map(link) or "Doppler is withheld: there are too few snapshots in a row."


def tone_spectrum(link: Link) -> tuple[Array, Array] | str:
    """Returns Doppler shifts and their levels against the peak, or why there are none."""
    if isinstance(spectra := _doppler_spectra(link), str):
        return spectra
    power, lowest_hz, highest_hz = spectra
    edges_hz = np.linspace(lowest_hz, highest_hz, len(power) + 1)
    return (edges_hz[:-1] + edges_hz[1:]) / 2, to_db(power[:, 0] / power[:, 0].max())
