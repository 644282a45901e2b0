"""Mean path loss against distance."""

from __future__ import annotations  # so that help() shows the types by their short names

import functools
import itertools
import pathlib
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ..base import yaml_text
from ..base.arrays import SPEED_OF_LIGHT_M_S, Array, squared, to_db
from ..base.errors import refusal
from ..base.forms import Choice, takes
from ..base.records import (
    Record,
    choice,
    decibels,
    flag,
    integer,
    key,
    list_of,
    number,
    positive,
    record,
)
from . import hata, knife_edges
from .knife_edges import Edge
from .walfisch_bertoni import Rows

_HEIGHTS = ("tx_height_m", "rx_height_m")
_LOG_DISTANCE = ("reference_m", "reference_loss_db", "excess_db")
# The keys of each model, and how many of the first it needs.
_MODELS = {
    "free_space": ((), 0),
    "log_distance": (("exponent", *_LOG_DISTANCE), 0),
    "multi_slope": (("exponents", "breakpoints_m", *_HEIGHTS, *_LOG_DISTANCE), 0),
    "two_ray": ((*_HEIGHTS, "reflection"), 2),
    "linear": (("db_per_m",), 1),
    "hata": ((*_HEIGHTS, "area", "extrapolate"), 2),
    "cost231": ((*_HEIGHTS, "area", "extrapolate"), 2),
    "walfisch_bertoni": ((*_HEIGHTS, "building_height_m", "building_spacing_m", "extrapolate"), 4),
}
# The loss added by each further floor (Andersen, Rappaport and Yoshida, 1995). The last repeats.
_FLOOR_STEPS_DB = (15.0, 8.0, 8.0, 8.0, 3.0)
_CORNER_LENGTH_M = 10.0  # a corner's loss builds up over so much of the side street
_EXPONENT = 2.0
_EXPONENTS = (2.0, 4.0)
_REFERENCE_M = 1.0
_REFLECTION = -1.0
_AREA = "urban"


@functools.cache
def environments() -> dict[str, dict[str, Any]]:
    file = pathlib.Path(__file__).parent / "data" / "environments.yaml"
    return dict(yaml_text.parse(file.read_text(encoding="utf-8")))


@takes(Choice(environments))
def _read_environment(value: Any, name: str) -> Any:
    return choice(environments())(value, name)


def free_space_db(distance_m: Any, carrier_hz: float) -> Any:
    return 20 * np.log10(4 * np.pi * distance_m * carrier_hz / SPEED_OF_LIGHT_M_S)


