"""A channel as a few pulses, and whether that is what it is.

A few separate paths are fitted exactly, however close or weak. A room of hundreds of paths, or one
path through a radio's filter, can be fitted too. But then many sets of pulses fit equally well,
and their delays and powers mean nothing. The signs of that are pulses that crowd together and keep
in step, and a misfit that repeats from one response to the next.
"""

import itertools
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ....analysis.delay.cleaned_responses import CleanedResponses, Filtered
from ....analysis.delay.pulse import Pulse
from ....analysis.instruments.pulse_fit import PathFit, fit_paths, in_step
from ....base.arrays import Array, squared
from ....base.delay_moments import delay_moments
from .distortion import leftover_bound

_RESIDUE_CHIPS = 3  # The residue of unresolved paths reaches this far.
_STRONGEST_MISFIT = 0.1  # It stays 10 dB under the peak.
# Three pulses within 2.5 chips fit an ordinary filter down to the noise, so they prove nothing.
# A calibration leaves no filter, and then it takes a fourth to make a crowd. The reach is in
# resolutions, each of which is a little under a chip.
_CROWD = (3, 2.6)
_CALIBRATED_CROWD = (4, 3.6)  # A calibration leaves no filter, so a crowd takes a fourth.
_PULSES_TO_GIVE_UP = 12  # among fewer, a crowd may still part as others are added
_MISFIT_CHIPS = 2  # A misfit counts this near a pulse.
_MISFIT_OVER_NOISE = 16  # It counts from 12 dB over that of the empty taps.
_HARMFUL_MISFIT = 1e-4  # One within 40 dB of the peak could move the figures.
_OWN_ERRORS = 2.5e-7  # Beside a narrow pair, any counts down to these, at -66 dB.
_DROOP_SPACING = 0.76  # Two pulses in phase, about 0.6 chips apart, fit a filter's droop.
_MISFIT_OF_DROOP = 1e-6  # They fit it to within 60 dB.
_LIKE_PAIR = 0.25  # Two pairs are alike within so many chips.
_LIKE_PHASE = 0.5  # Their ratios agree within so many radians.
_NARROW_PAIR = 0.38  # the RMS width of the widest pair that a filter is taken for


@dataclass(frozen=True)
class Pulses:
    lags: Array  # in taps, in order
    powers: Array  # with their noise
    are_paths: bool  # they are worth listing
    are_exact: bool  # and they are the whole channel


def _are_misfits(fit: PathFit, left_over: Array, pulse: Pulse) -> Array:
    """Unresolved paths leave a residue, whose sidelobes pass for weak paths beside them."""
    reach = int(np.ceil(_RESIDUE_CHIPS * pulse.resolution))
    around = np.round(fit.lags).astype(int)[:, None] + np.arange(-reach, reach + 1)
    peaks = fit.powers * pulse.peak**2
    residue = left_over[around % len(left_over)].max(axis=1)
    return np.asarray((peaks < residue) & (peaks < _STRONGEST_MISFIT * peaks.max()))


def _apart(fit: PathFit, pulse: Pulse) -> Array:
    """Returns how far each pulse lies after each other one, in resolutions."""
    half = pulse.period / 2
    return np.asarray(
        ((fit.lags - fit.lags[:, None] + half) % pulse.period - half) / pulse.resolution
    )


def _has_crowd(apart: Array, together: Array, size: int, reach: float) -> bool:
    return bool(((apart >= 0) & (apart < reach) & together).sum(axis=1).max() >= size)


class _Pair(NamedTuple):
    spacing: float
    ratio: complex  # of the later one's gain to the earlier one's


def _narrow_pairs(fit: PathFit, apart: Array) -> list[_Pair]:
    """Finds the pairs that are in step, and no wider than a filter might have made one path."""
    pairs = []
    for first, second in np.argwhere((apart > 0) & (apart < _CROWD[1]) & in_step(fit.gains)):
        spacing, gains = float(apart[first, second]), fit.gains[[first, second]]
        if delay_moments(np.array([0, spacing]), fit.powers[[first, second]])[1] < _NARROW_PAIR:
            pairs.append(_Pair(spacing, np.vdot(*gains) / np.vdot(gains[0], gains[0])))
    return pairs


