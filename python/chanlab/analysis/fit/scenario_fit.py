"""Describes a sounded link as a scenario.

Each path's Doppler spectrum is split into a line and the rest. The line's share of the power and
the K factor from the moments together decide between a static, a Rice and a Rayleigh path. The
rest takes the named shape whose cumulative spectrum is nearest, at the same mean and RMS width.

A dense channel that holds still becomes a grid of static taps, with fading paths for what moves.
"""

from typing import Any, NamedTuple

import numpy as np

from ...base.arrays import Array, from_db, squared, to_db
from ...base.notices import Notice
from ...base.quantities import LOWEST_CARRIER_HZ
from ...base.results import Figure
from ...probing.probe_filters import resolution_samples
from ...scenario import spectra
from ...scenario.path import Path
from ...scenario.schema import Scenario
from ..doppler.k_factor import k_factor, may_be_rayleigh
from ..doppler.path_motion import PathMotion
from ..doppler.spectrum import channel_spectra, doppler_spectra, mean_and_spread, split_off_line
from ..intervals import Blocks
from ..sounding import FEWEST_CYCLES, Link, SoundingFigures
from .still_taps import still_taps

_SHAPES = ("jakes", "flat", "rounded", "gaussian")
_WORST_SHAPE = 0.1  # largest gap between cumulative spectra
_STATIC_K_DB = 25.0  # Scatter this far down is within the errors of tracking.
_PURE_LINE_SHARE = 0.99  # So is a hundredth beside a clear line.
_PURE_LINE_K_DB = 10  # A line is clear from this K on.
_LEAST_LINE_SHARE = 0.25  # Moments alone find a direct ray in any short Rayleigh record.
_LEAST_K_DB = -3  # A line alone finds one in any slow fading.
# Beside a line this strong its leakage hides the scatter, and the moments tell K better.
_DOMINANT_LINE_SHARE = 0.9
_LEAST_LINE_SHIFT = 0.05  # A line's shift of fewer bins is chance.
_LEAST_SPECTRUM_SHIFT = 0.15  # So is a spectrum's shift of fewer spreads.
_TABLE_ROWS = 16  # Each row of a table has two bins or more.
_TABLE_TAIL = 0.002  # The table spans the band with 99.6% of the power.
_SLIDING_CHIPS = 0.8  # Pulses this near may hand a path on.
_STEADIER = 0.2  # They do if their sum varies this much less than they.
_CYCLES_TO_FIT = 30  # a path's mean power then scatters by 0.6 dB
_PHASE_SNAPSHOTS = 8  # the first few give a static path's phase, before it can turn


def _short(value: float, digits: int = 4) -> float:
    return float(f"{value:.{digits}g}") + 0.0


def _spectrum_keys(frequencies: Array, power: Array) -> dict[str, Any]:
    """Returns a named shape of the same mean and RMS width if one fits, else a table."""
    shift_hz, spread_hz = mean_and_spread(frequencies, power)
    cumulative = (np.cumsum(power) - power / 2) / power.sum()
    candidates = []
    for name in _SHAPES:
        ratios, weights = spectra.lines_of(spectra.shape_of(Path(spectrum=name)))
        max_hz, order = spread_hz / np.sqrt(np.sum(weights * ratios**2)), np.argsort(ratios)
        theory = np.interp(
            frequencies, shift_hz + max_hz * ratios[order], np.cumsum(weights[order])
        )
        # The largest gap would count too much against the sharp edges of Jakes.
        gaps = np.abs(theory - cumulative)
        candidates.append((float(gaps.sum()), float(gaps.max()), name, max_hz))
    _, error, name, max_hz = min(candidates)
    band = np.flatnonzero((cumulative > _TABLE_TAIL) & (cumulative < 1 - _TABLE_TAIL))
    if error < _WORST_SHAPE or len(band) < 2 * _TABLE_ROWS:
        shift = _short(shift_hz, 3) if abs(shift_hz) > _LEAST_SPECTRUM_SHIFT * spread_hz else 0.0
        return {"spectrum": name, "max_doppler_hz": _short(max_hz, 3), "doppler_shift_hz": shift}
    groups = np.array_split(band, _TABLE_ROWS)
    top = max(power[group].mean() for group in groups)
    rows = [
        [_short(frequencies[group].mean()), round(power[group].mean() / top, 3)] for group in groups
    ]
    edges = [[_short(frequencies[band[end]]), rows[end][1]] for end in (0, -1)]
    return {"spectrum": "table", "table_hz": [edges[0], *rows, edges[1]]}


