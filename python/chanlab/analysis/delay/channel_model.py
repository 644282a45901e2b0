"""One model of a link: separate paths behind a shared filter, and a dense part.

The taps that hold anything form stretches. They are cut out and joined, and the paths and the
filter are fitted to all of them together. A stretch is dense if its paths are no shorter a
description than a gain for each of its chips would be.
"""

import functools
from dataclasses import dataclass

import numpy as np

from ...base.arrays import Array, bin_frequencies, from_db, widened
from .cleaned_responses import CleanedResponses
from .dense_part import Arrivals, dense_arrivals
from .model_order import FILTER_ORDERS, RIVAL_MARGIN, OrderSearch, dense_length
from .path_model import ModelFitter, PathModel
from .radio_faults import leftover_bound
from .tapered_profile import TaperedProfile
from .window import taper_weights

# The sounder's own interpolation is true to this share of the peak, so no model need be truer.
_OWN_ERRORS = from_db(-66)
_GUARD_CHIPS = 4  # A stretch reaches this far beyond its threshold, to hold all of its pulses.
_SKIRT_CHIPS = 1.5  # A dense part counts this far beyond it.
_MOST_BINS = 512  # The work grows with their square. More are taken as dense.
_CLOSEST_FADING = 0.15  # Paths that fade apart are told apart at this share of a chip.
_CLOSEST_IN_STEP = 0.55  # Those in step need more.


@dataclass(frozen=True)
class Description:
    """What one model makes of the channel."""

    paths: list[Arrivals]  # There is one for each separate path.
    dense: list[Arrivals]  # There is one for each dense stretch.
    dense_lags: Array

    @property
    def lags(self) -> Array:
        """Where all of its power lies, in taps."""
        return np.sort(np.concatenate([self.dense_lags, *(each.lags for each in self.paths)]))


