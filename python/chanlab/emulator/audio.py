"""A scenario for real audio, which goes through the engine as its analytic signal."""

import math

from .. import _native
from ..base.arrays import from_db, to_db
from ..recordings.analytic import POWER_RATIO
from ..scenario.mean_gain import mean_gain
from ..scenario.schema import Scenario
from ..scenario.settings import Setting, settings_of
from .compile.channel import channel_spec
from .compile.interference.interferers import check_audio_band, peaks_of
from .compile.level import level_spec

SNR_BANDWIDTH_HZ = 3000.0
_PEAK_SIGMAS = 5  # A Gaussian value passes this once in two million samples.
_SHADOWING_SIGMAS = 2  # Shadowing passes this for a fortieth of the time.


def analytic_scenario(scenario: Scenario) -> Scenario:
    power = scenario.signal_power
    return (
        scenario.replace(signal_power=POWER_RATIO * power) if isinstance(power, float) else scenario
    )


def audio_spec(
    scenario: Scenario, rate_hz: float, seed: int, has_real_output: bool, is_bypassed: bool = False
) -> _native.ChannelSpec:
    spec = channel_spec(analytic_scenario(scenario), rate_hz, seed, is_bypassed)
    spec.level = level_spec(scenario, rate_hz, is_audio=True)
    if has_real_output:
        # The real part folds the noise at negative frequencies onto the signal, which doubles it.
        spec.noise_amplitude.values = [each / math.sqrt(2) for each in spec.noise_amplitude.values]
        spec.dc /= math.sqrt(2)
        # An interferer's ratio is of whole powers, which the real part halves alike.
        check_audio_band(scenario, rate_hz)
    return spec


def _gains(scenario: Scenario, setting: Setting) -> tuple[float, float]:
    """Returns the direct rays' amplitudes added up, and the scatter's RMS amplitude, in light
    shadow.
    """
    direct = sum(math.sqrt(path.power * path.direct_share) for path in setting.paths)
    scatter = math.sqrt(sum(path.power * (1 - path.direct_share) for path in setting.paths))
    if scenario.replay or scenario.imported:
        direct, scatter = 0, math.sqrt(setting.total_power)
    sigma_db = setting.shadowing.sigma_db if setting.shadowing else 0
    lift = math.sqrt(from_db(_SHADOWING_SIGMAS * sigma_db))
    return lift * direct, lift * scatter


def needed_headroom_db(
    scenario: Scenario, spec: _native.ChannelSpec, rate_hz: float, input_peak: float
) -> float:
    """Returns the headroom in whole dB, so that fades, noise and interference do not clip.

    The spec has a known power.
    """
    curve = mean_gain(scenario)
    peak = input_peak * (float(curve.values.max()) if curve else 1)
    interference = peaks_of(scenario, spec, rate_hz, _PEAK_SIGMAS)
    noise = math.hypot(max(spec.noise_amplitude.values, default=0), interference.gaussian)
    added = abs(spec.dc) + interference.bounded
    highest = 0.0
    for setting in settings_of(scenario, spec.seed):
        direct, scatter = _gains(scenario, setting)
        sigma = math.hypot(peak * scatter, noise) / math.sqrt(2)  # of I or Q
        highest = max(highest, peak * direct + added + _PEAK_SIGMAS * sigma)
    return float(max(0, math.ceil(to_db(highest**2) - 1e-6)))
