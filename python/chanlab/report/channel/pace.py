"""How fast a channel changes and how long its plans last, which set the spans of its plots."""

from collections.abc import Iterator, Sequence

import numpy as np

from ... import _native
from ...base.arrays import Array
from ...emulator.compile.path import direct_doppler_hz
from ...scenario import spectra
from ...scenario.path import Path
from ...scenario.placed_path import PlacedPath
from ...scenario.remarks import lasts_s
from ...scenario.schema import Scenario, files_played
from ...scenario.settings import Setting
from ...sounder.store.sounding_folder import StoredSounding

SHOWN_CYCLES = 20  # A trace of this many Doppler cycles has some thirty fades, each still plain.
_RESHAPED_ENVELOPES = ("nakagami", "weibull", "lognormal", "suzuki")
_RESHAPED_WIDENING = 2  # Beyond this, a reshaped spectrum is some 25 dB down.
_EDGE_OVER_MOMENT = 2  # The engine knows a spectrum's fourth moment, which lies inside its edge.
_EVENTS_SHOWN = 5  # Something that comes again and again is shown this many times.
_AFTER_LAST_EVENT = 1.25


def has_no_closed_form(path: Path) -> bool:
    """Tells whether its spectrum is wider than the shape that it names."""
    return path.envelope in _RESHAPED_ENVELOPES or bool(path.phase_step_deg)


def described_reach_hz(placed: PlacedPath, scenario_doppler_hz: float) -> float:
    """Returns the size of the largest shift in the spectrum that a path's keys describe."""
    path = placed.keys
    doppler_hz = spectra.max_doppler_hz_of(path, scenario_doppler_hz)
    reach_hz = abs(direct_doppler_hz(path, scenario_doppler_hz))
    if path.train:
        reach_hz += doppler_hz
    if placed.direct_share < 1:
        edge = 1 if placed.waves else np.abs(spectra.lines_of(spectra.shape_of(path)).ratios).max()
        reach_hz = max(reach_hz, abs(path.doppler_shift_hz) + float(edge) * doppler_hz)
    return reach_hz


def reaches_hz(
    scenario: Scenario, settings: Sequence[Setting], spec: _native.ChannelSpec, rate_hz: float
) -> Array:
    """Returns the highest frequency in each of the engine's paths, apart from a track's shift."""
    if files_played(scenario):
        moments = np.array([path.highest_frequency for path in spec.lines[0].paths])
        return np.full(len(moments), _EDGE_OVER_MOMENT * rate_hz * moments.max())
    found = []
    for setting, line in zip(settings, spec.lines, strict=True):
        for placed, compiled in zip(setting.paths, line.paths, strict=True):
            described_hz = described_reach_hz(placed, setting.max_doppler_hz or 0)
            if placed.keys.envelope in _RESHAPED_ENVELOPES:
                found.append(_RESHAPED_WIDENING * described_hz)
            elif placed.keys.delay_swing or placed.keys.extra_delay_s:
                found.append(described_hz)  # The engine counts the slide too, which turns no gain.
            else:  # The engine also knows of shadowing, of antennas that turn, and the like.
                found.append(max(described_hz, compiled.highest_frequency * rate_hz))
    return np.array(found)


def _path_plans_s(placed: PlacedPath) -> Iterator[float]:
    path = placed.keys
    if path.delay_swing:
        yield path.delay_swing.period_s
    if path.extra_delay_s:
        yield path.extra_delay_s[-1][0]
    if path.train:
        yield 2 * path.train.ds_m / path.train.speed_m_s
    if path.birth_s is not None or path.death_s is not None:
        yield _AFTER_LAST_EVENT * (max(path.birth_s or 0, path.death_s or 0) + path.ramp_s)


def _played_s(scenario: Scenario) -> float:
    if scenario.imported:
        return scenario.imported.snapshots().last_s
    if scenario.replay is None:
        return 0.0
    stored = StoredSounding(scenario.replay.sounding)
    whole_s = stored.whole_responses * stored.setup.period_s * stored.setup.averages
    return min(whole_s, scenario.replay.duration_s or whole_s)


def planned_s(scenario: Scenario, settings: Sequence[Setting]) -> float:
    """Returns the time in which all that the scenario plans has happened once, or 0."""
    plans_s = [lasts_s(scenario) or 0.0, _played_s(scenario)]
    if scenario.timeline:
        plans_s.append(sum(setting.duration_s for setting in settings))
    if scenario.walk:
        plans_s.append(sum(setting.duration_s for setting in settings[:_EVENTS_SHOWN]))
    if isinstance(scenario.distance_m, tuple):
        plans_s.append(scenario.distance_m[-1][0])
    if scenario.bursts:
        plans_s.append(_EVENTS_SHOWN * (scenario.bursts.mean_on_s + scenario.bursts.mean_off_s))
    if settings[0].hops:
        plans_s.append(_hops_s(settings[0]))
    plans_s += [each for placed in settings[0].paths for each in _path_plans_s(placed)]
    return max(plans_s)


def _hops_s(setting: Setting) -> float:
    """Returns the time in which the paths make their first few hops."""
    falls_s = [
        gate.times_s[1:][(np.diff(gate.values) < 0) & (gate.values[1:] == 0)]
        for placed in setting.paths
        if (gate := placed.gate)
    ]
    first_s = np.unique(np.concatenate([np.zeros(1), *falls_s]))[: 2 * _EVENTS_SHOWN + 1]
    return float(first_s[-1])