class ChannelModel:
    def __init__(
        self, cleaned: CleanedResponses, tapered: TaperedProfile, depth: float, calibrated: bool
    ) -> None:
        """It takes in all down to `depth` times the peak. A calibration leaves no filter."""
        self._cleaned, self._tapered = cleaned, tapered
        self._orders = () if calibrated else FILTER_ORDERS
        self._threshold = tapered.threshold(depth)
        self._points = self.points_above(self._threshold)
        is_busy = np.zeros(cleaned.length, bool)
        is_busy[self._points // tapered.points_per_tap % cleaned.length] = True
        taps = np.flatnonzero(widened(is_busy, int(np.ceil(_GUARD_CHIPS * tapered.chip))))
        # The joined taps start after the widest gap, so that no stretch is cut in two.
        self._taps = np.roll(taps, -1 - np.diff(taps, append=taps[0] + cleaned.length).argmax())
        self._stretches = np.cumsum(
            np.diff(self._taps, prepend=self._taps[0] - 1) % cleaned.length > 1
        )
        self._place_of_tap = np.full(cleaned.length, -1)
        self._place_of_tap[self._taps] = np.arange(len(taps))

    def points_above(self, threshold: float) -> Array:
        """Returns the points of the profile that reach the threshold, but for ghosts."""
        tapered, cleaned = self._tapered, self._cleaned
        power = tapered.power - tapered.floor
        points = np.flatnonzero(power >= threshold)
        lags = points / tapered.points_per_tap
        is_real = power[points] > leftover_bound(cleaned.ghosts, lags, cleaned.pulse.resolution)
        return self._unwrapped(points[is_real | (points == power.argmax())])

    def _unwrapped(self, points: Array) -> Array:
        per_tap = self._tapered.points_per_tap
        return np.sort(np.rint(self._cleaned.unwrapped(points / per_tap) * per_tap).astype(int))

    def _places(self, points: Array) -> Array:
        """Returns where points of the profile lie among the joined taps."""
        taps, fractions = np.divmod(points / self._tapered.points_per_tap, 1)
        return np.asarray(self._place_of_tap[taps.astype(int) % self._cleaned.length] + fractions)

    def _stretch_at(self, places: Array) -> Array:
        return np.asarray(self._stretches[np.floor(places).astype(int) % len(self._taps)])

    def _on_axis(self, places: Array) -> Array:
        """Returns the lags of places among the joined taps, on the axis of the profile's points."""
        length, middle = (
            self._cleaned.length,
            self._points[[0, -1]].mean() / self._tapered.points_per_tap,
        )
        whole, fractions = np.divmod(places, 1)
        lags = self._taps[whole.astype(int) % len(self._taps)] + fractions
        return np.asarray((lags - middle + length / 2) % length + middle - length / 2)

    @functools.cached_property
    def _fitter(self) -> ModelFitter:
        cleaned, count = self._cleaned, len(self._taps)
        responses = cleaned.responses(taper_weights(cleaned.pulse_spectrum))[:, self._taps]
        window, frequencies = self._tapered.band.window(count), bin_frequencies(count)
        bins = window > 0
        spectra = np.fft.fft(responses)[:, bins] / np.linalg.norm(window)
        order = np.argsort(bin_frequencies(cleaned.length))
        pulse = np.interp(
            frequencies, bin_frequencies(cleaned.length)[order], cleaned.pulse_spectrum[order]
        )
        noise = (window**2 / np.maximum(pulse, 1e-3 * pulse.max()))[bins]
        noise *= self._tapered.floor * count**2 / (noise.sum() * np.sum(window**2))
        return ModelFitter(
            frequencies[bins], window[bins], spectra.T @ spectra.conj() / len(spectra), noise
        )

    @property
    def _price(self) -> float:
        return self._tapered.threshold(_OWN_ERRORS)

    @functools.cached_property
    def _search(self) -> OrderSearch:
        starts = self._places(self._points)
        return OrderSearch(self._fitter, starts, self._tapered.chip, self._price)

    @functools.cached_property
    def _models(self) -> list[PathModel]:
        """The best model of paths, and then its rivals."""
        tapered = self._tapered
        if len(self._taps) * tapered.band.width > _MOST_BINS or self._price <= 0:
            return []
        return [each.model for each in self._search.candidates(self._orders, self._chips)]

    @functools.cached_property
    def _chips(self) -> Array:
        """How many chips of each stretch reach the threshold."""
        counts = np.bincount(self._stretch_at(self._places(self._points)))
        return np.asarray(counts / (self._tapered.points_per_tap * self._tapered.chip))

    def _excess_lengths(self, model: PathModel) -> Array:
        """Returns by how much each stretch's paths are a longer description than a dense one."""
        places, count = self._places(self._points), len(self._chips)
        paths = np.bincount(
            self._stretch_at(self._fitter.centres(model)),
            model.worth > self._threshold,
            minlength=count,
        )
        left = np.zeros(count)
        np.maximum.at(
            left, self._stretch_at(places), self._fitter.gains_of_another_path(model, places)
        )
        lengths = (
            paths * (1 + self._search.filter_length(model) / max(paths.sum(), 1))
            + left / self._threshold
        )
        return np.asarray(lengths - dense_length(self._chips))

    def _resolved(self, model: PathModel) -> PathModel:
        """Joins the paths that are too close to be told apart, the closest first."""
        while len(model.lags) > 1:
            powers = np.maximum(model.powers, self._price)
            in_step = np.minimum(np.abs(model.covariance) ** 2 / np.outer(powers, powers), 1)
            closest = _CLOSEST_FADING + (_CLOSEST_IN_STEP - _CLOSEST_FADING) * in_step
            apart = np.abs(model.lags[:, None] - model.lags) / (
                closest * self._cleaned.pulse.resolution
            )
            np.fill_diagonal(apart, np.inf)
            if apart.min() >= 1:
                break
            pair = list(np.unravel_index(apart.argmin(), apart.shape))
            lags = np.append(
                np.delete(model.lags, pair), np.average(model.lags[pair], weights=powers[pair])
            )
            model = self._fitter.solve(lags, model.coefficients)
        return model

    def _paths(self, model: PathModel, is_dense: Array) -> list[Arrivals]:
        model = self._resolved(model)
        places = self._fitter.centres(model)
        lags = self._on_axis(places)
        # The kept responses give the delays, and all of them the powers.
        floor = self._tapered.floor
        powers = (model.powers + floor) * self._cleaned.scale_to_all(lags) - floor
        is_real = powers > leftover_bound(
            self._cleaned.ghosts, lags, self._cleaned.pulse.resolution
        )
        return [
            Arrivals(lags[[n]], powers[[n]], float(powers[n]), float(lags[n]), 0.0)
            for n in np.flatnonzero(is_real & ~is_dense[self._stretch_at(places)])
        ]

    def _dense(self, is_dense: Array, threshold: float) -> tuple[list[Arrivals], Array]:
        tapered, per_tap = self._tapered, self._tapered.points_per_tap
        points = self._points[is_dense[self._stretch_at(self._places(self._points))]]
        points = points[tapered.power[points % len(tapered.power)] - tapered.floor >= threshold]
        reach = int(np.ceil(_SKIRT_CHIPS * tapered.chip * per_tap))
        points = np.unique(points[:, None] + np.arange(-reach, reach + 1))[: len(tapered.power)]
        points = points[tapered.power[points % len(tapered.power)] > 0]
        scale = self._cleaned.scale_to_all(points / per_tap, int(np.ceil(tapered.chip)))
        power = tapered.power[points % len(tapered.power)] * scale - tapered.floor
        cuts = np.flatnonzero(np.diff(points) > 1) + 1
        pieces = zip(np.split(points, cuts), np.split(power, cuts), strict=True)
        return [dense_arrivals(tapered, *each) for each in pieces if len(each[0])], points / per_tap

    def descriptions(self, depth: float) -> list[Description]:
        """Returns the best description, and then its rivals.

        A dense part counts down to `depth` times the peak.
        """
        threshold = self._tapered.threshold(depth)
        dense = functools.cache(lambda mask: self._dense(np.array(mask), threshold))
        found = []
        for model in self._models:
            excess = self._excess_lengths(model)
            for margin in (0, -RIVAL_MARGIN, RIVAL_MARGIN):
                is_dense = excess > margin
                found.append(Description(self._paths(model, is_dense), *dense(tuple(is_dense))))
        found = [each for each in found if each.paths or each.dense]
        return found or [Description([], *dense((True,) * len(self._chips)))]
