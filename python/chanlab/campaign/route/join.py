"""Joins a track to a timeline, and fits the path loss along it."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime, timezone

import numpy as np

from ...analysis.delay.delay_profile import LEAST_RANGE_DB
from ...analysis.timeline import StepRow
from ...base.arrays import Array
from ...base.errors import refusal
from ...base.notices import Notice
from ...propagation.path_loss_fit import PathLossFit, fit_path_loss
from ...tables.times import parse_time, unix_time
from .table_order import on_the_earth
from .tracks import Track
from .unheard import sounder_readings

_DAY_S = 86_400
_LONGEST_BRIDGE_S = 30  # A track is not bridged where it stops for longer.
_LONGEST_BRIDGE_STEPS = 10  # A slow logger may miss this many of its steps.
_LEAST_DISTANCE_RATIO = 2  # Over less, shadowing outweighs the change of distance.
_ONE_DISTANCE = 1.1  # Within this ratio there is nothing to fit.


@dataclass(frozen=True)
class Route:
    track: Track
    tx_position: Sequence[float] | None = None
    start_time: str | None = None  # of the sounding, in place of what it stores

    def __post_init__(self) -> None:
        names, position = list(self.track.columns), self.tx_position
        if self.start_time is not None and not parse_time(self.start_time):
            raise refusal("bad_start_time", start_time=self.start_time)
        if self.start_time is not None and self.track.clock == "elapsed":
            raise refusal("start_time_unused", path=self.track.path)
        if position is None:
            return
        if names == ["distance_m"]:
            raise refusal("tx_position_unused", path=self.track.path)
        if len(position) != len(names) or (names[0] == "latitude_deg" and abs(position[0]) > 90):
            raise refusal("bad_tx_position", position=list(position), names=" and ".join(names))

    @property
    def origin(self) -> Sequence[float] | None:
        """Where the transmitter is, if that is known."""
        is_flat = "x_m" in self.track.columns
        return self.tx_position or ([0.0] * len(self.track.columns) if is_flat else None)


def _start_on_track(route: Route, stored_start: str | None, warnings: list[Notice]) -> float:
    """Returns when the sounding's input began, by the track's clock."""
    track = route.track
    if track.clock == "elapsed":
        return 0.0
    start = parse_time(route.start_time or stored_start or "")
    if start is None:
        warnings.append(Notice("start_time_assumed"))
        return float(track.times_s[0])
    # A time that the user gives without a zone is on the track's own clock.
    if not track.has_zone and (start.tzinfo or not route.start_time):
        warnings.append(Notice("time_zone_assumed", path=track.path))
    if track.clock == "unix":
        return unix_time(start)
    first_s = float(track.times_s[0])
    return first_s + (unix_time(start) - first_s + _DAY_S / 2) % _DAY_S - _DAY_S / 2


def _places_at(track: Track, times_s: Array) -> dict[str, Array]:
    """Returns the places at these times, with NaN where the track does not tell."""
    steps_s = np.diff(track.times_s)
    leg = np.clip(np.searchsorted(track.times_s, times_s) - 1, 0, len(steps_s) - 1)
    is_bridged = steps_s[leg] <= max(_LONGEST_BRIDGE_S, _LONGEST_BRIDGE_STEPS * np.median(steps_s))
    is_known = is_bridged & (times_s >= track.times_s[0]) & (times_s <= track.times_s[-1])
    places = {}
    for name, values in track.columns.items():
        if name == "longitude_deg":
            between = np.interp(times_s, track.times_s, np.unwrap(values, period=360))
            between = (between + 180) % 360 - 180
        else:
            between = np.interp(times_s, track.times_s, values)
        places[name] = np.where(is_known, between, np.nan)
    return places


def _distances(route: Route, places: dict[str, Array]) -> dict[str, Array]:
    if (origin := route.origin) is None:
        return {}
    if "latitude_deg" in places:
        apart = on_the_earth(*places.values()) - on_the_earth(*np.array(origin))
    else:
        apart = np.transpose(list(places.values())) - origin
    return {"distance_m": np.linalg.norm(apart, axis=1)}


def _time_text(track: Track, time_s: float) -> str:
    if track.clock == "elapsed":
        return f"{time_s:g} s"
    time = datetime.fromtimestamp(time_s, timezone.utc)
    return time.strftime("%H:%M:%S" if track.clock == "day" else "%Y-%m-%dT%H:%M:%SZ")


def _coordinates_m(places: dict[str, Array]) -> Array | None:
    if "latitude_deg" in places:
        return on_the_earth(*places.values())
    return np.transpose(list(places.values())) if "x_m" in places else None


def _ends_unheard(rows: list[StepRow], track: Track, start_s: float) -> bool:
    """Tells whether the probe fades out at an end of the timeline, while the track goes on."""
    first, last, step_s = rows[0], rows[-1], rows[0].duration_s
    begins_late = first.time_s > 0 and track.times_s[0] < start_s + first.time_s - step_s
    ends_early = track.times_s[-1] > start_s + last.time_s + 2 * step_s
    ends = [row for row, is_cut in ((first, begins_late), (last, ends_early)) if is_cut]
    return any((row.dynamic_range_db or 0) < LEAST_RANGE_DB for row in ends)


def _path_loss(
    rows: list[StepRow], places_m: Array | None, warnings: list[Notice]
) -> PathLossFit | None:
    if "distance_m" not in rows[0].place:
        warnings.append(Notice("fit_needs_tx_position"))
        return None
    distances_m, gains_db, ranges_db = np.array(
        [(row.place["distance_m"], row.total_gain_db, row.dynamic_range_db) for row in rows], float
    ).T
    readings, of_unheard = sounder_readings(distances_m, -gains_db, ranges_db, places_m, "step")
    if not readings.can_be_fitted:
        warnings.append(Notice("few_steps_to_fit"))
        return None
    warnings += of_unheard
    distances_m = readings.distances_m
    if (ratio := distances_m.max() / distances_m.min()) < _LEAST_DISTANCE_RATIO:
        warnings.append(
            Notice(
                "narrow_range_of_distances",
                nearest_m=distances_m.min(),
                farthest_m=distances_m.max(),
            )
        )
    return fit_path_loss(readings) if ratio > _ONE_DISTANCE else None


def join_route(
    rows: list[StepRow], route: Route, stored_start: str | None
) -> tuple[PathLossFit | None, list[Notice]]:
    """Gives each row the place of its middle. Returns the path-loss fit, and warnings."""
    track, warnings = route.track, list(route.track.warnings)
    start_s = _start_on_track(route, stored_start, warnings)
    times_s = start_s + np.array([row.time_s + row.duration_s / 2 for row in rows])
    places = _places_at(track, times_s)
    is_placed = np.isfinite(next(iter(places.values())))
    if not is_placed.any():
        covered, wanted = (
            " to ".join(_time_text(track, time_s) for time_s in each[[0, -1]])
            for each in (track.times_s, times_s)
        )
        remedy = (
            Notice("count_from_start") if track.clock == "elapsed" else Notice("give_start_time")
        )
        raise refusal(
            "track_elsewhen", path=track.path, covered=covered, wanted=wanted, remedy=remedy
        )
    if not is_placed.all():
        warnings.append(Notice("steps_off_track", outside=np.sum(~is_placed), count=len(rows)))
    for name, values in (places | _distances(route, places)).items():
        for row, value in zip(rows, values.tolist(), strict=True):
            row.place[name] = value if np.isfinite(value) else None
    fit = _path_loss(rows, _coordinates_m(places), warnings)
    if fit and _ends_unheard(rows, track, start_s):
        warnings.append(Notice("route_ends_unheard"))
    return fit, warnings