def _show_a_filter(pairs: list[_Pair], least_misfit: float) -> bool:
    """A filter splits every path alike. `least_misfit` would have shown, against the peak."""
    are_alike = any(
        abs(one.spacing - other.spacing) < _LIKE_PAIR
        and abs(np.angle(one.ratio / other.ratio)) < _LIKE_PHASE
        for one, other in itertools.combinations(pairs, 2)
    )
    droops = any(
        each.spacing < _DROOP_SPACING and abs(np.angle(each.ratio)) < _LIKE_PHASE for each in pairs
    )
    return are_alike or (droops and least_misfit > _MISFIT_OF_DROOP)


def _steady_misfit(fit: PathFit, filtered: Filtered, pulse: Pulse) -> tuple[float, float]:
    """Returns the power of what is left beside the pulses and keeps in step with the strongest, and
    the least that would show over the noise.
    """
    strongest, taps = fit.powers.argmax(), np.arange(pulse.period)
    course = fit.gains[strongest].conj() / np.sqrt(squared(fit.gains[strongest]).sum() + 1e-300)
    steady = course @ filtered.responses
    for lag, gain in zip(fit.lags, fit.gains @ course, strict=True):
        steady = steady - gain * pulse.at(taps - lag)[0]
    left = squared(steady)
    # A code's sidelobes repeat too, so the empty taps tell more than the floor does.
    noise = max(filtered.floor, float(np.median(left[filtered.power > 0])) / np.log(2))
    reach = int(np.ceil(_MISFIT_CHIPS * pulse.resolution))
    beside = (np.rint(fit.lags).astype(int)[:, None] + np.arange(-reach, reach + 1)) % pulse.period
    return float(left[beside].max()) / len(course), _MISFIT_OVER_NOISE * noise / len(course)


def find_pulses(
    cleaned: CleanedResponses,
    filtered: Filtered,
    level: float,
    calibrated: bool = False,
    wants_all: bool = False,
) -> Pulses:
    """Finds the pulses whose peak reaches `level`. `filtered` is through the band's taper.

    Unless the caller `wants_all`, it stops early where they plainly are no paths.
    """
    pulse, crowd = cleaned.pulse, _CALIBRATED_CROWD if calibrated else _CROWD

    def is_hopeless(fit: PathFit) -> bool:
        is_early = wants_all or len(fit.lags) < _PULSES_TO_GIVE_UP
        return not is_early and _has_crowd(_apart(fit, pulse), in_step(fit.gains), *crowd)

    least_power, floor = level / pulse.peak**2, 0.0 if wants_all else filtered.floor
    fit, left_over = fit_paths(filtered.responses, pulse, least_power, is_hopeless, floor)
    # The kept responses give the delays; all of them give the powers.
    powers = fit.powers * cleaned.scale_to_all(fit.lags)
    real = powers > leftover_bound(cleaned.ghosts, fit.lags, pulse.resolution)
    real &= ~_are_misfits(fit, left_over, pulse)
    real[powers.argmax()] = True
    lags = cleaned.unwrapped(fit.lags[real])

    apart = _apart(fit, pulse)
    (misfit, least_misfit), peak = _steady_misfit(fit, filtered, pulse), float(filtered.power.max())
    pairs = [] if calibrated else _narrow_pairs(fit, apart)
    harmless = peak * _OWN_ERRORS if pairs else min(level, peak * _HARMFUL_MISFIT)
    # What unresolved paths leave while they fade apart is mostly not steady.
    has_misfit = misfit > max(harmless, least_misfit, (left_over.max() - filtered.floor) / 2)
    are_paths = not (
        has_misfit
        or _has_crowd(apart, in_step(fit.gains), *crowd)
        or _show_a_filter(pairs, least_misfit / peak)
    )
    is_all = bool(np.all(left_over <= level + cleaned.ghosts))
    are_exact = are_paths and is_all and not _has_crowd(apart, np.array(True), *crowd)
    order = np.argsort(lags)
    return Pulses(lags[order], powers[real][order], are_paths, are_exact)
