"""What a panel shows at one moment, kept so that it can be drawn again for paper."""

from dataclasses import dataclass, field
from typing import Any, NamedTuple

from ...base.arrays import Array

_PANEL_INCHES = (6.5, 3.6)
_COLUMNS = 2  # The display's rows become the columns of a page.


class Trace(NamedTuple):
    name: str
    x: Array
    y: Array
    style: str  # as Matplotlib's plot() takes it
    has_stems: bool = False


class Colours(NamedTuple):
    label: str
    levels_db: Array
    extent: tuple[float, float, float, float]
    limits_db: tuple[float, float]


@dataclass
class Sketch:
    title: str
    labels: tuple[str, str]
    ranges: tuple[tuple[float, float], tuple[float, float]]
    note: str  # If there is one, it stands in place of the plot.
    traces: list[Trace] = field(default_factory=list)
    colours: Colours | None = None


def sketched_figure(sketches: list[Sketch], title: str) -> Any:
    # A display that saves no plots need not load Matplotlib.
    from ..figures import empty_figure, say_instead, set_title
    from ..map_plot import draw_levels
    from ..plot_data import DECORATION

    rows, (width, height) = -(-len(sketches) // _COLUMNS), _PANEL_INCHES
    figure = empty_figure((width * _COLUMNS, height * rows))
    figure.suptitle(title, parse_math=False)
    places = list(figure.subplots(rows, _COLUMNS).T.flat)
    for spare in places[len(sketches) :]:
        spare.remove()
    for axes, sketch in zip(places, sketches, strict=False):
        set_title(axes, sketch.title)
        traces = [trace for trace in sketch.traces if len(trace.x)]
        if sketch.note or not (traces or sketch.colours):
            say_instead(axes, sketch.note or "Nothing has been measured here.")
            continue
        if colours := sketch.colours:
            draw_levels(axes, colours.levels_db, colours.extent, colours.limits_db, colours.label)
        for trace in traces:
            (line,) = axes.plot(trace.x, trace.y, trace.style, lw=1, ms=4, label=trace.name)
            if trace.has_stems:
                stem = {"color": line.get_color(), "lw": 1, "label": DECORATION}
                axes.vlines(trace.x, sketch.ranges[1][0], trace.y, **stem)
            axes.grid(True, alpha=0.3)
        if len(traces) > 1:
            axes.legend(loc="upper right", ncol=3, fontsize="x-small")
        axes.set(xlabel=sketch.labels[0], ylabel=sketch.labels[1])
        axes.set(xlim=sketch.ranges[0], ylim=sketch.ranges[1])
    return figure
