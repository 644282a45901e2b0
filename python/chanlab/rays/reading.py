"""From a file of any kind to the snapshots of one link."""

import contextlib
import dataclasses
import math
from collections.abc import Iterator
from pathlib import Path

import numpy as np

from ..base.arrays import Array, to_db
from ..base.errors import InputError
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
        raise InputError(f"its {INTERVAL} has shape {arrays[INTERVAL].shape}; save one number")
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
        raise InputError(
            f"it holds {', '.join(found) or 'no arrays of numbers'}; save the gains and delays as "
            "a and tau, as in np.savez(file, a=a, tau=tau), or as coeff and delay, or with "
            "QuaDRiGa's mat_save; in MATLAB, save -struct takes them out of a struct"
        )
    chosen_index("channel", selection.channel, 1, "it holds one channel")
    if rays.delays_s.dtype.kind == "c":
        raise InputError("its delays are complex; check that they and the gains are not swapped")
    return dataclasses.replace(rays, interval_s=_own_interval(arrays))


def _interval(
    own_s: float | None, given_s: float | None, count: int
) -> tuple[float | None, list[str]]:
    """The one that holds, and any warning."""
    if own_s is None and given_s is None and count > 1:
        raise InputError(
            f"it has {count:,} snapshots, but not the time between them; give {INTERVAL} (for "
            "Sionna, that is 1 / sampling_frequency)"
        )
    if own_s and given_s and not math.isclose(own_s, given_s, rel_tol=_SAME_INTERVAL):
        own, given = quantity(own_s, "s", 7), quantity(given_s, "s", 7)
        return given_s, [f"its snapshots are {own} apart, but play {given} apart, by {INTERVAL}"]
    if given_s and given_s >= _LONGEST_USUAL_INTERVAL_S:
        return given_s, [f"{INTERVAL} is {given_s:g} seconds; if that is a rate, give one over it"]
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
        of_values = [
            *of_values,
            f"a ray has a gain of {peak_db:+.0f} dB, which a channel seldom has; check that the "
            "gains are linear, and that no loss has the wrong sign",
        ]
    # Those who ask for the same file share these arrays.
    gains.flags.writeable = delays_s.flags.writeable = False
    warnings = (f"{path.name}: {each}" for each in (*rays.warnings, *of_interval, *of_values))
    return RaySnapshots(gains, delays_s, interval_s, tuple(warnings))


def _kind(path: Path) -> Kind | None:
    try:
        kind = kind_of(start_of(path))
    except OSError as error:
        raise InputError(f"cannot read {path}: {error.strerror}; check the name") from None
    if path.suffix.lower() != ".mat":
        return kind
    if kind is Kind.TEXT:
        raise InputError(f"{path} is text, as Octave saves by default; save it with -v7")
    return kind or Kind.MAT  # version 4 has no signature


@contextlib.contextmanager
def _naming(path: Path) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        raise InputError(f"{path}: {error}") from None


def read_snapshots(path: Path, selection: Selection) -> RaySnapshots:
    kind = _kind(path)
    if kind in (Kind.ZIP, Kind.MAT):
        arrays = read_arrays_as_saved(path, kind)
        with _naming(path):
            return _snapshots(_rays_in_arrays(arrays, selection), selection, path)
    if kind not in (None, Kind.TEXT):
        raise InputError(f"{path} is {kind}; save gains and delays together, as .npz, .mat or CSV")
    if selection.axes or selection.channel:
        raise InputError(f"{path} is a list of rays; leave out axes and channel")
    rays = listed_rays(path, selection.interval_s)
    with _naming(path):
        return _snapshots(rays, selection, path)