def _static_keys(phase_deg: float, shift_hz: float, bin_hz: float) -> dict[str, Any]:
    is_resolved = abs(shift_hz) > _LEAST_LINE_SHIFT * bin_hz
    shift_hz = _short(shift_hz, 3) if is_resolved else 0.0
    return {
        "spectrum": "static",
        "phase_deg": round(phase_deg, 1) + 0.0,
        "doppler_shift_hz": shift_hz,
    }


def _fading_keys(motion: PathMotion, index: int) -> dict[str, Any]:
    first = motion.gains[:_PHASE_SNAPSHOTS]
    phase_deg = float(
        np.angle(np.vdot(first[:, motion.powers.argmax()], first[:, index]), deg=True)
    )
    if motion.spectra is None or not motion.spectra.power[:, index].any():
        return _static_keys(phase_deg, 0, 0)
    frequencies, power = motion.spectra.frequencies_hz, motion.spectra.power[:, index]
    bin_hz = frequencies[1] - frequencies[0]
    if motion.common_turn is not None and motion.are_still[index]:
        return _static_keys(phase_deg, -motion.offset_hz, bin_hz)
    line_hz, rest = split_off_line(frequencies, power)
    fading = motion.fading(index)
    gain, noise = fading.steadied(motion.gains[:, index], motion.noises[index])
    by_moments = k_factor("K factor", squared(gain), noise, Blocks.of(len(gain), fading.cycles))
    k_db = by_moments.number
    line_share = 1 - rest.sum() / power.sum()
    if k_db > _STATIC_K_DB or (line_share > _PURE_LINE_SHARE and k_db > _PURE_LINE_K_DB):
        return _static_keys(phase_deg, line_hz, bin_hz)
    # A short run could rule no Rayleigh fading out, and so would lose every direct ray.
    is_long = (fading.cycles or 0) >= _CYCLES_TO_FIT
    is_rayleigh = may_be_rayleigh(by_moments) if is_long else k_db < _LEAST_K_DB
    if line_share < _LEAST_LINE_SHARE or is_rayleigh:
        return _spectrum_keys(frequencies, power)
    if line_share > _PURE_LINE_SHARE:
        # The scatter lies within the line's own width, and all of the spread is its doing.
        max_hz = mean_and_spread(frequencies, power)[1] * np.sqrt(2 * (1 + from_db(k_db)))
        return {
            "max_doppler_hz": _short(max_hz, 3),
            "doppler_shift_hz": _short(line_hz, 3),
            "k_factor_db": round(k_db, 1),
            "los_doppler_hz": 0.0,
        }
    keys = _spectrum_keys(frequencies, rest)
    ratio = from_db(k_db) if line_share > _DOMINANT_LINE_SHARE else line_share / (1 - line_share)
    los_hz = _short(line_hz - keys.get("doppler_shift_hz", 0), 3)
    return {**keys, "k_factor_db": round(float(to_db(ratio)), 1), "los_doppler_hz": los_hz}


class FittedPath(NamedTuple):
    lag: float
    power: float
    keys: dict[str, Any]


def _moving_parts(link: Link, steady: Array) -> list[FittedPath]:
    """Returns what changes at each listed path of a room.

    `steady` takes the room's own turning out.
    """
    motion, profile = link.motion, link.profile
    gains = motion.gains * steady
    spectra = doppler_spectra(gains - gains.mean(axis=0), link.history.runs, link.history.step_s)
    if not (spectra := spectra and channel_spectra(spectra)):
        return []
    moving = (squared(gains - gains.mean(axis=0)).mean(axis=0) - motion.noises) / (
        motion.powers + 1e-300
    )
    parts = []
    for index, power in enumerate(profile.path_powers * moving):
        if power > profile.threshold and moving[index] > from_db(-_STATIC_K_DB):
            keys = _spectrum_keys(spectra.frequencies_hz, spectra.power[:, index])
            parts.append(FittedPath(profile.path_lags[index], power, keys))
    return parts


def _room_paths(link: Link, dense_lags: Array) -> list[FittedPath]:
    motion = link.motion
    strongest, shift_hz, bin_hz = int(motion.powers.argmax()), 0.0, 0.0
    if motion.spectra and not motion.tracked:
        frequencies = motion.spectra.frequencies_hz
        shift_hz = split_off_line(frequencies, motion.spectra.power[:, strongest])[0]
        bin_hz = frequencies[1] - frequencies[0]
    still = [
        FittedPath(
            lag, abs(gain) ** 2, _static_keys(float(np.angle(gain, deg=True)), shift_hz, bin_hz)
        )
        for lag, gain in zip(*still_taps(link, dense_lags), strict=True)
    ]
    moving = _moving_parts(link, np.exp(-1j * np.angle(motion.gains[:, [strongest]])))
    return sorted(still + moving, key=lambda path: path.lag)


