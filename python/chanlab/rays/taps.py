"""Rays that come, go, slide and change places, as the gains of taps that stay where they are.

The gains of such taps can be interpolated in time, whichever ray each came from. So no ray has to
be followed from one snapshot to the next. Delays count in samples here.
"""

import functools
from dataclasses import dataclass

import numpy as np

from ..base.arrays import Array
from ..base.errors import refusal
from ..base.memory import check_memory
from ..base.notices import Notice
from .snapshots import RaySnapshots, delays_in_use

# The engine's own filter for a delay between samples: good to -70 dB within 0.4 of the rate.
_PULSE_TAPS = np.arange(-11, 13)
_PULSE_BETA = 7.4  # This is the shape of the pulse's Kaiser window.
_PULSE_PHASES = 1 << 14  # A delay is then rounded by under -80 dB.

_FEW_DELAYS = 64  # So few delays each get a tap of their own.
_MOST_TAPS = 2048  # More taps would be too slow to play.
_MOST_GAINS = 1 << 25  # This bounds the memory at 256 MB.
_BYTES_PER_GAIN = 16  # The taps are held here, and by the engine.
_BYTES_PER_SNAPSHOT = 160  # Finding their pace takes this much for a moment.
_RAYS_AT_ONCE = 1 << 17


@dataclass(frozen=True, eq=False)
class Taps:
    delays: Array  # rising; those of a sampled response are whole, and may be down to -11
    gains: Array  # complex64: tap by link by snapshot, with the links output by output


@functools.cache
def _pulses() -> Array:
    """Returns a Kaiser-windowed sinc for each fraction of a sample."""
    places = _PULSE_TAPS - np.arange(_PULSE_PHASES + 1)[:, None] / _PULSE_PHASES
    window = np.i0(_PULSE_BETA * np.sqrt(1 - (places / _PULSE_TAPS[-1]) ** 2)) / np.i0(_PULSE_BETA)
    return np.asarray(np.sinc(places) * window, np.float32)


class _Layout:
    """A tap for each delay that occurs or, where that would take more, one for each sample."""

    def __init__(self, delays: Array) -> None:
        distinct = np.unique(delays)
        sampled = np.unique(np.unique(np.floor(distinct))[:, None] + _PULSE_TAPS)
        self._is_sampled = len(distinct) > max(_FEW_DELAYS, len(sampled))
        self.delays = sampled if self._is_sampled else distinct

    def shares(self, delays: Array) -> tuple[Array, Array]:
        """Returns the taps that each ray falls on, and its weights there, along a new last axis.

        An absent ray may have any delay, and gets whichever taps are nearest.
        """
        first, weights = delays, np.ones((*delays.shape, 1), np.float32)
        if self._is_sampled:
            first = np.floor(delays) + _PULSE_TAPS[0]
            weights = _pulses()[np.rint(delays % 1 * _PULSE_PHASES).astype(int)]
        count = weights.shape[-1]
        places = np.minimum(np.searchsorted(self.delays, first), len(self.delays) - count)
        return places[..., None] + np.arange(count), weights


def _spread(layout: _Layout, delays: Array, gains: Array) -> Array:
    """Spreads rays over taps, from delays of (paths, snapshots or 1) and gains of (links, paths,
    snapshots).
    """
    from scipy.sparse import csc_matrix

    links, paths, snapshots = gains.shape
    taps, weights = layout.shares(delays)
    own_times = delays.shape[1]
    rows = taps * own_times + np.arange(own_times)[:, None]
    starts = np.arange(delays.size + 1) * taps.shape[-1]
    shape = len(layout.delays) * own_times, delays.size
    matrix = csc_matrix((weights.ravel(), rows.ravel(), starts), shape)
    spread = matrix @ gains.transpose(1, 2, 0).reshape(paths * own_times, -1)
    return np.asarray(spread.reshape(-1, snapshots, links).transpose(0, 2, 1))


def _check_size(taps: int, links: int, snapshots: RaySnapshots, rate_hz: float) -> None:
    if taps > _MOST_TAPS:
        raise refusal("too_many_taps", rate_hz=rate_hz, taps=taps, most_taps=_MOST_TAPS)
    if taps * links * snapshots.gains.shape[-1] > _MOST_GAINS:
        longest_s = _MOST_GAINS // (taps * links) * (snapshots.interval_s or 0)
        raise refusal("import_too_long", taps=taps, links=links, longest_s=longest_s)
    snapshot_bytes = _BYTES_PER_GAIN * taps * links + _BYTES_PER_SNAPSHOT
    check_memory(snapshot_bytes * snapshots.gains.shape[-1], Notice("play_less"))


@functools.lru_cache(maxsize=2)
def taps_of(snapshots: RaySnapshots, rate_hz: float) -> Taps:
    outputs, inputs, paths, count = snapshots.gains.shape
    links, delays = outputs * inputs, snapshots.delays_s * rate_hz
    used = delays_in_use(snapshots.gains, delays)
    if not used.size:
        return Taps(np.zeros(1), np.zeros((1, links, count), np.complex64))
    layout = _Layout(used)
    _check_size(len(layout.delays), links, snapshots, rate_hz)

    gains = snapshots.gains.reshape(links, paths, count)
    groups = [slice(None)]  # of links that have the same delays
    if delays.shape[:2] != (1, 1):
        groups = [slice(link, link + 1) for link in range(links)]
        delays = np.broadcast_to(delays, (outputs, inputs, *delays.shape[2:]))
    delays = np.broadcast_to(delays, (*delays.shape[:2], paths, delays.shape[3]))
    series = np.empty((len(layout.delays), links, count), np.complex64)
    step = max(1, _RAYS_AT_ONCE // paths)
    for group, own in zip(groups, delays.reshape(len(groups), paths, -1), strict=True):
        for first in range(0, count, step):
            times = slice(first, first + step)
            own_now = own[:, times] if own.shape[1] > 1 else own
            series[:, group, times] = _spread(layout, own_now, gains[group, :, times])
    return Taps(layout.delays, series)
