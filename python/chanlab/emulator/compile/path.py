"""One path, in samples."""

import functools
from typing import NamedTuple

import numpy as np

from ... import _native
from ...scenario import spectra
from ...scenario.motion import Curve
from ...scenario.path import SUZUKI_CYCLES, Path
from ...scenario.placed_path import PlacedPath, PlaneWaves
from . import limits, shaping
from .envelopes import LOG_POWERS, NEPERS_PER_DB, reshaping_factors
from .knot_rates import Spectrum, Variation
from .parts import Stream, curve_spec, drift_spec, phase_walk_spec

# A reshaped gain turns sharply where the Rayleigh one passes near zero.
_RESHAPED_BANDWIDTH = 24


class _Doppler(NamedTuple):
    filter: _native.SharedSamples
    centre: float
    half_width: float
    lines: spectra.Lines


@functools.lru_cache(256)
def _doppler(shape: spectra.Shape) -> _Doppler:
    lines = spectra.lines_of(shape)
    lowest, highest = lines.ratios.min(), lines.ratios.max()
    centre, half_width = round((highest + lowest) / 2, 9), (highest - lowest) / 2
    taps = shaping.doppler_filter((lines.ratios - centre) / half_width, lines.powers)
    return _Doppler(_native.SharedSamples(taps), centre, half_width, lines)


@functools.lru_cache(64)
def _spectrum(shape: spectra.Shape, doppler: float, shift: float) -> Spectrum:
    ratios, powers = _doppler(shape).lines
    return Spectrum(shift + ratios * doppler, powers)


def _set_scatter(
    spec: _native.PathSpec, path: Path, doppler: float, shift: float, place: tuple[int, int]
) -> Variation:
    """Frequencies are per sample."""
    shaped = _doppler(shape := spectra.shape_of(path))
    steps = shaping.STEPS_PER_CYCLE * shaped.half_width * doppler
    spec.scatter = _native.ProcessSpec(shaped.filter, steps, 0, Stream.SCATTER.of(*place))
    spec.scatter_frequency = shift + shaped.centre * doppler
    own = [_spectrum(shape, doppler, shift)]

    if path.envelope == "suzuki":
        sigma = NEPERS_PER_DB * (path.sigma_db or 0)
        pace = doppler / (path.suzuki_cycles or SUZUKI_CYCLES)
        spec.log_amplitude, extra = drift_spec(sigma, pace, Stream.SUZUKI.of(*place), smooth=True)
        spec.scatter_amplitude *= np.exp(-(sigma**2))
        return Variation(own, extra)
    if parameter := path.nakagami_m or path.weibull_shape or path.sigma_db:
        factors = reshaping_factors(path.envelope, parameter)
        spec.envelope = _native.EnvelopeSpec(factors, LOG_POWERS[0], LOG_POWERS[1] - LOG_POWERS[0])
        return Variation(own, _RESHAPED_BANDWIDTH * doppler)
    return Variation(own, 0.0)


def _set_waves(
    spec: _native.PathSpec, waves: PlaneWaves, doppler: float, place: tuple[int, int]
) -> Variation:
    frequencies, weights = waves.doppler_ratios * doppler, _native.SharedSamples(waves.weights)
    spec.waves = _native.WavesSpec(frequencies, weights, Stream.SCATTER.of(*place))
    # Any wave may be the strongest on some link, so each counts in full.
    edges = frequencies.min(), frequencies.max()
    return Variation([Spectrum(np.array([edge]), np.ones(1)) for edge in edges], 0.0)


def _set_sliding_delay(spec: _native.PathSpec, path: Path, rate_hz: float) -> float:
    """Returns the Doppler that it causes at the edge of the band."""
    if path.delay_swing:
        curve = path.delay_swing.curve()
    elif path.extra_delay_s:
        curve = Curve(*np.array(path.extra_delay_s).T)
    else:
        return 0.0
    speed = float(np.abs(np.diff(curve.values) / np.diff(curve.times_s)).max(initial=0))
    limits.check_delay_speed(speed)
    # Rounding must not carry a delay that touches zero below it.
    spec.delay += 1e-6
    spec.extra_delay = curve_spec(curve, rate_hz, rate_hz)
    # A small swing can be quick though its speed is low.
    return 0.4 * speed + (1 / (curve.period_s * rate_hz) if curve.period_s else 0)


def direct_doppler_hz(path: Path, scenario_doppler_hz: float) -> float:
    doppler_hz = spectra.max_doppler_hz_of(path, scenario_doppler_hz)
    own_hz = path.los_doppler_hz or (path.los_doppler_ratio or 0) * doppler_hz
    return path.doppler_shift_hz + own_hz


def check_dopplers(path: Path, index: int, scenario_doppler_hz: float, rate_hz: float) -> None:
    for name, hz in (
        ("maximum Doppler", spectra.max_doppler_hz_of(path, scenario_doppler_hz)),
        ("Doppler shift", path.doppler_shift_hz),
        ("direct ray's Doppler", direct_doppler_hz(path, scenario_doppler_hz)),
    ):
        limits.check_doppler(f"the {name} of paths[{index}]", hz, rate_hz)


def path_spec(
    placed: PlacedPath, scenario_doppler_hz: float, rate_hz: float, place: tuple[int, int]
) -> tuple[_native.PathSpec, Variation]:
    """`place` holds the numbers of its stage and of the path."""
    path, share = placed.keys, placed.direct_share
    doppler_hz = spectra.max_doppler_hz_of(path, scenario_doppler_hz)
    direct_hz = direct_doppler_hz(path, scenario_doppler_hz)
    spec = _native.PathSpec()
    spec.delay = path.delay_s * rate_hz
    spec.direct = np.sqrt(placed.power * share) * np.exp(1j * np.radians(path.phase_deg))
    spec.direct_frequency = direct_hz / rate_hz
    parts = [Spectrum(np.array([direct_hz / rate_hz]), np.ones(1))] if share else []
    other = 0.0
    if share < 1:
        spec.scatter_amplitude = np.sqrt(placed.power * (1 - share))
        shift = path.doppler_shift_hz / rate_hz
        if placed.waves:
            scattered, other = _set_waves(spec, placed.waves, doppler_hz / rate_hz, place)
        else:
            scattered, other = _set_scatter(spec, path, doppler_hz / rate_hz, shift, place)
        if placed.mixing is not None:
            spec.set_mixing(_native.SharedSamples(placed.mixing))
        parts += scattered
    if path.train:
        spec.phase = curve_spec(path.train.phase_cycles(doppler_hz), rate_hz)
        other += doppler_hz / rate_hz
    if path.phase_step_deg:
        step, stream = np.radians(path.phase_step_deg), Stream.PHASE.of(*place)
        spec.phase_drift, extra = phase_walk_spec(step, doppler_hz / rate_hz, stream)
        other += extra
    if placed.scatter_gate:
        spec.scatter_gate = curve_spec(placed.scatter_gate, rate_hz)
    if placed.gate:
        spec.gate = curve_spec(placed.gate, rate_hz)
    other += _set_sliding_delay(spec, path, rate_hz)
    return spec, Variation(parts, other)
