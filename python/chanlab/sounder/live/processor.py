"""The sounder as a Session's processor, on a radio, a socket or a recording in real time."""

import atexit
import dataclasses
import gc
import math
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np

from ... import _native
from ...analysis.input_report import InputReport
from ...analysis.sounding import SoundingFigures
from ...base.arrays import Array
from ...base.errors import RunError
from ...base.log import log_text
from ...base.notices import Notice
from ...base.results import keys_of
from ...base.screen import has_screen
from ...blocks.buffers import buffer_samples
from ...blocks.display import display_parts
from ...blocks.snapshot_sinks import SnapshotSink
from ...probing.probe_filters import resolution_samples
from ...probing.probes import tone_of
from ...probing.setup import SounderSetup, rates_of
from ...radios.native_output import NativeOutput
from ...recordings.array_input import array_recording
from ...recordings.recording import Recording
from ...report.live.status import status_line
from ...stream.flowgraph import Flowgraph
from ...stream.options import LiveOptions, SinkSpec, SourceSpec
from ...stream.processor import Listener, Processor
from ...stream.radios import Radios
from ...stream.session import Session
from ..calibration import changed_setting_warnings
from ..correlator_spec import correlator_spec
from ..ending import conclude
from ..pipeline import Pipeline, setup_warnings
from ..second_looks import Evidence
from ..stores import LiveFolderStore
from ..windows import Windows

# A filter that passes this share of the probe's band, or more, is part of every radio.
_NARROW_SHARE = 0.7
_INTERVAL_S = 1.0  # The figures that are shown are those of this much signal.
_SOURCE = "input"
_SINK = "probe"


def _destroy_window(widget: Any, _application: Any) -> None:
    """PyQt's own clean-up at exit can crash on a plot that is still alive. This comes before it."""
    from PyQt5 import sip

    sip.delete(widget)
    gc.collect()


