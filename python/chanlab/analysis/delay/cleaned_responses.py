"""A link's kept responses, ready to be measured: on one axis, and without the radios' ghosts."""

from dataclasses import dataclass, field, replace
from typing import NamedTuple

import numpy as np

from ...base.arrays import Array, delay_turns, mean_power, squared, widened
from ...probing.probe_filters import REGULARISATIONS, filters_of, is_chirp
from ...probing.probes import Probe
from ...probing.setup import SounderSetup
from ..accumulate.averaging import AveragedResponses
from .doppler_smear import can_be_unsmeared, without_smear
from .noise_floor import highest_ripple, least_margin, noise_floor, noise_margin
from .pulse import Pulse, band_edge_taper
from .radio_faults import without_faults
from .sidelobes import PULSE_CHIPS, SIDELOBE_PASSES, sidelobe_spectrum, spectral_ratio
from .transforms import to_responses, to_spectra
from .window import taper_weights

# Noise and fading hardly ever put a response's floor 12 dB over the usual one, and its peak not.
_SPOILT_FLOOR = 16
_POINTS_IN_CACHE = 1 << 15


class Taps(NamedTuple):
    """Masks over a response. None stands for all taps."""

    counted: Array | None = None  # where this link's paths may lie
    known: Array | None = None  # those that were stored, of which alone the phases are known

    @classmethod
    def of(cls, setup: SounderSetup) -> "Taps":
        own, window = setup.own_taps(), setup.window_taps()
        if own is None or window is None:
            return cls(window if own is None else own, window)
        return cls(own & window, window)


class Levels(NamedTuple):
    power: Array  # zero outside the taps that count
    floor: float
    noise_level: float  # what noise and the floor's own roughness do not reach
    ripple: float  # what that roughness alone may reach, or 0 if there are too few taps to tell


class Filtered(NamedTuple):
    """Filtered responses, with the fields of their Levels."""

    responses: Array
    power: Array
    floor: float
    noise_level: float
    ripple: float


def _are_spoilt(kept: Array) -> Array:
    """Marks the responses spoilt by interference that the correlator could not know of.

    One can make many false paths.
    """
    power = squared(kept)
    floors = np.median(power, axis=1)
    worse = floors / np.maximum(power.max(axis=1), 1e-300, dtype=float)
    return np.asarray(
        (floors > _SPOILT_FLOOR * np.median(floors)) & (worse > _SPOILT_FLOOR * np.median(worse))
    )


