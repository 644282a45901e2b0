"""The whole receiving side of a sounder as one block."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

from gnuradio import gr

from .. import _native
from ..base.errors import warn_of
from ..base.quantities import read_carrier, read_rate
from ..base.records import flag, positive
from ..base.results import as_json
from ..base.text_files import FileName
from ..probing.probes import Probe
from ..probing.setup import Calibration, rates_of, setup_of
from ..sounder.correlator_spec import correlator_spec
from ..sounder.pipeline import setup_warnings
from ..sounder.windows import Windows
from .buffers import buffer_samples
from .display import display_parts
from .recorder import RecordedStreams
from .snapshot_sinks import SnapshotSink


class channel_sounder(gr.hier_block2):  # type: ignore[misc]
    """Finds the probe, publishes the channel's figures, and can show and store the sounding.

    It does the work of `sliding_correlator`, `statistics`, `display` and `recorder`, from one set
    of arguments. There is a complex input for each receiver. The figures of each interval go out
    as a dictionary on the message port "figures".

    Args:
        probe: What was sent, or a list with one probe for each transmitter.
        sample_rate_hz: Of the input, in samples per second.
        interval_s: How much signal goes into each set of figures, in seconds.
        view: Whether it has a live display. A QApplication must then exist first.
        folder: Where to store the sounding, as `recorder` does. With None nothing is stored.
        frequency_hz: The carrier frequency, in Hz. It is stored, and the default search for the
            carrier offset then covers 50 ppm of it.
        receivers: How many inputs it has, up to 8. They share one timing.
        shifted: Whether a second transmitter sends the same probe, 0.4 of a period later.
        max_cfo_hz: The largest carrier offset to search for, in Hz. The default is 16 times the
            rate of periods, or 1% of the sample rate if that is less.
        tracking: Whether to follow the offsets of carrier and clock. Radios that share a clock need
            none.
        averages: How many periods are added coherently into each response.
        calibration: From `load_calibration`. It takes the radios' own response out.
        tx_rate_hz: The rate at which the probe was sent, if it is not `sample_rate_hz`.
        max_delay_s: Only paths within this time of the strongest count, and only their taps are
            stored.
        low_latency: Whether to hold its buffers to about 2 ms, at some cost in speed.

    Attributes:
        widget: The QWidget to show or to put in a layout, or None without a view.

    Examples:
        >>> graph, sounder = gr.top_block(), chanlab.channel_sounder(probe, 1e6, folder="hall")
        >>> graph.connect(blocks.vector_source_c(received), sounder)
        >>> graph.run()
        >>> round(sounder.figures()["rms_delay_spread_s"] * 1e6, 1)
        2.0
    """

    def __init__(
        self,
        probe: Probe | Sequence[Probe],
        sample_rate_hz: float,
        interval_s: float = 1.0,
        *,
        view: bool = False,
        folder: FileName | None = None,
        frequency_hz: float | None = None,
        receivers: int = 1,
        shifted: bool = False,
        max_cfo_hz: float | None = None,
        tracking: bool = True,
        averages: int = 1,
        calibration: Calibration | None = None,
        tx_rate_hz: float | None = None,
        max_delay_s: float | None = None,
        low_latency: bool = False,
    ) -> None:
        rate_hz = read_rate(sample_rate_hz, "sample_rate_hz")
        if frequency_hz is not None:
            frequency_hz = read_carrier(frequency_hz, "frequency_hz")
        if tx_rate_hz is not None:
            tx_rate_hz = read_rate(tx_rate_hz, "tx_rate_hz")
        if max_delay_s is not None:
            max_delay_s = positive()(max_delay_s, "max_delay_s")
        setup = setup_of(
            probe,
            **rates_of(rate_hz, tx_rate_hz),
            receivers=receivers,
            shifted=shifted,
            max_cfo_hz=max_cfo_hz,
            tracking=tracking,
            averages=averages,
            calibration=calibration,
            frequency_hz=frequency_hz,
        ).with_max_delay(max_delay_s)
        inputs = gr.io_signature(setup.receivers, setup.receivers, gr.sizeof_gr_complex)
        super().__init__("channel_sounder", inputs, gr.io_signature(0, 0, 0))

        warnings = setup_warnings(setup)
        warn_of(warnings)
        self.widget = None
        if flag(view, "view"):
            self._windows, self.widget, take = display_parts(setup, interval_s)
            self.widget.show_setup_warnings(warnings)
        else:
            self._windows = Windows(setup, interval_s)
            take = self._windows.take
        self._sinks = [SnapshotSink(setup, take, True, self._windows.begin_stream)]
        self._recording = None if folder is None else RecordedStreams(setup, folder, frequency_hz)
        if recording := self._recording:
            self._sinks.append(SnapshotSink(setup, recording.take, False, recording.begin_stream))

        buffers = buffer_samples(rate_hz, low_latency)
        self._correlator = _native.sliding_correlator(correlator_spec(setup), buffers)
        self._connect_parts(setup.receivers, setup.engine_links)

    def _connect_parts(self, receivers: int, links: int) -> None:
        for receiver in range(receivers):
            self.connect((self, receiver), (self._correlator, receiver))
        for sink in self._sinks:
            for link in range(links):
                self.connect((self._correlator, link), (sink, link))
        self.message_port_register_hier_out("figures")
        self.msg_connect(self._sinks[0], "figures", self, "figures")

    def figures(self) -> dict[str, Any]:
        """Returns the latest figures, as `statistics.figures` gives them.

        Examples:
            >>> chanlab.channel_sounder(probe, 1e6).figures()["locked"]
            False
        """
        return as_json(self._windows.figures())

    @property
    def folder(self) -> Path | None:
        """The folder that it writes into, if it has one."""
        return self._recording.store.folder if self._recording else None

    @property
    def error(self) -> str:
        """Why it could not store the sounding, or an empty string."""
        return str(self._recording.store.error or "") if self._recording else ""
