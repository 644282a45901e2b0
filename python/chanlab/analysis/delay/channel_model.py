"""One model of a link: separate paths behind a shared filter, and a dense part.

The paths and the filter are fitted to all stretches of the response together. A stretch is dense
if its paths are a longer description than a gain for each of its chips would be.
"""

import functools
from typing import NamedTuple

import numpy as np

from ...base.arrays import Array, from_db
from .cleaned_responses import CleanedResponses
from .dense_part import MOST_POINTS, Arrivals, Scatterers, dense_arrivals
from .model_order import RIVAL_MARGIN, OrderSearch, dense_length
from .path_model import ModelFitter, PathModel
from .radio_faults import leftover_bound
from .resolution import resolved
from .scatterers import fitted_scatterers
from .stretches import JoinedSpectra, Stretches
from .tapered_profile import TaperedProfile

# The sounder's own interpolation is true to this share of the peak, so no model need be truer.
_OWN_ERRORS = from_db(-66)
_ORDINARY_FILTER = 0.6  # A dense part has passed through the radios too, so this length is free.
_MOST_BINS = 512  # The work grows with their square. More are taken as dense.


class Description(NamedTuple):
    """What one model makes of the channel."""

    paths: list[Arrivals]  # There is one for each separate path.
    dense: list[Arrivals]  # There is one for each unbroken piece of the dense part.


def lags_above(cleaned: CleanedResponses, tapered: TaperedProfile, threshold: float) -> Array:
    """Returns the lags at which the profile reaches the threshold, in order, but for ghosts."""
    power = tapered.power - tapered.floor
    points = np.flatnonzero(power >= threshold)
    lags = points / tapered.points_per_tap
    is_real = power[points] > leftover_bound(cleaned.ghosts, lags, cleaned.pulse.resolution)
    return np.sort(cleaned.unwrapped(lags[is_real | (points == power.argmax())]))