@dataclass(frozen=True, kw_only=True)
class PathLoss(Record):
    """A model of the mean path loss, for a scenario's path_loss or for use by itself.

    Each `model` has its own keys, and refuses those of the others:

    - `free_space` has none.
    - `log_distance` takes `exponent`, reference_m, and reference_loss_db or excess_db. An
      `environment` gives measured values for them.
    - `multi_slope` takes `exponents`, and the same keys for its reference. It needs breakpoints_m,
      or else two slopes and both heights, which put the break at 2π·ht·hr/λ.
    - `two_ray` adds a reflection off the ground. It needs both heights, and takes `reflection`.
    - `linear` needs db_per_m.
    - `hata` and `cost231` need both heights, and take `area` and `extrapolate`.
    - `walfisch_bertoni` goes over rows of buildings and down into a street. It needs both heights,
      building_height_m and building_spacing_m, and takes `extrapolate`.

    Any model takes the keys for walls, floors, entering a building, a corner and shadowing. Any
    takes `edges` too, and then needs both heights.

    Args:
        model: The law of loss against distance. The default is log_distance.
        environment: A measured place, which gives a log-distance model and its shadowing. Keys of
            your own replace its values. `chanlab budget --environment list` shows the places and
            their sources. Where one has no sigma, give your own sigma_db. `TGn-A` to `TGn-F` are
            free space up to a breakpoint, and have their exponent and a larger sigma beyond it.
        exponent: For log_distance, the n in 10 n log10(d / reference_m). The default is 2.
        exponents: For multi_slope, the exponent of each stretch. The default is 2 and then 4.
        breakpoints_m: For multi_slope, the rising distances in metres at which the slope changes.
            There is one fewer than there are exponents.
        reference_m: The distance at which the loss is known, in metres. The default is 1.
        reference_loss_db: The loss at that distance, in dB. Without it, the loss is that of free
            space.
        excess_db: In place of reference_loss_db, the loss there over free space, in dB.
        tx_height_m: The transmitter's height in metres, for `edges` and the models that take it.
        rx_height_m: The receiver's height in metres, likewise.
        reflection: For two_ray, the ground's reflection coefficient. The default is -1.
        db_per_m: For `linear`, the loss on top of free space, in dB a metre.
        area: For `hata` and `cost231`, the kind of area: `urban` (the default), large_city,
            `suburban` or, for `hata` alone, `open`.
        building_height_m: For walfisch_bertoni, the height of the roofs in metres. It lies between
            the receiver's and the transmitter's.
        building_spacing_m: For walfisch_bertoni, the distance in metres from the middle of one row
            of buildings to the middle of the next.
        extrapolate: Whether a formula may be used outside the ranges in which it holds. For `hata`
            and `cost231` those are 150 to 1500 MHz and 1500 to 2000 MHz, with a transmitter 30 to
            200 m high, a receiver 1 to 10 m high, and 1 to 20 km between them. For
            walfisch_bertoni they are 300 to 3000 MHz and 200 m to 5 km, with both antennas well
            clear of the roofs' level and a wave that meets the roofs at a shallow angle.
        walls_db: The loss of each wall on the way, in dB.
        floors: How many floors lie between the ends.
        floor_steps_db: The loss that each further floor adds, in dB. The last value repeats.
        penetration_db: The loss on entering a building at ground level, in dB.
        storey: The storey within that building. Each, up to the ninth, takes 2 dB off
            penetration_db.
        corner_m: The distance in metres at which the route turns a corner.
        corner_db: The loss of that corner, in dB. It builds up over the first 10 m past the corner.
        edges: One or two knife edges, the nearer first. Each adds its loss by diffraction once the
            receiver is behind it.
        sigma_db: The standard deviation of the shadowing, in dB. A scenario's own `shadowing` takes
            its place.
        decorrelation_m: The distance in metres over which the shadowing's correlation falls to 1/e.
        relative: Whether an emulated channel starts at 0 dB, and follows only the changes of the
            loss.

    Examples:
        >>> office = chanlab.PathLoss(exponent=3, walls_db=[4, 4])
        >>> office.loss_db([1, 10], carrier_hz=2.4e9).round()
        array([48., 78.])
    """

    environment: str | None = key(_read_environment)
    model: str = key(choice(_MODELS), "log_distance")
    exponent: float | None = key(number(0, 20), implied=_EXPONENT)
    exponents: tuple[float, ...] | None = key(list_of(number(0, 20), 2, 16), implied=_EXPONENTS)
    breakpoints_m: tuple[float, ...] | None = key(list_of(positive(), 1, 15))
    reference_m: float | None = key(positive(), implied=_REFERENCE_M)
    reference_loss_db: float | None = key(decibels)
    excess_db: float | None = key(decibels, implied=0)
    tx_height_m: float | None = key(positive(1e5))
    rx_height_m: float | None = key(positive(1e5))
    reflection: float | None = key(number(-1, 1), implied=_REFLECTION)
    db_per_m: float | None = key(number(0, 100))
    area: str | None = key(choice(hata.AREAS), implied=_AREA)
    building_height_m: float | None = key(positive(1e3))
    building_spacing_m: float | None = key(positive(1e4))
    extrapolate: bool | None = key(flag, implied=False)

    walls_db: tuple[float, ...] = key(list_of(number(0, 300), 0, 1000), ())
    floors: int = key(integer(0, 200), 0)
    floor_steps_db: tuple[float, ...] = key(list_of(number(0, 300), 1, 200), _FLOOR_STEPS_DB)
    penetration_db: float = key(number(0, 300), 0.0)
    storey: int = key(integer(0, 200), 0)
    corner_m: float | None = key(positive())
    corner_db: float = key(number(0, 300), 20.0)
    edges: tuple[Edge, ...] = key(list_of(record(Edge), 0, 2), ())

    sigma_db: float | None = key(number(0, 30), implied=0)
    decorrelation_m: float = key(positive(), 10.0)
    relative: bool = key(flag, False)

    def _check(self) -> None:
        own, needed = _MODELS[self.model]
        allowed = {*own, *(_HEIGHTS if self.edges else ())}
        for name in {name for names, _ in _MODELS.values() for name in names} - allowed:
            if getattr(self, name) is not None:
                raise refusal("key_not_for_model", name=name, model=self.model)
        for name in own[:needed]:
            if getattr(self, name) is None:
                raise refusal("model_needs_key", model=self.model, name=name)
        if self.environment and self.model != "log_distance":
            raise refusal("environment_with_model")
        if (break_m := self._environment_break_m) and (self.reference_m or 0) > break_m:
            raise refusal(
                "reference_past_breakpoint",
                reference_m=self.reference_m,
                environment=self.environment,
                break_m=break_m,
            )
        if self.model == "multi_slope":
            slopes, breaks = len(self.exponents or _EXPONENTS), self.breakpoints_m
            if breaks is None and (slopes != 2 or not (self.tx_height_m and self.rx_height_m)):
                raise refusal("no_breakpoints")
            if breaks and (len(breaks) != slopes - 1 or list(breaks) != sorted(breaks)):
                raise refusal("breakpoint_count", slopes=slopes, breakpoints=slopes - 1)
        if (rows := self._rows) and min(rows.tx_above_m, rows.rx_below_m) <= 0:
            raise refusal(
                "building_height",
                building_height_m=self.building_height_m,
                rx_height_m=self.rx_height_m,
                tx_height_m=self.tx_height_m,
            )
        if self.edges:
            self._check_edges()

    def _check_edges(self) -> None:
        for name in _HEIGHTS:
            if getattr(self, name) is None:
                raise refusal("edges_need_key", name=name)
        for near, far in itertools.pairwise(edge.distance_m for edge in self.edges):
            if far <= near:
                raise refusal("edges_not_rising", far=far, near=near)

    @property
    def _heights_m(self) -> tuple[float, float]:
        return self.tx_height_m or 0, self.rx_height_m or 0

    @property
    def _rows(self) -> Rows | None:
        if self.building_height_m is None or self.building_spacing_m is None:
            return None
        (tx_m, rx_m), roofs_m = self._heights_m, self.building_height_m
        return Rows(self.building_spacing_m, tx_m - roofs_m, roofs_m - rx_m)

    @property
    def _environment_keys(self) -> dict[str, Any]:
        return environments()[self.environment] if self.environment else {}

    @property
    def _environment_break_m(self) -> float | None:
        return float(self._environment_keys.get("breakpoint_m", 0)) or None

    def _value(self, name: str, default: float) -> float:
        """Returns the model's own value, or else its environment's."""
        own = getattr(self, name)
        return float(self._environment_keys.get(name, default) if own is None else own)

    @property
    def shadowing_db(self) -> float:
        """The standard deviation about the mean, in dB. For TGn, it is that past the breakpoint."""
        return self._value("sigma_db", 0)

    def _slopes_db(self, distance_m: Array, carrier_hz: float) -> Array:
        reference_m, reference_db = self._value("reference_m", _REFERENCE_M), self.reference_loss_db
        if reference_db is None:
            reference_db = free_space_db(reference_m, carrier_hz) + self._value("excess_db", 0)
        exponents: tuple[float, ...] = (self._value("exponent", _EXPONENT),)
        breaks: tuple[float, ...] = ()
        if break_m := self._environment_break_m:
            exponents, breaks = (_EXPONENT, *exponents), (break_m,)
        elif self.model == "multi_slope":
            heights = (self.tx_height_m or 0) * (self.rx_height_m or 0)
            exponents = self.exponents or _EXPONENTS
            breaks = self.breakpoints_m or (2 * np.pi * heights * carrier_hz / SPEED_OF_LIGHT_M_S,)
        loss = reference_db + exponents[0] * to_db(distance_m / reference_m)
        # A loss that was measured beyond a break already holds its change of slope up to there.
        measured_m = 0 if self.reference_loss_db is None and self.excess_db is None else reference_m
        for change, at_m in zip(np.diff(exponents), breaks, strict=True):
            loss = loss + change * to_db(np.maximum(distance_m, at_m) / max(measured_m, at_m))
        return np.asarray(loss)

    def _two_ray_db(self, distance_m: Array, carrier_hz: float) -> Array:
        high, low = self._heights_m
        direct, reflected = np.hypot(distance_m, high - low), np.hypot(distance_m, high + low)
        lag_cycles = 4 * high * low / (direct + reflected) * carrier_hz / SPEED_OF_LIGHT_M_S
        reflection = self._value("reflection", _REFLECTION)
        echo = reflection * direct / reflected * np.exp(-2j * np.pi * lag_cycles)
        return np.asarray(free_space_db(direct, carrier_hz) - to_db(squared(1 + echo)))

    def _obstacles_db(self, distance_m: Array) -> Array:
        steps = self.floor_steps_db
        floors = sum(steps[min(floor, len(steps) - 1)] for floor in range(self.floors))
        # Entry loss falls by about 2 dB a storey, up to the ninth or so.
        entry = max(0.0, self.penetration_db - 2 * min(self.storey, 9))
        past_m = 0 if self.corner_m is None else distance_m - self.corner_m
        turned = np.clip(past_m / _CORNER_LENGTH_M, 0, 1)
        return np.asarray(sum(self.walls_db) + floors + entry + self.corner_db * turned)

    def loss_db(self, distance_m: ArrayLike, carrier_hz: float | None = None) -> Array:
        """Returns the mean loss between isotropic antennas, in dB, with the shape of `distance_m`.

        Args:
            distance_m: A distance in metres, or an array of them.
            carrier_hz: The carrier frequency, in Hz. A log-distance model with its own
                reference_loss_db needs none.

        Examples:
            >>> round(float(chanlab.PathLoss(model="free_space").loss_db(100, 900e6)), 1)
            71.5
        """
        distances = np.asarray(distance_m, float)
        if not np.all((distances > 0) & np.isfinite(distances)):
            raise refusal("bad_distance", distance_m=distances.min())
        if carrier_hz is None and (self.reference_loss_db is None or self.tx_height_m):
            raise refusal("loss_needs_carrier")
        if self.model in ("hata", "cost231") and not self.extrapolate:
            hata.check_validity(self.model, carrier_hz or 0, *self._heights_m, distances)
        checked_hz = 1 if carrier_hz is None else positive()(carrier_hz, "carrier_hz")
        if rows := self._rows:
            rows.check_horizon(distances)
            if not self.extrapolate:
                rows.check_validity(checked_hz, distances)
        return unchecked_loss_db(self, distances, checked_hz)


