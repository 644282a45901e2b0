"""Arrays whose axes have names, and the choice of one link's antennas from them."""

from dataclasses import dataclass

import numpy as np

from ..base.arrays import Array
from ..base.errors import refusal
from ..base.notices import Notice

Axes = tuple[str, ...]

# The real and imaginary parts of the gains, in an axis of length 2.
RE_IM = "re_im"
# One entry of each is chosen, by the key of the same name.
CHOSEN = ("batch", "receiver", "transmitter")
ANTENNAS = ("rx_antenna", "tx_antenna")
LINK_AXES = (*ANTENNAS, "path", "time")
# Traces follow each other in time, and each may have several steps of time.
ALL_AXES = (RE_IM, *CHOSEN, *ANTENNAS, "path", "trace", "time")


@dataclass(frozen=True, kw_only=True)
class Selection:
    """What to take from a file. The fields are the keys of `Imported`, which describes them."""

    most_ports: int
    interval_s: float | None = None
    duration_s: float | None = None
    batch: int | None = None
    channel: int | None = None
    receiver: int | None = None
    transmitter: int | None = None
    rx_antennas: tuple[int, ...] | None = None
    tx_antennas: tuple[int, ...] | None = None
    axes: Axes | None = None


@dataclass(frozen=True, eq=False)
class FileRays:
    """All that a file holds, with its values still unchecked."""

    gains: Array
    gain_axes: Axes
    delays_s: Array
    delay_axes: Axes
    shapes: str  # for messages, such as "a has shape (3, 9) and tau (3,)"
    interval_s: float | None = None
    warnings: tuple[Notice, ...] = ()


def listed(axes: Axes) -> str:
    """Writes the axes as a scenario file takes them."""
    return f"[{', '.join(axes)}]"


def chosen_index(key: str, given: int | None, count: int, facts: str) -> int:
    if given is None and count > 1:
        raise refusal("axis_needs_choice", facts=facts, key=key, last=count - 1)
    if given is not None and given >= count:
        remedy = f"give 0 to {count - 1}" if count > 1 else "leave it out"
        raise refusal("bad_axis_choice", key=key, given=given, facts=facts, remedy=remedy)
    return given or 0


def _with_all_axes(values: Array, axes: Axes) -> Array:
    """Returns a view with the axes of ALL_AXES, in that order."""
    names = [*axes, *(name for name in ALL_AXES if name not in axes)]
    padded = values.reshape(values.shape + (1,) * (len(names) - len(axes)))
    return padded.transpose([names.index(name) for name in ALL_AXES])


def _chosen_antennas(axis: str, count: int, selection: Selection, facts: str) -> tuple[int, ...]:
    key = f"{axis}s"
    given: tuple[int, ...] | None = getattr(selection, key)
    if given is None and count > selection.most_ports:
        raise refusal("too_many_antennas", facts=facts, most_ports=selection.most_ports, key=key)
    if given is not None and max(given) >= count:
        raise refusal("bad_antenna_choice", key=key, given=max(given), facts=facts, last=count - 1)
    return given or tuple(range(count))


def _chosen_entries(rays: FileRays, selection: Selection) -> dict[str, tuple[int, ...]]:
    lengths = dict(zip(rays.gain_axes, rays.gains.shape, strict=True))
    entries: dict[str, tuple[int, ...]] = {}
    for axis in (*CHOSEN, *ANTENNAS):
        count = lengths.get(axis, 1)
        facts = f"{rays.shapes}, so the {axis} axis has length {count}"
        if count == 0:
            raise refusal("empty_axis", facts=facts)
        if axis in ANTENNAS:
            entries[axis] = _chosen_antennas(axis, count, selection, facts)
            continue
        if axis == "batch" and count > 1 and selection.batch is None:
            stacked = tuple("trace" if name == axis else name for name in rays.gain_axes)
            facts += f" (if those follow each other in time, give axes: {listed(stacked)})"
        entries[axis] = (chosen_index(axis, getattr(selection, axis), count, facts),)
    return entries


def _taken(values: Array, axes: Axes, entries: dict[str, tuple[int, ...]]) -> Array:
    """Returns the chosen part, of shape (re_im, outputs, inputs, paths, traces, times)."""
    values = _with_all_axes(values, axes)
    for name, indices in entries.items():
        axis = ALL_AXES.index(name)
        is_shared = values.shape[axis] == 1
        values = values if is_shared else values.take(indices, axis)
    return values.squeeze(tuple(map(ALL_AXES.index, CHOSEN)))


def _traces_in_turn(values: Array, traces: int, times: int) -> Array:
    others = values.shape[:3]
    return np.broadcast_to(values, (*others, traces, times)).reshape(*others, traces * times)


def chosen_link(rays: FileRays, selection: Selection) -> tuple[Array, Array]:
    """Returns the gains and the delays, with the axes (outputs, inputs, paths, snapshots)."""
    entries = _chosen_entries(rays, selection)
    parts = _taken(rays.gains, rays.gain_axes, entries)
    gains = parts[0].astype(np.result_type(parts.dtype, np.complex64))
    if len(parts) == 2:
        gains.imag = parts[1]
    delays = _taken(rays.delays_s, rays.delay_axes, entries)[0].astype(np.float64)
    traces, times = gains.shape[3:]
    if traces * times == 0:
        raise refusal("no_snapshot", shapes=rays.shapes)
    are_constant = delays.shape[3:] == (1, 1)
    delays = delays[..., 0] if are_constant else _traces_in_turn(delays, traces, times)
    return _traces_in_turn(gains, traces, times), delays