class _PathReader:
    """Fits the paths, and reads each model's paths and how well they describe each stretch."""

    def __init__(
        self, cleaned: CleanedResponses, tapered: TaperedProfile, lags: Array, threshold: float
    ) -> None:
        self._cleaned, self._tapered, self._threshold = cleaned, tapered, threshold
        self.stretches = Stretches(lags, cleaned.length, tapered.chip)
        self._places = self.stretches.places(lags)
        self.numbers = self.stretches.numbers(self._places)
        self._chips = np.bincount(self.numbers) / (tapered.points_per_tap * tapered.chip)

    @functools.cached_property
    def _joined(self) -> JoinedSpectra:
        return self.stretches.joined(self._cleaned, self._tapered)

    @functools.cached_property
    def _search(self) -> OrderSearch:
        joined = self._joined
        fitter = ModelFitter(joined.frequencies, joined.window, joined.covariance, joined.noise)
        price = self._tapered.threshold(_OWN_ERRORS)
        return OrderSearch(fitter, self._places, self._tapered.chip, price)

    def models(self, has_filter: bool) -> list[PathModel]:
        """Returns the best model, and then its rivals."""
        if len(self.stretches.taps) * self._tapered.band.width > _MOST_BINS:
            return []
        return self._search.models(self._chips, has_filter)

    def scatterers(self, has_filter: bool) -> Scatterers | None:
        """Returns the channel as uncorrelated scatterers, if it is short and they describe it."""
        tapered, taps = self._tapered, len(self.stretches.taps)
        if taps * tapered.points_per_tap > MOST_POINTS:
            return None
        places = np.linspace(0, taps, MOST_POINTS, endpoint=False)
        noise = self.stretches.noise_covariance(self._cleaned, tapered)
        own_errors = _OWN_ERRORS * tapered.peak
        found = fitted_scatterers(self._joined, noise, places, own_errors, has_filter)
        return found and Scatterers(self.stretches.lags(found[0]), found[1])

    def resolved(self, model: PathModel) -> PathModel:
        depth = self._tapered.threshold(_OWN_ERRORS) / self._tapered.peak
        return resolved(model, self._search, self._cleaned.pulse.resolution, depth)

    def excess_lengths(self, model: PathModel) -> Array:
        """Returns by how much each stretch's paths are a longer description than a dense one.

        Only what reaches the threshold counts, in both descriptions.
        """
        fitter, count = self._search.fitter, len(self.stretches)
        own = self.stretches.numbers(fitter.centres(model))
        paths = np.bincount(own, model.powers > self._threshold, count)
        # What is left would take a path for each peak, and a peak is as wide as a pulse.
        gains = fitter.gains_of_another_path(model, self._places) / self._threshold
        left = np.bincount(self.numbers, gains * (gains > 1), count) / self._tapered.pulse.sum()
        np.maximum.at(left, self.numbers, gains)
        of_filter = max(self._search.filter_length(model) - _ORDINARY_FILTER, 0)
        lengths = paths + of_filter * paths / max(paths.sum(), 1) + left
        excess = lengths - dense_length(self._chips)
        np.maximum.at(excess, own, self._local_excess(model))
        return np.asarray(excess)

    def _local_excess(self, model: PathModel) -> Array:
        """Returns the greatest excess of a run of paths that starts at each, in step with it.

        A crowd of steady paths is dense, however sparse the rest of its stretch is.
        """
        tapered = self._tapered
        order = np.argsort(model.lags)
        after = (model.lags[order] - model.lags[:, None]) / tapered.chip
        in_step = model.likeness[:, order] * (model.powers[order] > self._threshold)
        pulse_points = np.sum(tapered.pulse * tapered.peak >= self._threshold)
        chips = after + pulse_points / (tapered.points_per_tap * tapered.chip)
        paths = np.cumsum(in_step * (after >= 0), axis=1)
        return np.asarray((paths - dense_length(chips)).max(axis=1))

    def paths(self, model: PathModel, is_dense: Array) -> list[Arrivals]:
        """Returns the model's paths outside the stretches that are dense."""
        cleaned, floor = self._cleaned, self._tapered.floor
        places = self._search.fitter.centres(model)
        lags = self.stretches.lags(places)
        # The kept responses give the delays, and all of them the powers.
        powers = (model.powers + floor) * cleaned.scale_to_all(lags) - floor
        is_real = powers > leftover_bound(cleaned.ghosts, lags, cleaned.pulse.resolution)
        wanted = is_real & ~is_dense[self.stretches.numbers(places)]
        return [Arrivals.of_path(*each) for each in zip(lags[wanted], powers[wanted], strict=True)]


def describe(
    cleaned: CleanedResponses,
    tapered: TaperedProfile,
    fitted_depth: float,
    dense_depth: float,
    has_filter: bool,
) -> list[Description]:
    """Returns the best description of the channel, and then its rivals.

    The model takes in all down to `fitted_depth` times the peak. Its dense part counts down to
    `dense_depth` times the peak.
    """
    threshold = tapered.threshold(fitted_depth)
    lags = lags_above(cleaned, tapered, threshold)
    reader = _PathReader(cleaned, tapered, lags, threshold)
    counts = tapered.less_floor_at(lags) >= tapered.threshold(dense_depth)

    scatterers = functools.cache(reader.scatterers)

    @functools.cache
    def dense_part(is_dense: tuple[bool, ...]) -> list[Arrivals]:
        own = lags[counts & np.take(is_dense, reader.numbers)]
        return dense_arrivals(cleaned, tapered, own, scatterers(has_filter)) if len(own) else []

    found = []
    for model in reader.models(has_filter):
        listed = reader.resolved(model)
        excess = reader.excess_lengths(listed)
        margins = (0, -RIVAL_MARGIN, RIVAL_MARGIN)
        for is_dense in dict.fromkeys(tuple(excess > margin) for margin in margins):
            found.append(
                Description(reader.paths(listed, np.array(is_dense)), dense_part(is_dense))
            )
    found = [each for each in found if each.paths or each.dense]
    return found or [Description([], dense_part((True,) * len(reader.stretches)))]
