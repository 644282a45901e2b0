"""The whole channel, in samples."""

import dataclasses
import secrets

import numpy as np

from ... import _native
from ...base.arrays import from_db, to_db
from ...base.errors import refusal
from ...base.quantities import read_rate, read_seed
from ...propagation.budget import noise_floor_dbm
from ...scenario.mean_gain import mean_gain
from ...scenario.motion import Range
from ...scenario.remarks import lasts_s
from ...scenario.schema import Noise, Scenario, checked_scenario, first_distance_m
from ...scenario.settings import Setting, settings_of
from . import limits
from .bypass import set_bypass
from .distance import set_distance, set_track, without_own_ray_angles
from .faults import SignalLevels, set_faults
from .imported import set_imported
from .interference.interferers import interferer_specs
from .level import level_spec
from .parts import curve_spec
from .reckoning import check_fits, check_setting, reckon
from .replay import replayed_paths
from .timeline import Timeline

_LIVE_FADE_S = 0.005  # A change that takes this long makes no click.
_LEAST_LIVE_FADE_SAMPLES = 256  # At a low rate it would be too few samples.


def choose_seed(seed: int | None) -> int:
    return secrets.randbits(32) if seed is None else read_seed(seed, "seed")


def _sent_power(scenario: Scenario) -> float:
    """The engine itself scales every level to a keyed power."""
    return scenario.signal_power if isinstance(scenario.signal_power, float) else 1.0


def _received_power(scenario: Scenario, setting: Setting) -> float:
    """Returns the mean power at the strongest output, without shadowing or path loss."""
    if setting.link_powers is not None:
        return _sent_power(scenario) * float(setting.link_powers.sum(axis=1).max())
    per_output = float(scenario.inputs)
    if keys := setting.polarization:
        sent, taken = np.radians(keys.tx_slants_deg), np.radians(keys.rx_slants_deg)[:, None]
        co_polar = (np.cos(sent) * np.cos(taken)) ** 2 + (np.sin(sent) * np.sin(taken)) ** 2
        scattered = co_polar + (1 - co_polar) * from_db(keys.cross_coupling_db)
        direct = sum(path.power * path.direct_share for path in setting.paths)
        share = direct / sum(path.power for path in setting.paths)
        links = share * np.cos(sent - taken) ** 2 + (1 - share) * scattered
        # Crossed antennas would otherwise get no noise at all.
        per_output *= max(float(links.mean(axis=1).max()), 0.5)
    return _sent_power(scenario) * setting.total_power * per_output


def _snr_db(scenario: Scenario, noise: Noise, rate_hz: float) -> float:
    """Returns the SNR over the whole sample rate. A budget's is that at the first distance."""
    if noise.budget is None:
        return (noise.snr_db or 0.0) + float(to_db((noise.bandwidth_hz or rate_hz) / rate_hz))
    loss, start_m = scenario.path_loss, first_distance_m(scenario) or 0
    loss_db = loss.loss_db(start_m, scenario.carrier_hz) if loss else np.zeros(())
    received_dbm = noise.budget.received_dbm(loss_db)
    return float(received_dbm - noise_floor_dbm(rate_hz, noise.budget.noise_figure_db))


def _noise_amplitudes(
    scenario: Scenario, settings: list[Setting], start_gain: float, rate_hz: float
) -> list[float]:
    """The scenario's noise takes no notice of a stage's gain, so a weaker stage has less SNR."""

    def amplitude(noise: Noise | None, setting: Setting) -> float:
        if noise is None:
            return 0.0
        received = _received_power(scenario, setting)
        if noise.budget and setting.link_powers is not None:
            # A budget's noise is thermal, so it follows neither a panel's gain nor a file's loss.
            plain = setting.total_power / setting.budget_gain
            received = _sent_power(scenario) * scenario.inputs * plain
        return float(start_gain * np.sqrt(received / from_db(_snr_db(scenario, noise, rate_hz))))

    shared = amplitude(scenario.noise, settings[0]) / settings[0].own_gain ** 0.5
    return [amplitude(each.own_noise, each) if each.own_noise else shared for each in settings]


