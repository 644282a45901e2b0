"""The live display's block."""

from collections.abc import Callable, Sequence
from typing import Any

from ..probing.probes import Probe
from ..probing.setup import SounderSetup, setup_of
from ..probing.snapshots import Snapshots
from ..sounder.windows import Windows
from .snapshot_sinks import SnapshotSink


def display_parts(
    setup: SounderSetup, interval_s: float
) -> tuple[Windows, Any, Callable[[Snapshots, bool], dict[str, Any] | None]]:
    """The figures, the widget that shows them, and what feeds both."""
    from ..report.live_view import Feed, LiveView

    windows = Windows(setup, interval_s)
    feed = Feed(setup)

    def take(snapshots: Snapshots, last: bool) -> dict[str, Any] | None:
        feed.add(snapshots)
        return windows.take(snapshots, last)

    return windows, LiveView(feed, lambda: windows.latest, windows.figures), take


class display(SnapshotSink):
    """Shows the sliding correlator's first link in `widget`, a QWidget.

    The averaged views are of the last `interval_s`. It drops frames, never the stream, and
    publishes what `statistics` does.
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

    def figures(self) -> dict[str, Any]:
        return self._windows.figures()
