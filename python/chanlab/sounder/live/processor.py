"""Sounds from a radio or a socket, and sends probes to one."""

import atexit
import dataclasses
import gc
import math
import os
from collections.abc import Callable
from pathlib import Path
from typing import Any

from ... import _native
from ...analysis.input_report import InputReport
from ...base.arrays import Array
from ...base.errors import RunError
from ...base.notices import Notice
from ...base.screen import has_screen
from ...blocks.buffers import buffer_samples
from ...blocks.display import display_parts
from ...blocks.snapshot_sinks import SnapshotSink
from ...probing.probe_filters import resolution_samples
from ...probing.setup import Calibration, SounderSetup, rates_of
from ...recordings.recording import Recording
from ...report.live.status import status_line
from ...stream.ends.file import FileSource
from ...stream.ends.flowgraph import SourceBlock
from ...stream.options import LiveOptions
from ...stream.session import LiveRun
from ..calibration import changed_setting_warnings
from ..correlator_spec import correlator_spec
from ..pipeline import Pipeline, no_probe_found, setup_warnings
from ..second_looks import may_be_misread, why_no_probe, wrong_samples_per_chip
from ..store.stored_report import report_fields
from ..stores import LiveFolderStore
from ..windows import Windows

_NARROW_SHARE = 0.7


def _send(run: LiveRun, address: str, period: Array) -> None:
    sink = run.open(address, True, len(period))
    for channel, samples in enumerate(period):
        run.graph.connect(_native.pn_source(samples, 0), (sink, channel))


def send_probe(
    address: str, period: Array, periods: int, rate_hz: float, options: LiveOptions
) -> dict[str, Any]:
    """With `periods` 0 it goes on until stopped."""
    run = LiveRun(options, rate_hz)
    with run.output:
        sink = run.open(address, True, len(period))
        for channel, samples in enumerate(period):
            run.connect_timed(_native.pn_source(samples, periods), (sink, channel))
        run.run()
    result = {"sample_rate_hz": run.sample_rate_hz, **run.report(), "warnings": run.warnings}
    if run.failure:
        raise RunError(run.failure, **result)
    return result


def _terminal_columns() -> float:
    """Ask before a run takes over standard error. A line that wraps could not be written over."""
    return (os.isatty(2) and os.get_terminal_size(2).columns) or math.inf


def _status_printer(run: LiveRun, windows: Windows, columns: float) -> Callable[[], bool]:
    shown = ""

    def tick() -> bool:
        nonlocal shown
        if (line := status_line(windows.figures(), windows.setup, columns)) != shown:
            shown = line
            run.output.write(f"\r{line}\x1b[K" if run.output.is_terminal else f"{line}\n")
        return False

    return tick


def _destroy_window(widget: Any, _application: Any) -> None:
    """PyQt's own clean-up at exit can crash on a plot that is still alive. This comes before it."""
    from PyQt5 import sip

    sip.delete(widget)
    gc.collect()


def _add_view(
    run: LiveRun,
    setup: SounderSetup,
    correlator: Any,
    title: str | None,
    threshold_db: float | None,
    columns: float,
) -> Callable[[], bool]:
    """Returns what keeps it up to date, and says when it has been closed. No title, no window."""
    if title and has_screen():
        from PyQt5 import QtWidgets

        application = QtWidgets.QApplication.instance() or QtWidgets.QApplication(["chanlab"])
        windows, widget, take = display_parts(setup, 1.0)
        widget.front_end = run.options.front_end
        widget.show_setup_warnings(
            run.warnings + setup_warnings(setup) + _bandwidth_warnings(run, setup)
        )
        widget.show_as_window(title)
        atexit.register(_destroy_window, widget, application)

        def tick() -> bool:
            application.processEvents()
            return not widget.isVisible()
    else:
        windows = Windows(setup, 1.0)
        take, tick = windows.take, _status_printer(run, windows, columns)
    windows.threshold_db = threshold_db
    sink = SnapshotSink(setup, take, drops=True)
    for link in range(setup.engine_links):
        run.graph.connect((correlator, link), (sink, link))
    return tick


def _play(run: LiveRun, recording: Recording) -> tuple[SourceBlock, list[Any]]:
    """The source, and a block for each channel that gives it in real time."""
    from gnuradio import blocks, gr

    source = SourceBlock(FileSource(recording.chunks()), recording.channels, run.sample_rate_hz)
    paced = [
        blocks.throttle(gr.sizeof_gr_complex, run.sample_rate_hz) for _ in range(recording.channels)
    ]
    for channel, throttle in enumerate(paced):
        run.graph.connect((source, channel), throttle)
    run.watch(str(recording.files[0]), lambda: int(source.nitems_written(0)))
    return source, paced


