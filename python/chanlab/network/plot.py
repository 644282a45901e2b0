"""The nodes and links of a network."""

from typing import Any

import numpy as np
from matplotlib.lines import Line2D

from ..base.arrays import Array
from ..base.errors import refusal
from ..base.units import counted, printable, quantity
from ..report.figures import is_axes, new_figure, set_title
from .overview import LinkOverview, NodeOverview, Overview

_MOST_LABELLED = 14  # arrows; more labels would cover each other
_MOST_ARROWS = 150  # more are drawn as plain lines, which is far quicker
_SHORTEST_LABELLED = 0.33  # of the picture's width: a link that a label fits along
# By whether a node sends, and whether it receives.
_ROLES = {
    (True, True): ("o", "C0", "sends and receives"),
    (True, False): ("^", "C3", "only sends"),
    (False, True): ("s", "C2", "only receives"),
    (False, False): ("x", "C7", "has no link"),
}
_LINES = {
    "reciprocal": ("<|-|>", "-", "both ways, reciprocal"),
    "independent": ("<|-|>", "--", "both ways, independent"),
    "one way": ("-|>", ":", "one way"),
}
_PAPER = {"boxstyle": "round,pad=0.15", "facecolor": "white", "edgecolor": "none", "alpha": 0.85}


def _places(nodes: dict[str, NodeOverview]) -> dict[str, Array]:
    """Returns where each node starts on the map or, if there is none, on a circle."""
    if placed := {name: node.track_m for name, node in nodes.items() if node.track_m}:
        return {name: np.array(track[0][1:3]) for name, track in placed.items()}
    angles = np.pi / 2 - 2 * np.pi * np.arange(len(nodes)) / len(nodes)
    return dict(zip(nodes, np.stack([np.cos(angles), np.sin(angles)], axis=1), strict=True))


def _label(link: LinkOverview) -> str:
    doppler = f" {quantity(link.max_doppler_hz, 'Hz')}" if link.max_doppler_hz else ""
    return f"{link.paths}{doppler}, {link.gain_db + 0.0:.0f} dB"


def _arrows(links: list[LinkOverview]) -> list[tuple[LinkOverview, str, bool]]:
    """Returns the arrows to draw, each with its kind and whether it bends.

    Two ways that are alike share one.
    """
    by_pair, arrows, drawn = {(each.sender, each.receiver): each for each in links}, [], set()
    for pair, link in by_pair.items():
        back = by_pair.get(pair[::-1])
        if back is None or _label(back) != _label(link):
            arrows.append((link, "one way", back is not None))
        elif pair[::-1] not in drawn:
            arrows.append((link, "reciprocal" if link.reciprocal else "independent", False))
            drawn.add(pair)
    return arrows


def _draw_link(axes: Any, start: Array, end: Array, kind: str, bend: float, is_faint: bool) -> None:
    heads, dashes, _ = _LINES[kind]
    style = {"arrowstyle": heads, "linestyle": dashes, "connectionstyle": f"arc3,rad={bend}"}
    looks = {"color": "0.35", "shrinkA": 9, "shrinkB": 9, "alpha": 0.3 if is_faint else 1}
    axes.annotate("", end, start, arrowprops=style | looks, zorder=1)


def _label_link(
    axes: Any, start: Array, end: Array, bend: float, label: str, extent: float
) -> None:
    step, share = end - start, 0.58  # off the middle, where the links of a circle cross
    at = start + share * step + 2 * share * (1 - share) * bend * np.array([step[1], -step[0]])
    angle = (np.degrees(np.arctan2(step[1], step[0])) + 90) % 180 - 90
    offset, placing = (0, 0), {"ha": "center", "rotation": angle, "rotation_mode": "anchor"}
    if np.hypot(*step) < _SHORTEST_LABELLED * extent:  # it stands beside a short link
        is_steep = abs(angle) > 30
        offset = (10, -4) if is_steep else (0, -32 if bend * step[0] >= 0 else 32)
        placing = {"ha": "left" if is_steep else "center"}
    looks = {"size": 8, "bbox": _PAPER, "zorder": 2, "va": "center"}
    axes.annotate(label, at, offset, textcoords="offset points", **looks, **placing)