@dataclass(frozen=True)
class CleanedResponses:
    averaged: AveragedResponses
    taps: Taps
    lead: int
    is_chirp: bool
    pulse_spectrum: Array
    pulse: Pulse  # of the responses through `taper`
    taper: Array
    floor: float
    rows: Array  # These are the numbers of the kept responses that `spectra` has.
    spectra: Array
    ghosts: Array  # the power that was removed at each tap
    kept_power: Array  # of the rows that `spectra` has, as they came
    faults: dict[str, Array] = field(default_factory=dict)  # Each has its part of the ghosts.

    @classmethod
    def as_measured(
        cls,
        averaged: AveragedResponses,
        probe: Probe,
        taps: Taps,
        is_wanted: Array | bool = True,
        precision: type = complex,
    ) -> "CleanedResponses":
        """Takes the wanted responses as they are, but for those that interference has spoilt."""
        spectrum, kept = filters_of(probe).response_spectrum(), averaged.kept
        taper = band_edge_taper(spectrum)
        rows = np.flatnonzero(
            is_wanted & ~_are_spoilt(kept if taps.known is None else kept[:, taps.known])
        )
        return cls(
            averaged=averaged,
            taps=taps,
            lead=filters_of(probe).lead_taps,
            is_chirp=is_chirp(probe),
            pulse_spectrum=spectrum,
            pulse=Pulse(spectrum * taper),
            taper=taper,
            floor=noise_floor(averaged.mean_power, averaged.snapshots),
            rows=rows,
            spectra=to_spectra(kept[rows].astype(precision)),
            ghosts=np.zeros(len(spectrum)),
            kept_power=squared(kept[rows]).mean(axis=0, dtype=float),
        )

    @classmethod
    def of(
        cls, averaged: AveragedResponses, probe: Probe, taps: Taps, shifts: Array | None
    ) -> "CleanedResponses":
        """`shifts` delay the kept responses onto one axis."""
        plain = cls.as_measured(averaged, probe, taps, can_be_unsmeared(averaged), np.complex64)
        known = np.ones(plain.length, bool) if taps.known is None else taps.known
        spectra = without_smear(
            plain._without_sidelobes(probe), plain.rows, averaged, probe, plain.floor
        )
        spectra, faults = without_faults(spectra, probe, averaged.carrier_offset, known)
        if shifts is not None:
            spectra *= delay_turns(shifts[plain.rows], plain.length)
        ghosts = sum(faults.values(), plain.ghosts)
        return replace(plain, spectra=spectra, ghosts=ghosts, faults=faults)

    def _without_sidelobes(self, probe: Probe) -> Array:
        """Returns the spectra as they would be through the filter that gives the most range.

        The correlator chose its filter for one period. Many periods have less noise, and then the
        code's sidelobes show. A filter nearer to the inverse takes them out, but raises the noise.
        Those that it leaves follow from the strong taps, and are subtracted.
        """
        used, filters = self.averaged.regularisation, filters_of(probe)
        if used <= REGULARISATIONS[-1] or self.taps.known is not None:
            return self.spectra
        weights, as_used = taper_weights(self.pulse_spectrum), filters.response_spectrum(used)

        def through(regularisation: float) -> Array:
            ratio = spectral_ratio(filters.response_spectrum(regularisation), as_used)
            return np.asarray(self.spectra * ratio)

        def depth(spectra: Array) -> tuple[float, Array]:
            """Returns how far down the paths show, and the taps that hold them."""
            levels = replace(self, spectra=spectra).levels(weights)
            least = self.least_level(levels)
            is_busy = widened(levels.power > least, int(PULSE_CHIPS * self.pulse.resolution))
            return (least - levels.floor) / (levels.power.max() + 1e-300), is_busy

        choices = [each for each in REGULARISATIONS if each <= used]
        chosen = min(choices, key=lambda each: depth(through(each))[0])
        filtered = best = through(chosen)
        sidelobes, (least, is_busy) = sidelobe_spectrum(probe, chosen), depth(best)
        for _ in range(SIDELOBE_PASSES):
            trial: Array = filtered - to_spectra(to_responses(best) * is_busy) * sidelobes
            reached, is_busy = depth(trial)
            if reached > least:
                break
            best, least = trial, reached
        return np.asarray(best)

    @property
    def length(self) -> int:
        return len(self.pulse_spectrum)

    def responses(self, weights: Array) -> Array:
        responses = to_responses(self.spectra, weights)
        return responses if self.taps.counted is None else responses * self.taps.counted

    def filtered(self, weights: Array) -> Filtered:
        responses = np.fft.ifft(self.spectra * weights)
        levels = self._levels(mean_power(responses), weights)
        if self.taps.counted is not None:
            responses *= self.taps.counted
        return Filtered(responses, *levels)

    def levels(self, weights: Array, points_per_tap: int = 1) -> Levels:
        """Gives the levels of `filtered` without the responses, and so takes a few at a time."""
        rows, size = len(self.spectra), self.length * points_per_tap
        step, power = max(1, _POINTS_IN_CACHE // size), np.zeros(size)
        padded, positive = np.zeros((step, size), self.spectra.dtype), (self.length + 1) // 2
        for first in range(0, rows, step):
            spectra = self.spectra[first : first + step] * weights
            part = padded[: len(spectra)]
            part[:, :positive], part[:, size - self.length + positive :] = np.hsplit(
                spectra, [positive]
            )
            power += len(part) * mean_power(to_responses(part))
        return self._levels(power * (points_per_tap**2 / rows), weights)

    def _levels(self, power: Array, weights: Array) -> Levels:
        rows, lags_apart = len(self.spectra), self.length / self.pulse.resolution
        if self.taps.known is None:
            floor, ripple = noise_floor(power, rows), highest_ripple(power, lags_apart)
        else:  # the empty taps were not stored, but their mean power was
            noise_gain = np.average(weights**2, weights=self.pulse_spectrum)
            floor = self.floor * noise_gain
            ripple = highest_ripple(self.averaged.mean_power, lags_apart) * noise_gain
        noise_level = max(
            floor * noise_margin(rows, lags_apart, least_margin(lags_apart, ripple)), ripple
        )
        if self.taps.counted is not None:
            power = power * np.repeat(self.taps.counted, len(power) // self.length)
        return Levels(power, floor, noise_level, ripple)

    def least_level(self, levels: Levels) -> float:
        """Returns the level from which a tap holds a path.

        Once motion's smear is out, a short code's floor is as flat as its ripple shows.
        """
        if not levels.ripple:
            return levels.noise_level
        margin = noise_margin(len(self.spectra), self.length / self.pulse.resolution, least=1.0)
        return max(levels.floor * margin, levels.ripple)

    def scale_to_all(self, lags: Array, reach: int = 0) -> Array:
        """Returns the power of all responses over the kept ones', within `reach` of each lag."""
        taps = (np.round(lags).astype(int)[:, None] + np.arange(-reach, reach + 1)) % self.length
        known = 1 if self.taps.known is None else self.taps.known[taps]
        of_all = (self.averaged.mean_power[taps] * known).sum(axis=1)
        return np.asarray(of_all / np.maximum(self.kept_power[taps].sum(axis=1), 1e-300))

    def unwrapped(self, lags: Array) -> Array:
        """A response is a circle. It is cut at tap 0, unless paths lie on both sides of that."""
        lags = lags % self.length
        order = np.sort(lags)
        gaps = np.diff(order, append=order[0] + self.length)
        cuts_a_pulse = gaps[-1] <= 1 < gaps.max() / self.pulse.resolution
        if not cuts_a_pulse and (gaps[-1] > self.lead or gaps.max() < self.length / 2):
            return lags
        return np.where(lags > order[gaps.argmax()], lags - self.length, lags)
