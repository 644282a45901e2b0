"""The one runtime for streams, which every command with live ends uses."""

import contextlib
import threading
from collections.abc import Iterator, Mapping
from datetime import datetime, timezone
from typing import Any

from ..base.errors import InputError, RunError, refusal
from ..base.notices import Notice
from ..base.results import keys_of
from ..radios.addresses import is_radio
from ..radios.native_output import NativeOutput
from .control.addresses import ControlAddress
from .deadlines import STOPPING_S, within
from .ends.zeromq.addresses import endpoints, is_address
from .flowgraph import Flowgraph
from .movers import Fault, Mover, Pumps
from .opening import OpenEnds
from .options import Policy, SinkSpec, SourceSpec, is_live
from .processor import Listener, Processor
from .radio_report import RadioReports, report_on
from .radios import Radios
from .signals import StopSignals
from .watchdog import Watchdog

_POLL_S = 0.02  # A window that is redrawn this often still feels live.


class Session:
    """Opens the ends, moves the samples, watches for stalls and signals, and reports.

    A live run keeps what it wrote before something failed. `run` then returns all the same, so that
    the result can be gathered, and `raise_failure` comes after that.
    """

    mover: Mover
    ends: OpenEnds
    radio_reports: RadioReports

    def __init__(
        self,
        sources: Mapping[str, SourceSpec],
        processor: Processor,
        sinks: Mapping[str, SinkSpec],
        policy: Policy,
        listener: Listener | None = None,
    ) -> None:
        self.sources, self.sinks, self.policy = sources, sinks, policy
        self.listener = listener or Listener()
        self.captured = NativeOutput()
        self.warnings: list[Notice] = []
        self.failure: Notice | None = None
        self.has_finished = False  # It has then ended by itself, and not by a stop.
        self.reader_left: str | None = None  # This names a pipe whose reader went away.
        self.start_utc: str | None = None
        addresses = [end.address for end in (*sources.values(), *sinks.values())]
        is_paced = any(spec.in_real_time for spec in sources.values())
        self.is_live = is_paced or any(map(is_live, addresses))
        self._has_radios = any(map(is_radio, addresses))
        self._processor = processor

    def _open(self, stack: contextlib.ExitStack, stop: threading.Event) -> None:
        processor, policy = self._processor, self.policy
        in_flowgraph = processor.uses_flowgraph(self._has_radios)
        captured = stack.enter_context(self.captured) if in_flowgraph or self._has_radios else None
        radios = Radios(processor, policy.low_latency, not in_flowgraph, stop)
        self.ends = OpenEnds(processor, policy, radios, stack, captured, self.is_live)
        self.ends.open(self.sources, self.sinks)
        if in_flowgraph:
            rate_hz = processor.sample_rate_hz
            self.mover = graph = Flowgraph(self.ends, self.sources, rate_hz, self.sinks, policy)
            processor.connect(graph, self)
        else:
            self.mover = Pumps(self.ends, self.sources, processor, self.sinks, policy, stack)

    def _open_control(self, stack: contextlib.ExitStack) -> Any:
        if self.policy.control is None:
            return None
        from .control.scpi import ScpiControl
        from .control.zeromq import ZeromqControl

        address = ControlAddress.read(self.policy.control)
        ends = [end.address for end in (*self.sources.values(), *self.sinks.values())]
        if any(address.endpoint in endpoints(end) for end in ends if is_address(end)):
            raise refusal("control_port_is_an_end", address=self.policy.control)
        control = (ScpiControl if address.is_scpi else ZeromqControl)(
            address, self._processor.answer
        )
        stack.callback(control.close)
        if address.is_open_to_others:
            self.warnings.append(Notice("open_to_others", address=self.policy.control))
        return control

    def _tell_early(self) -> None:
        found = [*self.warnings, *self.ends.early_warnings, *self.ends.radios.warnings]
        self.warnings = list(dict.fromkeys(found + self._processor.early_warnings()))
        for note in self.ends.radios.notes:
            self.listener.note(note)
        if self.is_live:
            self.listener.warn(self.warnings)

    def _tell_alerts(self) -> None:
        found = self.mover.alerts() + self._processor.alerts()
        found += [alert for tap in self.ends.taps for alert in tap.alerts()]
        for specs, ends in (self.sources, self.ends.sources), (self.sinks, self.ends.sinks):
            for name, end in ends.items():
                found += map(specs[name].place_warning, end.alerts())
        if new := [each for each in dict.fromkeys(found) if each not in self.warnings]:
            self.warnings += new
            if self.is_live:
                self.listener.warn(new)

    def _watch(self, worker: threading.Thread, stop: threading.Event, control: Any) -> None:
        watchdog = Watchdog(self.mover.counters, self.policy.timeout_s)
        while True:
            (control.serve if control else worker.join)(_POLL_S)
            self._tell_alerts()
            if stop.is_set() or not worker.is_alive():
                self.has_finished = not stop.is_set()
                return
            if self._processor.tick(self) or watchdog.has_counted(self.mover.most_samples):
                return
            if failure := watchdog.stall():
                self.failure = failure
                return

    def _move(self, stop: threading.Event, control: Any) -> None:
        self.mover.start()
        self.start_utc = datetime.now(timezone.utc).isoformat(timespec="milliseconds")
        worker = threading.Thread(target=self.mover.run, args=(stop,), daemon=True)
        worker.start()
        try:
            self._watch(worker, stop, control)
        except KeyboardInterrupt:
            if not self.is_live:
                raise
        finally:
            if not self.has_finished:
                stop.set()
            self.mover.halt()
            if self._has_radios:
                within(STOPPING_S, "stopping", worker.join)
            worker.join()

    def _take(self, fault: Fault) -> None:
        """Raises an error that leaves no file worth keeping, and notes any other."""
        error, sink = fault
        if isinstance(error, BrokenPipeError):
            self.reader_left = sink
        elif isinstance(error, OSError):
            subject = self.sinks[sink].address if sink else "an input"
            self.failure = Notice("end_failed", subject=subject, error=error)
            if not self.is_live:
                raise RunError(self.failure)
            if any(each.samples for each in self.ends.sinks.values()):
                self.failure = Notice("failed_after_writing", failure=self.failure)
        elif isinstance(error, InputError):
            raise InputError(error.notice.about("", self._processor.front_end))
        else:
            raise error

    def _late_warnings(self) -> Iterator[Notice]:
        for name, source in self.sources.items():
            of_file = source.recording.warnings() if source.recording else []
            of_end = self.ends.sources[name].warnings() if name in self.ends.sources else []
            yield from map(source.place_warning, of_file + of_end)
        for name, sink in self.ends.sinks.items():
            yield from map(self.sinks[name].place_warning, sink.warnings())
            if not sink.samples and not is_live(self.sinks[name].address):
                yield Notice("no_samples_passed")
        for tap in self.ends.taps:
            yield from tap.warnings()
        yield from self.radio_reports.warnings
        yield from self._processor.last_warnings()

    def _report_on_radios(self) -> None:
        marks = self.captured.underflows
        self.radio_reports = report_on(self.ends.radios, self.sources, self.sinks, marks)

    def run(self, stop: threading.Event | None = None) -> None:
        """A live run stops at the event, or at a signal. A command gives no event.

        A signal interrupts any other run, and one that is still opening its ends.
        """
        is_command, stop = stop is None, stop or threading.Event()
        with contextlib.ExitStack() as stack:
            signals = stack.enter_context(
                StopSignals(stop, is_command, is_command and self.is_live)
            )
            control = self._open_control(stack)
            stack.callback(self._processor.close)
            self._open(stack, stop)
            if signals.caught:
                raise KeyboardInterrupt
            self._tell_early()
            self._move(stop, control)
            if signals.caught and not self.is_live:
                raise KeyboardInterrupt
            if self.mover.fault:
                self._take(self.mover.fault)
            # A radio behind a pump runs dry after the last sample, and that is no underflow.
            self._report_on_radios()
            if self.has_finished:
                self.mover.finish_sending()
        if isinstance(self.mover, Flowgraph):  # Only now has all that its drivers printed come in.
            self._report_on_radios()
        self.warnings = list(dict.fromkeys([*self.warnings, *self._late_warnings()]))

    def raise_failure(self, result: object) -> None:
        """Raises what ended the run early, if anything did, with the result so far."""
        if self.failure:
            raise RunError(self.failure, **keys_of(result))
