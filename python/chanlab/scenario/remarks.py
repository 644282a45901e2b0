"""What a user should be told about a scenario that is valid."""

import math
from dataclasses import dataclass

import numpy as np

from ..base.arrays import SPEED_OF_LIGHT_M_S, Array, to_db
from ..base.errors import errors_about
from ..base.notices import Notice
from ..base.results import Omitted
from ..propagation.path_loss import sigma_break_m
from ..rays.pace import doppler_frequency
from ..rays.taps import taps_of
from .idle_keys import idle_key_warnings
from .interference.keys import AS_KEYS, place_of
from .schema import Scenario, first_distance_m
from .settings import is_frozen
from .sources import profiles
from .track.keys import TrackFacts

_FEWEST_SNAPSHOTS_PER_CYCLE = 10  # the interpolator is then good to -70 dB, and with 7 to -55 dB
_NOTICED_SHARE = 0.1  # of an input, if it is still in flight at the end
_ROUNDING = 1 + 1e-9


def _breakpoint_warnings(scenario: Scenario) -> list[Notice]:
    if scenario.path_loss is None:
        return []
    if scenario.track:
        distances_m = scenario.track.course.distances_m
    else:
        distances_m = np.atleast_2d(scenario.distance_m or 0)[:, -1]
    return breakpoint_warnings(scenario, distances_m)


def breakpoint_warnings(scenario: Scenario, distances_m: Array) -> list[Notice]:
    """Warns of ends that move from one side of a TGn model's breakpoint to the other."""
    breaks_m = {sigma_break_m(scenario.path_loss) if scenario.path_loss else None}
    for part in (scenario, *(scenario.timeline or ())):
        if part.profile and (wifi := profiles.load(part.profile).wifi):
            breaks_m.add(wifi.breakpoint_m)
    return [
        Notice("breakpoint_passed", break_m=break_m)
        for break_m in sorted(filter(None, breaks_m))
        if distances_m.min() <= break_m < distances_m.max()
    ]


def coarse_warnings(snapshots_per_cycle: float, interval_s: float, whose: str) -> list[Notice]:
    if snapshots_per_cycle >= _FEWEST_SNAPSHOTS_PER_CYCLE:
        return []
    enough_s = interval_s * snapshots_per_cycle / _FEWEST_SNAPSHOTS_PER_CYCLE
    return [
        Notice(
            "sparse_snapshots",
            whose=whose,
            snapshots_per_cycle=snapshots_per_cycle,
            needed=_FEWEST_SNAPSHOTS_PER_CYCLE,
            enough_s=enough_s,
        )
    ]


def _scatterer_warnings(scenario: Scenario) -> list[Notice]:
    keys, distance_m = scenario.scatterers, first_distance_m(scenario)
    if not (keys and distance_m) or scenario.track:
        return []
    if math.isclose(keys.distance_m, distance_m, rel_tol=0.01):
        return []
    return [
        Notice("scatterer_distance_differs", distance_m=keys.distance_m, loss_distance_m=distance_m)
    ]


def _imported_warnings(scenario: Scenario, rate_hz: float) -> list[Notice]:
    if scenario.imported is None:
        return []
    file, snapshots = scenario.imported.file, scenario.imported.snapshots()
    taps, found = taps_of(snapshots, rate_hz), list(snapshots.warnings)
    if not snapshots.link_powers.any():
        found.append(Notice("import_without_paths", file=file))
    if cycles := doppler_frequency(taps):
        found += coarse_warnings(1 / cycles, snapshots.interval_s or 0, file)
    if scenario.track and taps.delays[0] < 0:
        found.append(Notice("import_late_on_track", file=file, samples=-taps.delays[0]))
    is_shadowed = scenario.shadowing or scenario.path_loss
    if (scenario.max_doppler_hz or scenario.speed_m_s) and not is_shadowed:
        found.append(Notice("import_ignores_doppler", file=file))
    return found


def _recording_warnings(scenario: Scenario) -> list[Notice]:
    found = []
    for index, keys in enumerate(scenario.interference or ()):
        with errors_about(place_of(index), AS_KEYS):
            warnings = keys.capture().warnings if keys.kind == "recording" else ()
        found += [each.about(place_of(index), AS_KEYS) for each in warnings]
    return found


def warnings_of(scenario: Scenario, rate_hz: float, moves_by_itself: bool = True) -> list[Notice]:
    found = scenario.track.warnings() if scenario.track else []
    found += _breakpoint_warnings(scenario) + _scatterer_warnings(scenario)
    found += _imported_warnings(scenario, rate_hz) + _recording_warnings(scenario)
    return found + idle_key_warnings(scenario, moves_by_itself)


def _file_lasts_s(scenario: Scenario) -> float | None:
    """Returns how long the file lasts.

    Its last snapshot gets one interval too. None for a file that repeats or never changes.
    """
    if scenario.imported is None or scenario.imported.loop:
        return None
    snapshots = scenario.imported.snapshots()
    return snapshots.last_s + (snapshots.interval_s or 0) if snapshots.last_s else None


def lasts_s(scenario: Scenario) -> float | None:
    """Returns the time until its track or its imported file ends, if either does."""
    ends_s = scenario.track.end_s if scenario.track else None, _file_lasts_s(scenario)
    return min(filter(None, ends_s), default=None)


def overrun_warnings(scenario: Scenario, run_s: float) -> list[Notice]:
    """Warns of a run that went on after the scenario had nothing more to play."""
    found = []
    if scenario.track and (end_s := scenario.track.end_s) and run_s > end_s * _ROUNDING:
        found.append(Notice("track_ends_early", end_s=end_s, run_s=run_s))
    keys, end_s = scenario.imported, _file_lasts_s(scenario)
    if keys and end_s and run_s > end_s * _ROUNDING:
        found.append(
            Notice("import_ends_early", file=keys.file, last_s=keys.snapshots().last_s, run_s=run_s)
        )
    return found


def in_flight_warnings(scenario: Scenario, run_s: float) -> list[Notice]:
    """Warns of a signal that is still on its way when an output ends with its input."""
    if scenario.track is None or not run_s:
        return []
    delay_s = (
        scenario.track.delayed_course.at(np.array([run_s])).distances_m[0] / SPEED_OF_LIGHT_M_S
    )
    if delay_s <= _NOTICED_SHARE * run_s:
        return []
    return [Notice("signal_in_flight", delay_s=delay_s, share=min(1, delay_s / run_s))]


def normalization_db(scenario: Scenario) -> float | None:
    """Returns the gain that `normalize` gave an imported file."""
    if scenario.imported is None:
        return None
    return 0 - float(to_db(scenario.imported.power)) if scenario.normalize else 0.0


@dataclass(frozen=True)
class ScenarioFacts:
    """The figures that were worked out for a scenario, as a command's result gives them."""

    track: Omitted[TrackFacts] = None
    normalization_db: Omitted[float] = None


def facts_of(scenario: Scenario) -> ScenarioFacts:
    track, carrier_hz = scenario.track, scenario.carrier_hz
    return ScenarioFacts(
        track=track.facts(carrier_hz) if track and carrier_hz else None,
        normalization_db=normalization_db(scenario) if scenario.imported else None,
    )


def scenario_warnings(scenario: Scenario, rate_hz: float) -> list[Notice]:
    frozen = [Notice("frozen_channel")] if is_frozen(scenario) else []
    return frozen + warnings_of(scenario, rate_hz)


def end_warnings(scenario: Scenario, run_s: float) -> list[Notice]:
    return overrun_warnings(scenario, run_s) + in_flight_warnings(scenario, run_s)
