"""The Doppler spectra that a scenario's keys describe, as power in even bins of shift."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ...base.arrays import Array, squared
from ...emulator.compile.path import direct_doppler_hz
from ...scenario import spectra
from ...scenario.placed_path import PlacedPath
from ...scenario.settings import Setting


class Spectrum(NamedTuple):
    name: str
    powers: Array  # The scatter has these, one in each bin.
    lines: dict[float, float]  # The rays that do not fade have these powers, by their shifts in Hz.


def _binned(shifts_hz: Array, powers: Array, edges_hz: Array) -> Array:
    """The lines stand for a density, so each is shared with the bin that it borders on."""
    places, which = np.unique(np.round(shifts_hz / np.ptp(edges_hz), 12), return_inverse=True)
    joined = np.bincount(which, powers)
    below = np.cumsum(joined) - joined / 2
    return np.diff(np.interp(edges_hz / np.ptp(edges_hz), places, below, 0, joined.sum()))


def _spectrum_of(
    name: str, paths: Iterable[PlacedPath], scenario_doppler_hz: float, edges_hz: Array
) -> Spectrum:
    powers, lines = np.zeros(len(edges_hz) - 1), defaultdict[float, float](float)
    shaped = defaultdict[tuple[spectra.Shape, float, float], float](float)
    for placed in paths:
        path, direct = placed.keys, placed.power * placed.direct_share
        doppler_hz = spectra.max_doppler_hz_of(path, scenario_doppler_hz)
        direct_hz, scatter = direct_doppler_hz(path, scenario_doppler_hz), placed.power - direct
        if path.train and doppler_hz:  # Its shift sweeps, so a bin has the share of time in it.
            times_s, _, shifts_hz, period_s = path.train.phase_cycles(doppler_hz)
            shares = np.gradient(times_s) / period_s
            powers += direct * _binned(direct_hz + np.asarray(shifts_hz), shares, edges_hz)
        elif direct:
            lines[direct_hz] += direct
        if not scatter:
            continue
        if not doppler_hz:
            lines[path.doppler_shift_hz] += scatter
        elif placed.waves:
            shares = squared(placed.waves.weights).sum(axis=0)
            shifts_hz = placed.waves.doppler_ratios * doppler_hz
            powers += scatter * np.histogram(shifts_hz, edges_hz, weights=shares / shares.sum())[0]
        else:
            shaped[spectra.shape_of(path), doppler_hz, path.doppler_shift_hz] += scatter
    for (shape, doppler_hz, shift_hz), power in shaped.items():
        ratios, shares = spectra.lines_of(shape)
        powers += power * _binned(shift_hz + ratios * doppler_hz, shares, edges_hz)
    return Spectrum(name, powers, dict(lines))


def whole_spectrum(name: str, setting: Setting, edges_hz: Array) -> Spectrum:
    paths = setting.paths
    if setting.hops:  # Only some are there at a time.
        share = setting.total_power / sum(path.power for path in paths)
        paths = tuple(replace(path, power=share * path.power) for path in paths)
    return _spectrum_of(name, paths, setting.max_doppler_hz or 0, edges_hz)


def _numbered(numbers: list[int]) -> str:
    """Returns `path 2`, or `paths 1, 3–5`."""
    runs = np.split(np.array(numbers), 1 + np.flatnonzero(np.diff(numbers) > 1))
    listed = ", ".join(f"{run[0]}–{run[-1]}" if len(run) > 1 else f"{run[0]}" for run in runs)
    return f"paths {listed}" if len(numbers) > 1 else f"path {listed}"


def spectra_by_kind(setting: Setting, edges_hz: Array, most: int) -> list[Spectrum]:
    """Paths with one spectrum share a curve. If there are over `most` kinds, all paths do."""
    doppler_hz, kinds = setting.max_doppler_hz or 0, defaultdict(list)
    for number, placed in enumerate(setting.paths, 1):
        path = placed.keys
        name = "plane waves" if placed.waves else path.spectrum
        name = "train" if path.train else name
        width_hz = spectra.max_doppler_hz_of(path, doppler_hz)
        kinds[name, spectra.shape_of(path), width_hz, path.doppler_shift_hz].append(number)
    if len(kinds) > most or setting.hops:
        return [whole_spectrum("all paths", setting, edges_hz)]
    return [
        _spectrum_of(
            f"{_numbered(numbers)}: {name}",
            (setting.paths[number - 1] for number in numbers),
            doppler_hz,
            edges_hz,
        )
        for (name, *_), numbers in kinds.items()
    ]