def _connect_sounder(
    run: LiveRun, setup: SounderSetup, ports: list[Any], pipeline: Pipeline
) -> Any:
    """Returns the correlator."""
    buffers = buffer_samples(setup.sample_rate_hz, run.options.low_latency)
    correlator = _native.sliding_correlator(correlator_spec(setup), buffers)
    sink = SnapshotSink(setup, lambda snapshots, _last: pipeline.add(snapshots), drops=False)
    for channel, port in enumerate(ports):
        run.graph.connect(port, (correlator, channel))
    for link in range(setup.engine_links):
        run.graph.connect((correlator, link), (sink, link))
    return correlator


def _bandwidth_warnings(run: LiveRun, setup: SounderSetup) -> list[Notice]:
    """A filter that passes the whole rate, or most of it, is part of every radio."""
    widths_hz = [radio.bandwidth_hz for radio in (run.receiver, run.transmitter) if radio]
    narrowest_hz = min(filter(None, widths_hz), default=math.inf)
    probe_hz = setup.sample_rate_hz / resolution_samples(setup.probe)
    if setup.calibration or setup.probe._tone or narrowest_hz >= _NARROW_SHARE * probe_hz:
        return []
    return [Notice("narrow_radio_filter", narrowest_hz=narrowest_hz, probe_hz=probe_hz)]


def _input_report(
    run: LiveRun, source: str | Recording, tagged_lost: int, calibration: Calibration | None
) -> InputReport:
    """`tagged_lost` is what the correlator saw, which for a recording is the part played."""
    counts = run.report()
    if calibration and run.receiver:
        settings = {**counts, "frequency_hz": run.options.receive.frequency_hz}
        run.warnings += changed_setting_warnings(calibration, settings)
    lost = counts.pop("lost_samples")
    lost = lost if run.receiver else tagged_lost
    own = [] if isinstance(source, str) else source.warnings()
    start_utc = run.start_utc if isinstance(source, str) else source.start_utc
    return InputReport(
        lost, (*own, *run.warnings), counts, start_utc, isinstance(source, Recording)
    )


def sound_live(
    source: str | Recording,
    setup: SounderSetup,
    options: LiveOptions,
    *,
    transmit: tuple[str, Array] | None,
    shows: bool,
    threshold_db: float | None,
    folder: str | None,
    check_is_free: Callable[[], None],
) -> dict[str, Any]:
    """`transmit` holds an address and the period to send to it. A recording plays in real time."""
    title = source if isinstance(source, str) else source.files[0].name
    run, player = LiveRun(options, setup.input_rate_hz or setup.sample_rate_hz), None
    frequency_hz, columns = options.receive.frequency_hz, _terminal_columns()
    with run.output:
        if isinstance(source, str):
            radio = run.open(source, False, setup.receivers)
            ports = [(radio, channel) for channel in range(setup.receivers)]
        else:
            player, ports = _play(run, source)
            frequency_hz = frequency_hz or source.frequency_hz
        run.tx_rate_hz = setup.sample_rate_hz if setup.input_rate_hz else None
        if transmit:
            _send(run, *transmit)
        setup = dataclasses.replace(setup, **rates_of(run.sample_rate_hz, run.tx_rate_hz))
        store = None
        if folder:
            store = LiveFolderStore(
                Path(folder), setup, frequency_hz, title, check_is_free, options.front_end
            )
        pipeline = Pipeline(setup, store)
        correlator = _connect_sounder(run, setup, ports, pipeline)
        tick = None
        if shows or run.output.is_terminal:
            window_title = title if shows else None
            tick = _add_view(run, setup, correlator, window_title, threshold_db, columns)
        run.run(lambda: bool((tick and tick()) or (store and store.error)))
        run.output.write("\n" * run.output.is_terminal)

    run.warnings += setup_warnings(setup) + _bandwidth_warnings(run, setup)
    report = _input_report(run, source, correlator.lost_samples, setup.calibration)
    figures, misread = pipeline.figures(threshold_db, report), None
    if figures is None or may_be_misread(figures):
        # The correlator holds its last samples at the probe's rate.
        misread = wrong_samples_per_chip(
            correlator._held_samples(), dataclasses.replace(setup, input_rate_hz=None)
        )
    if misread:
        raise RunError(misread, snapshots=0, **report_fields(report))
    if figures:
        pipeline.store(figures)
    failure = (store and store.error) or run.failure
    if player and player.error:
        failure = Notice("cannot_read_recording", path=title, reason=player.error)
    if figures is None:
        why = no_probe_found(setup) if isinstance(source, str) else why_no_probe(source, setup)
        raise RunError(failure or why, snapshots=0, **report_fields(report))
    if failure:
        raise RunError(failure, **figures.summary)
    return figures.summary