def ray_count(spec: _native.ChannelSpec) -> int:
    return sum(len(line.paths) * len(line.direct_pattern) for line in spec.lines)


def fade_samples(rate_hz: float) -> int:
    """Returns how long a change takes while running."""
    return max(_LEAST_LIVE_FADE_SAMPLES, round(_LIVE_FADE_S * rate_hz))


def channel_spec(
    scenario: Scenario, sample_rate_hz: float, seed: int, is_bypassed: bool = False
) -> _native.ChannelSpec:
    checked_scenario(scenario)
    rate_hz = read_rate(sample_rate_hz, "sample_rate_hz")
    check_fits([reckon(scenario, rate_hz, seed)])
    return _compiled(scenario, rate_hz, seed, None, is_bypassed)


def reckoned_spec(
    scenario: Scenario,
    rate_hz: float,
    seed: int,
    course: Range | None = None,
    is_bypassed: bool = False,
) -> _native.ChannelSpec:
    """Compiles a network's link that `reckon` has passed.

    `course` is the distance between its two nodes, if they have positions.
    """
    if scenario.interference:
        raise refusal("interference_in_link")
    return _compiled(scenario, rate_hz, seed, course, is_bypassed)


def _compiled(
    scenario: Scenario, rate_hz: float, seed: int, course: Range | None, is_bypassed: bool
) -> _native.ChannelSpec:
    settings = settings_of(scenario, seed)
    if course:
        settings = [without_own_ray_angles(each) for each in settings]
    limits.check_size(sum(len(each.paths) * len(each.rays.direct_pattern) for each in settings))
    for setting in settings:
        check_setting(setting, rate_hz)
    timeline = Timeline(settings, scenario.loop or scenario.walk is not None, rate_hz)

    spec = _native.ChannelSpec()
    spec.inputs, spec.outputs, spec.seed = scenario.inputs, scenario.outputs, seed
    lines = timeline.lines()
    if scenario.replay:
        ports, gain = (scenario.inputs, scenario.outputs), settings[0].total_power
        paths, power = replayed_paths(scenario.replay, ports, gain, scenario.normalize, rate_hz)
        for path in paths:
            path.highest_frequency += lines[0].paths[0].highest_frequency
        lines[0].paths, lines[0].mixing = paths, []
        settings[0] = dataclasses.replace(settings[0], total_power=power)
    if scenario.imported:
        set_imported(lines[0], scenario, settings[0].total_power / scenario.imported.power, rate_hz)
    spec.lines = lines
    spec.fade_samples = fade_samples(rate_hz)
    spec.lasts = float(np.ceil((lasts_s(scenario) or 0) * rate_hz))
    spec.level = level_spec(scenario, rate_hz)
    start_gain = highest_gain = 1.0
    if curve := mean_gain(scenario):
        spec.gain, start_gain = curve_spec(curve, rate_hz), curve.values[0]
        highest_gain = curve.values.max()
    if any(noise := _noise_amplitudes(scenario, settings, start_gain, rate_hz)):
        spec.noise_amplitude = timeline.level_curve(noise)
    # Like the scenario's noise, its interference takes no notice of a stage's gain.
    carrier_power = start_gain**2 * _received_power(scenario, settings[0]) / settings[0].own_gain
    spec.interferers = interferer_specs(scenario, carrier_power, rate_hz)
    if scenario.radio:
        received = [_received_power(scenario, each) for each in settings]
        levels = SignalLevels(
            sent=_sent_power(scenario),
            received_at_start=start_gain**2 * received[0],
            strongest_with_noise=max(highest_gain**2 * np.array(received) + np.square(noise)),
            interference=sum(each.amplitude**2 for each in spec.interferers),
        )
        set_faults(spec, scenario.radio, levels, rate_hz)
    if is_bypassed:
        set_bypass(spec, timeline)
    if course:
        set_distance(spec, scenario, course, rate_hz)
    if scenario.track:
        set_track(spec, scenario, rate_hz)
    return spec
