"""Which axis is which, from the shapes of the gains and of the delays.

Sionna's own layouts come first. Failing those, any of their axes may have been left out. A layout
is taken only if every other one that fits would give the same channel.
"""

import itertools
from collections.abc import Iterator
from typing import NamedTuple

from ..base.arrays import Array
from ..base.errors import refusal
from .axes import ANTENNAS, CHOSEN, RE_IM, Axes, FileRays, listed

SIONNA_PATHS = ("receiver", "rx_antenna", "transmitter", "tx_antenna", "path")
_SIONNA_RT = (*SIONNA_PATHS, "time")
_SIONNA_PHY = ("batch", *_SIONNA_RT)
# The delays may be the same along each of these groups of axes, and then need not have them.
_USUALLY_SHARED: tuple[Axes, ...] = (ANTENNAS, ("time",))
_POSSIBLY_SHARED = (*_USUALLY_SHARED, ("trace",), CHOSEN)
_MOST_SUGGESTIONS = 4


class Layout(NamedTuple):
    gain_axes: Axes
    delay_axes: Axes


def _delay_axes(gain_axes: Axes, shared: tuple[Axes, ...]) -> Iterator[Axes]:
    for count in range(len(shared) + 1):
        for groups in itertools.combinations(shared, count):
            left_out = {RE_IM, *itertools.chain(*groups)}
            yield tuple(name for name in gain_axes if name not in left_out)


def _with_or_without_parts(gains: Array, options: list[Axes]) -> list[Axes]:
    """Returns the layouts that have as many axes as the gains."""
    if gains.dtype.kind != "c" and gains.shape[:1] == (2,):
        options = [*((RE_IM, *axes) for axes in options), *options]
    return [axes for axes in options if len(axes) == gains.ndim]


def _fitting_in_full(gains: Array, delays: Array, gain_axes: Axes) -> Iterator[Layout]:
    """The delays have each of their axes, though a shared one may have length 1."""
    lengths = dict(zip(gain_axes, gains.shape, strict=True))
    may_be_one = set(itertools.chain(*_USUALLY_SHARED))
    for axes in _delay_axes(gain_axes, _USUALLY_SHARED):
        if len(axes) == delays.ndim and all(
            length == lengths[name] or (length == 1 and name in may_be_one)
            for name, length in zip(axes, delays.shape, strict=True)
        ):
            yield Layout(gain_axes, axes)


def _fitting_squeezed(
    gains: Array, delays: Array, gain_axes: Axes, shared: tuple[Axes, ...]
) -> Iterator[Layout]:
    """The delays' axes of length 1 tell nothing, since MATLAB adds some and drops others."""
    lengths = dict(zip(gain_axes, gains.shape, strict=True))
    for axes in _delay_axes(gain_axes, shared):
        long_axes = tuple(name for name in axes if lengths[name] != 1)
        if tuple(lengths[name] for name in long_axes) == delays.squeeze().shape:
            yield Layout(gain_axes, long_axes)


def _shortened_axes() -> list[Axes]:
    """Yields Sionna's order with any axes left out, the simplest first. Time may also lead."""
    options: list[Axes] = []
    for count in range(len(SIONNA_PATHS)):
        for links in itertools.combinations((*ANTENNAS, "receiver", "transmitter"), count):
            axes = tuple(name for name in SIONNA_PATHS if name in (*links, "path"))
            options += [(*axes, "time"), ("time", *axes), axes]
    return options


def _distinct(layouts: list[Layout], gains: Array) -> list[Layout]:
    """The name of an axis of length 1 makes no difference."""
    by_effect: dict[tuple[Axes, ...], Layout] = {}
    for layout in layouts:
        lengths = dict(zip(layout.gain_axes, gains.shape, strict=True))
        effect = tuple(tuple(name for name in axes if lengths[name] != 1) for axes in layout)
        by_effect.setdefault(effect, layout)
    return list(by_effect.values())


def _found(gains: Array, delays: Array, shapes: str) -> Layout:
    fitting = [
        layout
        for axes in _with_or_without_parts(gains, [_SIONNA_RT, _SIONNA_PHY, SIONNA_PATHS])
        for layout in _fitting_in_full(gains, delays, axes)
    ] or [
        layout
        for axes in _with_or_without_parts(gains, _shortened_axes())
        for layout in _fitting_squeezed(gains, delays, axes, _USUALLY_SHARED)
    ]
    fitting = _distinct(fitting, gains)
    if not fitting:
        raise refusal("unknown_layout", shapes=shapes, listed=listed(_SIONNA_RT))
    if len(fitting) > 1:
        options = list(dict.fromkeys(listed(layout.gain_axes) for layout in fitting))
        raise refusal(
            "layout_unclear",
            shapes=shapes,
            count=len(fitting),
            options=" or ".join(options[:_MOST_SUGGESTIONS]),
        )
    return fitting[0]


def _named(gains: Array, delays: Array, axes: Axes, shapes: str) -> Layout:
    if RE_IM in axes and (gains.dtype.kind == "c" or gains.shape[axes.index(RE_IM)] != 2):
        raise refusal("bad_complex_axis", shapes=shapes, re_im=RE_IM)
    fitting = list(_fitting_in_full(gains, delays, axes))
    fitting = fitting or list(_fitting_squeezed(gains, delays, axes, _POSSIBLY_SHARED))
    fitting = _distinct(fitting, gains)
    if len(fitting) != 1:
        raise refusal(
            "delays_do_not_fit",
            shapes=shapes,
            listed=listed(axes),
            ways="several ways" if fitting else "no way",
        )
    return fitting[0]


def _with_an_axis_for_each_name(gains: Array, axes: Axes, shapes: str) -> Array:
    """MATLAB drops last axes of length 1, and gives a vector two axes."""
    if gains.ndim <= len(axes):
        return gains.reshape(gains.shape + (1,) * (len(axes) - gains.ndim))
    if gains.squeeze().ndim == len(axes):
        return gains.squeeze()
    raise refusal("axes_length", shapes=shapes, listed=listed(axes), ndim=gains.ndim)


def laid_out(gains: Array, delays: Array, axes: Axes | None, shapes: str) -> FileRays:
    """`axes` are the user's names for those of the gains."""
    if axes is None:
        layout = _found(gains, delays, shapes)
    else:
        gains = _with_an_axis_for_each_name(gains, axes, shapes)
        layout = _named(gains, delays, axes, shapes)
    if delays.ndim != len(layout.delay_axes):
        delays = delays.squeeze()
    shapes += f", read as {listed(layout.gain_axes)}"
    return FileRays(gains, layout.gain_axes, delays, layout.delay_axes, shapes)
