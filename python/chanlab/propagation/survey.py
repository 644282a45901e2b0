"""The CW building survey of Cox, Murray and Norris (1983)."""

from collections import defaultdict
from collections.abc import Iterable
from typing import Any, NamedTuple

import numpy as np

# A horizontal dipole hears horizontal multipath this much below what a loop would.
_DIPOLE_DB = 3.0


class Reading(NamedTuple):
    building: str
    location: str
    is_inside: bool
    scan: str  # vertical, broadside or end-on
    level_db: float
    distance_m: float  # or NaN


def _location(name: str, is_inside: bool, readings: list[Reading]) -> dict[str, Any]:
    medians = {
        scan: float(np.median([each.level_db for each in readings if each.scan == scan]))
        for scan in {each.scan for each in readings}
    }
    distances = [each.distance_m for each in readings if each.distance_m > 0]
    result: dict[str, Any] = {
        "location": name,
        "place": "inside" if is_inside else "outside",
        "median_db": medians.pop("vertical", None),
        "distance_m": float(np.median(distances)) if distances else None,
    }
    if medians and result["median_db"] is not None:
        # Coupling cannot exceed equality, so more is the scan's own scatter.
        relative_db = float(np.mean(list(medians.values()))) - result["median_db"]
        result["cross_coupling_db"] = min(0.0, relative_db + _DIPOLE_DB)
    return result


def _building(name: str, locations: list[dict[str, Any]]) -> dict[str, Any]:
    outside, inside = (
        [each for each in locations if each["place"] == place and each["median_db"] is not None]
        for place in ("outside", "inside")
    )
    if not outside:
        return {"building": name, "outside_average_db": None, "locations": locations}
    average_db = float(np.mean([each["median_db"] for each in outside]))
    # Without distances, the side that faces the transmitter is the strongest.
    is_placed = all(each["distance_m"] for each in outside)
    front = min(outside, key=lambda each: each["distance_m"] if is_placed else -each["median_db"])
    for each in inside:
        farther = (
            each["distance_m"] / front["distance_m"] if is_placed and each["distance_m"] else 1
        )
        each["attenuation_to_average_db"] = average_db - each["median_db"]
        each["attenuation_to_incident_db"] = float(
            front["median_db"] - 20 * np.log10(farther) - each["median_db"]
        )
    return {"building": name, "outside_average_db": average_db, "locations": locations}


def survey(readings: Iterable[Reading]) -> list[dict[str, Any]]:
    grouped: dict[str, dict[tuple[str, bool], list[Reading]]] = defaultdict(
        lambda: defaultdict(list)
    )
    for reading in readings:
        grouped[reading.building][reading.location, reading.is_inside].append(reading)
    return [
        _building(name, [_location(*where, found) for where, found in locations.items()])
        for name, locations in grouped.items()
    ]
