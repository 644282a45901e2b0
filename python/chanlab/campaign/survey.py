"""The CW building survey of Cox, Murray and Norris (1983)."""

import math
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ..base.notices import Notice, each_about
from ..base.results import Omitted
from ..base.units import shown

# A horizontal dipole hears horizontal multipath this much below what a loop would.
_DIPOLE_DB = 3.0


class Reading(NamedTuple):
    building: str
    location: str
    is_inside: bool
    scan: str  # vertical, broadside or end-on
    level_db: float
    distance_m: float  # or NaN
    faces_transmitter: bool = False  # as the table says


@dataclass(kw_only=True)
class Location:
    location: str
    place: str  # It is "inside" or "outside".
    faces_transmitter: bool
    median_db: float | None  # This is of the vertical scans, if there are any.
    distance_m: float | None
    cross_coupling_db: Omitted[float] = None
    attenuation_to_average_db: Omitted[float] = None
    attenuation_to_incident_db: Omitted[float] = None

    @property
    def level_db(self) -> float:
        return math.nan if self.median_db is None else self.median_db


@dataclass(frozen=True, kw_only=True)
class Building:
    building: str
    outside_average_db: float | None
    locations: list[Location]


def _location(name: str, is_inside: bool, readings: list[Reading]) -> Location:
    medians = {
        scan: float(np.median([each.level_db for each in readings if each.scan == scan]))
        for scan in {each.scan for each in readings}
    }
    distances = [each.distance_m for each in readings if each.distance_m > 0]
    location = Location(
        location=name,
        place="inside" if is_inside else "outside",
        faces_transmitter=not is_inside and any(each.faces_transmitter for each in readings),
        median_db=medians.pop("vertical", None),
        distance_m=float(np.median(distances)) if distances else None,
    )
    if medians and location.median_db is not None:
        # Coupling cannot exceed equality, so more is the scan's own scatter.
        relative_db = float(np.mean(list(medians.values()))) - location.median_db
        location.cross_coupling_db = min(0.0, relative_db + _DIPOLE_DB)
    return location


def _mark_the_front(outside: list[Location]) -> list[Notice]:
    """Unless the table names it, it is the strongest side, as it was for each of Cox's buildings.

    The nearest would not do: the middle of a side wall can be as near, and lie in a shadow.
    """
    if any(each.faces_transmitter for each in outside):
        return []
    front = max(outside, key=lambda each: each.level_db)
    front.faces_transmitter = True
    nearest = min(outside, key=lambda each: each.distance_m or np.inf)
    if not front.distance_m or nearest.distance_m == front.distance_m:
        return []
    return [Notice("front_location_assumed", location=front.location, nearest=nearest.location)]


def _incident_db(front: Location, place: Location) -> float:
    """Returns the front's level, carried to that place as in free space."""
    farther = place.distance_m / front.distance_m if front.distance_m and place.distance_m else 1
    return float(front.level_db - 20 * np.log10(farther))


def _building(name: str, locations: list[Location], warnings: list[Notice]) -> Building:
    outside, inside = (
        [each for each in locations if each.place == place and each.median_db is not None]
        for place in ("outside", "inside")
    )
    if not outside:
        return Building(building=name, outside_average_db=None, locations=locations)
    average_db = float(np.mean([each.level_db for each in outside]))
    warnings += each_about(shown(name) if name else "", _mark_the_front(outside))
    fronts = [each for each in outside if each.faces_transmitter]
    unplaced = [each.location for each in (*fronts, *inside) if not each.distance_m]
    if unplaced and any(each.distance_m for each in locations):
        warnings.append(Notice("location_without_distance", unplaced=unplaced[0]))
    for each in inside:
        incident_db = float(np.mean([_incident_db(front, each) for front in fronts]))
        each.attenuation_to_average_db = average_db - each.level_db
        each.attenuation_to_incident_db = incident_db - each.level_db
    return Building(building=name, outside_average_db=average_db, locations=locations)


def survey(readings: Iterable[Reading]) -> tuple[list[Building], list[Notice]]:
    """Returns the figures of each building, and warnings."""
    grouped: dict[str, dict[tuple[str, bool], list[Reading]]] = defaultdict(
        lambda: defaultdict(list)
    )
    for reading in readings:
        grouped[reading.building][reading.location, reading.is_inside].append(reading)
    warnings: list[Notice] = []
    buildings = [
        _building(name, [_location(*where, found) for where, found in locations.items()], warnings)
        for name, locations in grouped.items()
    ]
    return buildings, warnings
