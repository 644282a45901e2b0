"""The live display's block."""

import weakref
from collections.abc import Callable, Sequence
from typing import Any

from ..analysis.summaries import LiveFigures
from ..base.results import as_json
from ..probing.probes import Probe
from ..probing.setup import SounderSetup, setup_of
from ..probing.snapshots import Snapshots
from ..sounder.windows import Windows
from .snapshot_sinks import SnapshotSink


def display_parts(
    setup: SounderSetup, interval_s: float
) -> tuple[Windows, Any, Callable[[Snapshots, bool], LiveFigures | None]]:
    """Returns the figures, the widget that shows them, and what feeds both."""
    from ..report.live.feed import Feed
    from ..report.live.view import LiveView

    feed = Feed(setup)
    windows = Windows(setup, interval_s, feed)
    return windows, LiveView(feed, windows.interval_s), windows.take


class display(SnapshotSink):
    """Shows the correlator's responses as they move. A QApplication must exist first.

    It drops frames, never the stream, and publishes what `statistics` does.

    Args:
        probe: The correlator's probe, or its list of them.
        sample_rate_hz: That of the correlator's input, in samples per second.
        interval_s: How much signal goes into the averaged views, in seconds.
        receivers: As the correlator has. There is an input for each of its outputs.
        averages: As the correlator has.
        shifted: Whether a second transmitter sends the same probe, 0.4 of a period later.

    Attributes:
        widget: The QWidget to show, or to put in a layout.

    Examples:
        >>> from PyQt5 import QtWidgets
        >>> application = QtWidgets.QApplication.instance() or QtWidgets.QApplication([])
        >>> graph, display = gr.top_block(), chanlab.display(probe, 1e6)
        >>> graph.connect(chanlab.pn_source(probe), chanlab.sliding_correlator(probe, 1e6), display)
        >>> display.widget.show()
    """

    def __init__(
        self,
        probe: Probe | Sequence[Probe],
        sample_rate_hz: float,
        interval_s: float = 1.0,
        *,
        receivers: int = 1,
        averages: int = 1,
        shifted: bool = False,
    ) -> None:
        setup = setup_of(
            probe, sample_rate_hz, receivers=receivers, averages=averages, shifted=shifted
        )
        windows, widget, take = display_parts(setup, interval_s)
        super().__init__(setup, take, drops=True, begin_stream=windows.begin_stream)
        self.widget, self._windows = widget, windows
        block = weakref.ref(self)  # a window may outlive its flowgraph, and must not keep it
        widget.why_stopped = lambda: getattr(block(), "_mismatch", "")

    def figures(self) -> dict[str, Any]:
        """Returns the latest figures, as `statistics.figures` gives them.

        Examples:
            >>> chanlab.display(probe, 1e6).figures()["locked"]
            False
        """
        self._refuse_mismatch()
        return as_json(self._windows.figures())
