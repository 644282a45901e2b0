"""Turns a scenario into the plain numbers that the engine takes."""

import functools
import secrets

import numpy as np

from .. import _native
from ..models import limits, shaping
from ..models.arrays import from_db
from ..models.errors import InputError, shown
from ..models.path import Path
from ..models.records import integer
from ..models.scenario import Scenario, max_doppler_of, paths_of


def choose_seed(seed: int | None) -> int:
    return secrets.randbits(32) if seed is None else integer(0, 2**64 - 1)(seed, "seed")


@functools.cache
def _jakes_filter() -> _native.ShapingFilter:
    angles = (np.arange(4096) + 0.5) * np.pi / 4096
    return _native.ShapingFilter(shaping.doppler_filter(np.cos(angles), np.ones(len(angles))))


def _path_spec(
    path: Path, index: int, power: float, doppler_hz: float, rate_hz: float
) -> _native.PathSpec:
    spec = _native.PathSpec()
    spec.delay = path.delay_s * rate_hz
    k_factor = 0 if path.k_factor_db is None else from_db(path.k_factor_db)
    scattered = 0 if path.spectrum == "static" else 1 / (1 + k_factor)
    direct_hz = path.doppler_shift_hz + (path.los_doppler_hz or 0)
    limits.check_doppler(f"the Doppler shift of paths[{index}]", direct_hz, rate_hz)
    spec.direct = np.sqrt(power * (1 - scattered)) * np.exp(1j * np.radians(path.phase_deg))
    spec.direct_frequency = direct_hz / rate_hz
    spec.highest_frequency = max(abs(direct_hz), doppler_hz if scattered else 0) / rate_hz
    spec.scatter_amplitude = np.sqrt(power * scattered)
    steps = shaping.STEPS_PER_CYCLE * doppler_hz / rate_hz
    spec.scatter = _native.ProcessSpec(_jakes_filter(), steps, index)
    return spec


def channel_spec(scenario: Scenario, sample_rate_hz: float, seed: int) -> _native.ChannelSpec:
    if not isinstance(scenario, Scenario):
        raise InputError(
            f"scenario is {shown(scenario)}; make one with Scenario.from_profile or Scenario.load"
        )
    rate_hz = limits.read_rate(sample_rate_hz, "sample_rate_hz")
    paths, doppler_hz = paths_of(scenario), max_doppler_of(scenario)
    limits.check_doppler("max_doppler_hz", doppler_hz, rate_hz)
    limits.check_longest_delay(max(path.delay_s for path in paths), rate_hz)
    powers = from_db(np.array([path.power_db for path in paths]))
    if scenario.normalize:
        powers /= powers.sum()

    spec = _native.ChannelSpec()
    spec.seed = seed
    spec.paths = [
        _path_spec(path, index, powers[index], doppler_hz, rate_hz)
        for index, path in enumerate(paths)
    ]
    if scenario.noise:
        signal_power = (scenario.noise.signal_power or 1) * powers.sum()
        spec.noise_amplitude = np.sqrt(signal_power / from_db(scenario.noise.snr_db))
    return spec