def _draw_node(
    axes: Any, name: str, node: NodeOverview, at: Array, is_low: bool
) -> tuple[bool, bool]:
    role = bool(node.sends_antennas), bool(node.receives_antennas)
    marker, colour, _ = _ROLES[role]
    if len(node.track_m) > 1:
        track = np.array([row[1:3] for row in node.track_m])
        axes.plot(*track.T, color="C1", linewidth=2.5, alpha=0.7, zorder=0)
        axes.plot(*track[-1], marker, color="C1", fillstyle="none", markersize=9)
    axes.plot(*at, marker, color=colour, markersize=11, zorder=3)
    antennas = max(node.sends_antennas, node.receives_antennas)
    text = printable(name) + (f" ({antennas} antennas)" if antennas > 1 else "")
    placing = {"textcoords": "offset points", "ha": "center", "va": "top" if is_low else "bottom"}
    axes.annotate(text, at, (0, -10 if is_low else 10), bbox=_PAPER, parse_math=False, **placing)
    return role


def _draw_network(axes: Any, network: Overview) -> None:
    nodes, links = network.nodes, network.links
    has_map, arrows = any(node.track_m for node in nodes.values()), _arrows(links)
    title = (
        f"{counted(len(nodes), 'node')} and {counted(len(links), 'one-way link')} at "
        f"{quantity(network.sample_rate_hz, 'S/s', 4)}"
        + (", with gains at the start" if has_map else "")
    )
    set_title(axes, title)
    places = _places(nodes)
    tracks = [row[1:3] for node in nodes.values() for row in node.track_m]
    extent = float(np.ptp(tracks if tracks else list(places.values()), axis=0).max())
    middle_y = np.mean([at[1] for at in places.values()]) + 1e-6 * extent
    roles = {
        _draw_node(axes, name, nodes[name], at, at[1] < middle_y) for name, at in places.items()
    }
    for link, kind, bends in arrows:
        ends, is_crowded = (
            (places[link.sender], places[link.receiver]),
            len(arrows) > _MOST_LABELLED,
        )
        if len(arrows) > _MOST_ARROWS:
            axes.plot(*np.transpose(ends), color="0.35", linewidth=0.5, alpha=0.1, zorder=1)
        else:
            _draw_link(axes, *ends, kind, 0.15 * bends, is_crowded)
        if not is_crowded:
            _label_link(axes, *ends, 0.15 * bends, _label(link), extent)

    keys = [
        Line2D([], [], marker=marker, color=colour, linestyle="", label=label)
        for role, (marker, colour, label) in _ROLES.items()
        if role in roles
    ] + [
        Line2D([], [], color="0.35", linestyle=dashes, label=label)
        for kind, (_, dashes, label) in _LINES.items()
        if any(arrow[1] == kind for arrow in arrows)
    ]
    if any(len(node.track_m) > 1 for node in nodes.values()):
        keys.append(Line2D([], [], color="C1", linewidth=2.5, alpha=0.7, label="track"))
    axes.legend(
        handles=keys,
        loc="upper center",
        bbox_to_anchor=(0.5, -0.1 * bool(has_map)),
        ncols=3,
        frameon=False,
    )
    axes.set_aspect("equal", "datalim")
    axes.margins(0.15)
    if has_map:
        axes.set(xlabel="x (m)", ylabel="y (m)")
        axes.grid(alpha=0.3)
    else:
        axes.set_axis_off()


def plot_network(network: Overview, axes: Any) -> Any:
    """Returns the axes, or a new figure if there are none."""
    if axes is None:
        figure, own_axes = new_figure(size=(8, 6.5))
        _draw_network(own_axes, network)
        return figure.for_notebook()
    if not is_axes(axes):
        raise refusal("not_axes", axes=axes)
    _draw_network(axes, network)
    return axes
