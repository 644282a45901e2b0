"""Describes a sounded link as a scenario.

Each path's Doppler spectrum is split into a line and the rest. The line's share of the power and
the K factor from the moments together decide between a static, a Rice and a Rayleigh path. The
rest takes the named shape whose cumulative spectrum is nearest, at the same mean and RMS width.
"""

from typing import Any

import numpy as np

from ..base.arrays import Array, from_db, squared, to_db
from ..base.quantities import LOWEST_CARRIER_HZ
from ..scenario import spectra
from ..scenario.path import Path
from ..scenario.schema import Scenario
from .doppler import moments
from .envelope_laws import k_factor_db
from .sounding import Link, SoundingFigures

_SHAPES = ("jakes", "flat", "rounded", "gaussian")
_WORST_SHAPE = 0.1  # largest gap between cumulative spectra
_LINE_BINS = 3  # to each side, which holds the main lobe of a Hann window
# Scatter 25 dB down is within the errors of tracking. So is a hundredth beside a clear line.
_STATIC_K_DB, _PURE_LINE_SHARE, _PURE_LINE_K_DB = 25.0, 0.99, 10
# Moments alone find a weak direct ray in any short Rayleigh record, and a line alone finds one in
# any slow fading. So a Rice path needs both.
_LEAST_LINE_SHARE, _LEAST_K_DB = 0.25, -3
# Beside a line this strong its leakage hides the scatter, and the moments tell K better.
_DOMINANT_LINE_SHARE = 0.9
# Smaller shifts are left out as chance: of a line in bins, and of a spectrum in spreads.
_LEAST_LINE_SHIFT, _LEAST_SPECTRUM_SHIFT = 0.05, 0.15
# A table has 16 rows of two bins or more, over the band that holds 99.6% of the power.
_TABLE_ROWS, _TABLE_TAIL = 16, 0.002
_PHASE_SNAPSHOTS = 8  # the first few give a static path's phase, before it can turn


def _short(value: float, digits: int = 4) -> float:
    return float(f"{value:.{digits}g}") + 0.0


def _split_off_line(frequencies: Array, power: Array) -> tuple[float, Array]:
    """The frequency of the strongest line, and the spectrum with it smoothed away."""
    peak = int(power.argmax())
    inside = np.abs(np.arange(len(power)) - peak) <= _LINE_BINS
    rest = np.minimum(power, np.interp(frequencies, frequencies[~inside], power[~inside]))
    return float(np.average(frequencies[inside], weights=power[inside])), rest


def _spectrum_keys(frequencies: Array, power: Array) -> dict[str, Any]:
    """A named shape of the same mean and RMS width if one fits, else a table."""
    shift_hz, spread_hz, _ = moments(frequencies, power)
    cumulative = (np.cumsum(power) - power / 2) / power.sum()
    candidates = []
    for name in _SHAPES:
        ratios, weights = spectra.lines_of(spectra.shape_of(Path(spectrum=name)))
        max_hz, order = spread_hz / np.sqrt(np.sum(weights * ratios**2)), np.argsort(ratios)
        theory = np.interp(
            frequencies, shift_hz + max_hz * ratios[order], np.cumsum(weights[order])
        )
        candidates.append((float(np.abs(theory - cumulative).max()), name, max_hz))
    error, name, max_hz = min(candidates)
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


def _fading_keys(link: Link, index: int) -> dict[str, Any]:
    gains = link.path_gains
    first = gains[:_PHASE_SNAPSHOTS]
    phase = np.angle(
        np.vdot(first[:, link.profile.path_powers.argmax()], first[:, index]), deg=True
    )
    static = {"spectrum": "static", "phase_deg": round(float(phase))}
    if link.path_spectra is None or not link.path_spectra.power[:, index].any():
        return static
    frequencies, power = link.path_spectra.frequencies_hz, link.path_spectra.power[:, index]
    line_hz, rest = _split_off_line(frequencies, power)
    k_db = k_factor_db(squared(gains[:, index]), link.history_noise)
    line_share = 1 - rest.sum() / power.sum()
    if k_db > _STATIC_K_DB or (line_share > _PURE_LINE_SHARE and k_db > _PURE_LINE_K_DB):
        resolved = abs(line_hz) > _LEAST_LINE_SHIFT * (frequencies[1] - frequencies[0])
        return {**static, "doppler_shift_hz": _short(line_hz, 3) * resolved}
    if line_share < _LEAST_LINE_SHARE or k_db < _LEAST_K_DB or not rest.any():
        return _spectrum_keys(frequencies, power)
    keys = _spectrum_keys(frequencies, rest)
    k_factor = from_db(k_db) if line_share > _DOMINANT_LINE_SHARE else line_share / (1 - line_share)
    los_hz = _short(line_hz - keys.get("doppler_shift_hz", 0), 3)
    return {**keys, "k_factor_db": round(float(to_db(k_factor)), 1), "los_doppler_hz": los_hz}


def fit_warnings(sounding: SoundingFigures) -> list[str]:
    if sounding.main.path_spectra is None:
        return ["the sounding is too short to show fading, so the paths are static"]
    return []


def fit_scenario(sounding: SoundingFigures, carrier_hz: float | None) -> Scenario:
    summary, setup = sounding.summary, sounding.setup
    keys: dict[str, Any] = {
        "carrier_hz": carrier_hz if carrier_hz and carrier_hz >= LOWEST_CARRIER_HZ else None,
        "paths": [
            {
                "delay_s": _short(path["delay_s"], 5),
                "power_db": round(path["power_db"], 2) + 0.0,
                **_fading_keys(sounding.main, index),
            }
            for index, path in enumerate(summary["paths"])
        ],
    }
    if "cross_coupling_db" in summary:
        coupling_db = round(min(summary["cross_coupling_db"], 20), 1)
        keys["polarization"] = {
            "cross_coupling_db": coupling_db,
            "direct_coupling_db": coupling_db,
            "branch_correlation": round(summary.get("branch_correlation", 0), 2),
            "tx_slants_deg": [0, 90][: setup.transmitters],
            "rx_slants_deg": [0, 90][: setup.receivers],
        }
    return Scenario.from_dict(keys)
