"""From a file of any kind to the snapshots of one link."""

import contextlib
import dataclasses
import math
from collections.abc import Iterator
from pathlib import Path

import numpy as np

from ..base.arrays import Array, to_db
from ..base.errors import errors_about, refusal
from ..base.notices import Notice, each_about
from ..base.records import positive
from ..base.units import quantity
from ..tables.array_files import read_arrays_as_saved
from ..tables.signatures import Kind, kind_of, start_of
from . import quadriga, sionna
from .axes import FileRays, Selection, chosen_index, chosen_link
from .ray_list import listed_rays
from .snapshots import INTERVAL, RaySnapshots
from .values import checked

_SAME_INTERVAL = 1e-6  # as a ratio: a file may hold it in single precision
_MOST_NAMES_SHOWN = 12
_LONGEST_USUAL_INTERVAL_S = 50
_HIGHEST_USUAL_GAIN_DB = 30  # what a large array may add to a normalised channel


def _own_interval(arrays: dict[str, Array]) -> float | None:
    if INTERVAL not in arrays:
        return None
    if arrays[INTERVAL].size != 1:
        raise refusal("bad_interval_shape", interval=INTERVAL, shape=arrays[INTERVAL].shape)
    return float(positive()(arrays[INTERVAL].item(), f"its {INTERVAL}"))


def _rays_in_arrays(arrays: dict[str, Array], selection: Selection) -> FileRays:
    if sionna.GAINS in arrays and sionna.DELAYS in arrays:
        rays = sionna.sionna_rays(arrays[sionna.GAINS], arrays[sionna.DELAYS], selection)
    elif quadriga.GAINS in arrays and quadriga.DELAYS in arrays:
        rays = quadriga.plain_rays(arrays[quadriga.GAINS], arrays[quadriga.DELAYS], selection)
    elif quadriga.CHANNEL_COUNTS in arrays:
        rays = quadriga.saved_rays(arrays, selection)
        selection = dataclasses.replace(selection, channel=None)
    else:
        found = [f"{name} {values.shape}" for name, values in arrays.items()][:_MOST_NAMES_SHOWN]
        raise refusal("no_gains_and_delays", found=", ".join(found) or "no arrays of numbers")
    chosen_index("channel", selection.channel, 1, "it holds one channel")
    if rays.delays_s.dtype.kind == "c":
        raise refusal("complex_delays")
    return dataclasses.replace(rays, interval_s=_own_interval(arrays))


def _interval(
    own_s: float | None, given_s: float | None, count: int
) -> tuple[float | None, list[Notice]]:
    """Returns the interval that holds, and any warning."""
    if own_s is None and given_s is None and count > 1:
        raise refusal("no_interval", count=count, interval=INTERVAL)
    if own_s and given_s and not math.isclose(own_s, given_s, rel_tol=_SAME_INTERVAL):
        own, given = quantity(own_s, "s", 7), quantity(given_s, "s", 7)
        return given_s, [Notice("interval_replaced", own=own, given=given, interval=INTERVAL)]
    if given_s and given_s >= _LONGEST_USUAL_INTERVAL_S:
        return given_s, [Notice("interval_seems_a_rate", interval=INTERVAL, given_s=given_s)]
    return given_s or own_s, []


def _snapshots(rays: FileRays, selection: Selection, path: Path) -> RaySnapshots:
    gains, delays_s = chosen_link(rays, selection)
    interval_s, of_interval = _interval(rays.interval_s, selection.interval_s, gains.shape[3])
    if interval_s and selection.duration_s:
        steps = min(selection.duration_s / interval_s, gains.shape[3])
        kept = math.ceil(steps * (1 - _SAME_INTERVAL)) or 1
        gains, delays_s = gains[..., :kept], delays_s[..., :kept]
    gains, delays_s, of_values = checked(gains, delays_s)
    if (peak_db := 2 * to_db(np.abs(gains).max(initial=0))) > _HIGHEST_USUAL_GAIN_DB:
        of_values.append(Notice("ray_gain_too_high", peak_db=peak_db))
    # Those who ask for the same file share these arrays.
    gains.flags.writeable = delays_s.flags.writeable = False
    warnings = each_about(path.name, (*rays.warnings, *of_interval, *of_values))
    return RaySnapshots(gains, delays_s, interval_s, tuple(warnings))


def _kind(path: Path) -> Kind | None:
    try:
        kind = kind_of(start_of(path))
    except OSError as error:
        raise refusal("cannot_read", path=path, reason=error.strerror) from None
    if path.suffix.lower() != ".mat":
        return kind
    if kind is Kind.TEXT:
        raise refusal("octave_text", path=path)
    return kind or Kind.MAT  # version 4 has no signature


@contextlib.contextmanager
def _naming(path: Path) -> Iterator[None]:
    with errors_about(path):
        yield


def read_snapshots(path: Path, selection: Selection) -> RaySnapshots:
    kind = _kind(path)
    if kind in (Kind.ZIP, Kind.MAT):
        arrays = read_arrays_as_saved(path, kind)
        with _naming(path):
            return _snapshots(_rays_in_arrays(arrays, selection), selection, path)
    if kind not in (None, Kind.TEXT):
        raise refusal("not_rays", path=path, kind=kind)
    if selection.axes or selection.channel:
        raise refusal("axes_for_ray_list", path=path)
    rays = listed_rays(path, selection.interval_s)
    with _naming(path):
        return _snapshots(rays, selection, path)