def _without_slides(link: Link) -> tuple[Array, Array]:
    """Returns the lags and powers of the paths.

    A path that slides in delay is measured as pulses that hand it on, and those are joined again:
    fitted apart, they would fade against each other.
    """
    profile, gains = link.profile, link.motion.gains.astype(complex)
    apart = np.diff(profile.path_lags) > _SLIDING_CHIPS * resolution_samples(link.probe)
    joined = []
    for group in np.split(np.arange(len(profile.path_lags)), np.flatnonzero(apart) + 1):
        lags, powers = profile.path_lags[group], profile.path_powers[group]
        parts, whole = squared(gains[:, group]), squared(gains[:, group].sum(axis=1))
        unsteady = np.average(
            parts.var(axis=0) / (parts.mean(axis=0) ** 2 + 1e-300), weights=powers
        )
        if whole.var() < _STEADIER * unsteady * whole.mean() ** 2:
            scale = whole.mean() / parts.mean(axis=0).sum()
            joined.append((np.average(lags, weights=powers), scale * powers.sum()))
        else:
            joined += zip(lags, powers, strict=True)
    all_lags, all_powers = np.transpose(joined)
    return all_lags, all_powers


def fitted_paths(link: Link) -> list[FittedPath]:
    profile, motion = link.profile, link.motion
    if profile.dense_lags is not None and (motion.spectra is None or not motion.fades):
        return _room_paths(link, profile.dense_lags)
    lags, powers = _without_slides(link)
    if len(lags) < len(profile.path_lags):
        motion = PathMotion.of(link.history, link.pulse_spectrum, lags, profile.floor, link.tracked)
    return [
        FittedPath(lag, power, _fading_keys(motion, index))
        for index, (lag, power) in enumerate(zip(lags, powers, strict=True))
    ]


def path_keys(paths: list[FittedPath], zero_lag: float, rate_hz: float) -> list[dict[str, Any]]:
    strongest = max(path.power for path in paths)
    return [
        {
            "delay_s": _short((path.lag - zero_lag) / rate_hz, 6),
            "power_db": round(float(to_db(path.power / strongest)), 2) + 0.0,
            **path.keys,
        }
        for path in paths
    ]


def fit_warnings(sounding: SoundingFigures) -> list[Notice]:
    motion = sounding.main.motion
    if motion.spectra is None:
        return [Notice("too_short_to_fade")]
    if motion.cycles is not None and motion.cycles < _CYCLES_TO_FIT:
        about = f"about {motion.cycles:.0f}" if motion.cycles >= FEWEST_CYCLES else "too few"
        return [Notice("few_cycles_to_fit", about=about, cycles_to_fit=_CYCLES_TO_FIT)]
    return []


def carrier_keys(carrier_hz: float | None) -> dict[str, Any]:
    return {"carrier_hz": carrier_hz if carrier_hz and carrier_hz >= LOWEST_CARRIER_HZ else None}


def _correlation(figure: Figure | None) -> float:
    return round(figure.value, 2) if figure and figure.value else 0.0


def coupling_keys(sounding: SoundingFigures) -> dict[str, Any]:
    setup = sounding.setup
    if (coupling := sounding.coupling_db) is None:
        return {}
    coupling_db = round(min(coupling.number, 20), 1)
    polarization = {
        "cross_coupling_db": coupling_db,
        "direct_coupling_db": coupling_db,
        "branch_correlation": _correlation(
            sounding.branch_correlation if setup.receivers > 1 else None
        ),
        "transmit_correlation": _correlation(sounding.transmit_correlation),
        "tx_slants_deg": [0, 90][: setup.transmitters],
        "rx_slants_deg": [0, 90][: setup.receivers],
    }
    return {"polarization": polarization}


def fit_scenario(sounding: SoundingFigures, carrier_hz: float | None) -> Scenario:
    paths = fitted_paths(sounding.main)
    keys = {"paths": path_keys(paths, paths[0].lag, sounding.setup.sample_rate_hz)}
    return Scenario.from_dict(carrier_keys(carrier_hz) | keys | coupling_keys(sounding))