def sigma_break_m(model: PathLoss) -> float | None:
    """Returns the distance beyond which the shadowing has another sigma, if there is one."""
    return model._environment_break_m if model.sigma_db is None else None


def shadowing_db_at(model: PathLoss, distance_m: float) -> float:
    """The breakpoint itself counts as near."""
    if (break_m := sigma_break_m(model)) and distance_m <= break_m:
        return float(model._environment_keys["near_sigma_db"])
    return model.shadowing_db


def abrupt_places(model: PathLoss, carrier_hz: float | None) -> list[tuple[float, float]]:
    """Returns the distances at which the loss bends sharply, each with the length of its bend."""
    places = []
    if carrier_hz:
        places += [(edge.distance_m, SPEED_OF_LIGHT_M_S / carrier_hz) for edge in model.edges]
    if model.corner_m:
        places += [(model.corner_m + m, _CORNER_LENGTH_M / 50) for m in (0, _CORNER_LENGTH_M)]
    return places


def unchecked_loss_db(model: PathLoss, distance_m: Array, carrier_hz: float) -> Array:
    if model.model in ("hata", "cost231"):
        area = model.area or _AREA
        loss = hata.loss_db(model.model, area, carrier_hz, *model._heights_m, distance_m)
    elif rows := model._rows:
        loss = free_space_db(distance_m, carrier_hz) + rows.excess_db(carrier_hz, distance_m)
    elif model.model == "two_ray":
        loss = model._two_ray_db(distance_m, carrier_hz)
    else:
        loss = model._slopes_db(distance_m, carrier_hz) + (model.db_per_m or 0) * distance_m
    if model.edges:
        wavelength_m = SPEED_OF_LIGHT_M_S / carrier_hz
        loss = loss + knife_edges.loss_db(model.edges, wavelength_m, *model._heights_m, distance_m)
    return np.asarray(loss + model._obstacles_db(distance_m))