@dataclasses.dataclass
class LiveSounding(Processor):
    """`transmit` holds an address, and the period to send to it."""

    source: str | Recording
    setup: SounderSetup
    options: LiveOptions
    transmit: tuple[str, Array] | None
    shows: bool
    threshold_db: float | None
    folder: str | None
    check_is_free: Callable[[], None]

    def __post_init__(self) -> None:
        self.sample_rate_hz = self.setup.input_rate_hz or self.setup.sample_rate_hz
        self._recording = self.source if isinstance(self.source, Recording) else None
        self._address = str(self._recording.files[0]) if self._recording else str(self.source)
        self._title = self._recording.files[0].name if self._recording else self._address
        self._store: LiveFolderStore | None = None
        self._refresh: Callable[[], bool] = lambda: False

    def _add_sink(self, flowgraph: Flowgraph, sink: SnapshotSink) -> None:
        for link in range(self.setup.engine_links):
            flowgraph.graph.connect((self._correlator, link), (sink, link))

    def _open_window(self, session: Session) -> Windows:
        from PyQt5 import QtWidgets

        application = QtWidgets.QApplication.instance() or QtWidgets.QApplication(["chanlab"])
        windows, widget, _ = display_parts(self.setup, _INTERVAL_S)
        widget.front_end = session.listener.front_end
        of_radios = session.ends.radios.warnings + self._radio_warnings
        widget.show_setup_warnings(of_radios + setup_warnings(self.setup))
        widget.show_as_window(self._title)
        atexit.register(_destroy_window, widget, application)

        def refresh() -> bool:
            application.processEvents()
            return not widget.isVisible()

        self._refresh = refresh
        return windows

    def _open_status_line(self, output: NativeOutput) -> Windows:
        windows, shown = Windows(self.setup, _INTERVAL_S), ""

        def refresh() -> bool:
            nonlocal shown
            if (line := status_line(windows.figures(), self.setup, output.columns)) != shown:
                shown = line
                output.write(f"\r{line}\x1b[K" if output.is_terminal else f"{line}\n")
            return False

        self._refresh = refresh
        return windows

    def _bandwidth_warnings(self, radios: Radios) -> list[Notice]:
        opened = (*radios.receivers.values(), *radios.transmitters.values())
        narrowest_hz = min(filter(None, (each.bandwidth_hz for each in opened)), default=math.inf)
        setup = self.setup
        probe_hz = setup.sample_rate_hz / resolution_samples(setup.probe)
        if setup.calibration or tone_of(setup.probe) or narrowest_hz >= _NARROW_SHARE * probe_hz:
            return []
        return [Notice("narrow_radio_filter", narrowest_hz=narrowest_hz, probe_hz=probe_hz)]

    def connect(self, flowgraph: Flowgraph, session: Session) -> None:
        radios, tx_rate_hz = session.ends.radios, None
        if self.setup.input_rate_hz:
            sender = radios.transmitters.get(_SINK)
            tx_rate_hz = sender.sample_rate_hz if sender else self.setup.sample_rate_hz
        setup = dataclasses.replace(self.setup, **rates_of(self.sample_rate_hz, tx_rate_hz))
        self.setup = setup
        self._radio_warnings = self._bandwidth_warnings(radios)
        if self.transmit:
            for samples, port in zip(self.transmit[1], flowgraph.outputs[_SINK], strict=True):
                flowgraph.graph.connect(_native.pn_source(samples, 0), port)
        if self.folder:
            stated_hz = self._recording.frequency_hz if self._recording else None
            place = Path(self.folder), setup, self.options.receive.frequency_hz or stated_hz
            front_end = session.listener.front_end
            self._store = LiveFolderStore(*place, self._title, self.check_is_free, front_end)
        self._pipeline = pipeline = Pipeline(setup, self._store)
        buffers = buffer_samples(setup.sample_rate_hz, session.policy.low_latency)
        self._correlator = _native.sliding_correlator(correlator_spec(setup), buffers)
        for channel, port in enumerate(flowgraph.inputs[_SOURCE]):
            flowgraph.graph.connect(port, (self._correlator, channel))
        self._add_sink(flowgraph, SnapshotSink(setup, lambda taken, _: pipeline.add(taken), False))
        if self.shows and has_screen():
            windows = self._open_window(session)
        elif self.shows or session.captured.is_terminal:
            windows = self._open_status_line(session.captured)
        else:
            return
        windows.threshold_db = self.threshold_db
        self._add_sink(flowgraph, SnapshotSink(setup, windows.take, drops=True))

    def early_warnings(self) -> list[Notice]:
        return self._radio_warnings

    def tick(self, session: Session) -> bool:
        return self._refresh() or bool(self._store and self._store.error)

    def _session(self, listener: Listener) -> Session:
        source = SourceSpec(
            address=self._address,
            channels=self.setup.receivers,
            tuning=self.options.receive,
            recording=self._recording,
            in_real_time=self._recording is not None,
        )
        sinks = {}
        if self.transmit:
            sinks[_SINK] = SinkSpec(
                address=self.transmit[0],
                channels=len(self.transmit[1]),
                tuning=self.options.transmit,
                own_rate_hz=self.setup.sample_rate_hz if self.setup.input_rate_hz else None,
            )
        return Session({_SOURCE: source}, self, sinks, self.options.policy, listener)

    def _input_report(self, session: Session) -> InputReport:
        counts, warnings = session.radio_reports.counts(), list(session.warnings)
        keys = keys_of(counts)
        if self.setup.calibration and counts.receiver:
            settings = {**keys, "frequency_hz": self.options.receive.frequency_hz}
            warnings += changed_setting_warnings(self.setup.calibration, settings)
        del keys["lost_samples"]
        # For a recording, the correlator counts the losses of the part that was played.
        lost = counts.lost_samples if counts.receiver else self._correlator.lost_samples
        start_utc = self._recording.start_utc if self._recording else session.start_utc
        return InputReport(lost, tuple(warnings), keys, start_utc, self._recording is not None)

    def _evidence(self) -> Evidence:
        if self._recording:
            return Evidence.of(self._recording, self.setup)
        # The correlator holds its last samples, at the probe's rate. There may be none.
        held = np.pad(self._correlator._held_samples(), ((0, 0), (0, 1)))
        setup = dataclasses.replace(self.setup, input_rate_hz=None)
        taken = int(self._correlator.nitems_read(0))
        return Evidence(array_recording(held, len(held)), setup, self._address, taken)

    def run(self, listener: Listener) -> SoundingFigures:
        session = self._session(listener)
        session.run()
        if session.captured.is_terminal:
            log_text(2, "\n")  # This ends the status line.
        self._pipeline.hits_at_end = self._correlator._unreported_hits()
        report = self._input_report(session)
        try:
            figures = conclude(self._pipeline, self.threshold_db, report, self._evidence)
        except RunError as error:
            raise RunError(self._failure(session) or error.notice, **error.result) from None
        if failure := self._failure(session):
            raise RunError(failure, **keys_of(figures.summary))
        return figures

    def _failure(self, session: Session) -> Notice | None:
        return (self._store.error if self._store else None) or session.failure
