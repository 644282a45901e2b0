"""Runs a flowgraph with live ends until it is done, stopped or stuck."""

import contextlib
import dataclasses
import signal
import threading
import time
from collections.abc import Callable, Iterator
from datetime import datetime, timezone
from typing import Any, TypeVar

from gnuradio import blocks, gr

from ..base.errors import DeviceStuck, refusal
from ..base.notices import Notice
from ..blocks.buffers import bound_buffers
from ..blocks.radio_sink import radio_sink
from ..blocks.radio_source import radio_source
from ..radios.addresses import is_radio
from ..radios.native_output import NativeOutput
from .ends.end import End, Sink, Source, wait_for
from .ends.flowgraph import SinkBlock, SourceBlock
from .options import LiveOptions, Tuning
from .radio_report import receiver_report, transmitter_report

T = TypeVar("T")
_POLL_S, OPENING_S, STOPPING_S = 0.02, 60, 10
# A socket queues enough for a peer that sends many subframes before it listens.
_QUEUE_S, _LEAST_QUEUE_SAMPLES, _LOW_LATENCY_QUEUE_S = 0.05, 1 << 18, 0.002

# A relay's reserve covers one transfer of the receiver, and so much lateness.
_RELAY_MARGIN_S, _LOW_LATENCY_RELAY_MARGIN_S, MOST_RELAY_BUFFER_S = 0.02, 0.005, 2.0


def queue_samples(rate_hz: float) -> int:
    return max(_LEAST_QUEUE_SAMPLES, round(_QUEUE_S * rate_hz))


def within(seconds: float, what: str, action: Callable[[], T]) -> T:
    outcome: list[Any] = []

    def attempt() -> None:
        try:
            outcome.append(action())
        except Exception as error:
            outcome.append(error)

    thread = threading.Thread(target=attempt, daemon=True)
    thread.start()
    thread.join(seconds)
    if not outcome:
        raise DeviceStuck(Notice("radio_stuck", what=what, seconds=seconds))
    if isinstance(outcome[0], Exception):
        raise outcome[0]
    result: T = outcome[0]
    return result


@contextlib.contextmanager
def stop_requests() -> Iterator[threading.Event]:
    stop = threading.Event()
    before = {
        kind: signal.signal(kind, lambda *_: stop.set()) for kind in (signal.SIGINT, signal.SIGTERM)
    }
    try:
        yield stop
    finally:
        for kind, handler in before.items():
            signal.signal(kind, handler)


class LiveRun:
    """Open its ends and run it inside `with run.output`.

    `graph` is a new flowgraph by default, or anything that starts, stops and waits as one does.
    """

    def __init__(self, options: LiveOptions, sample_rate_hz: float, graph: Any = None) -> None:
        self.graph, self.output, self.options = graph or gr.top_block(), NativeOutput(), options
        self.ends: list[End] = []  # it closes them, and reports their warnings
        self.has_finished = False  # by itself, and not by a stop
        self.sample_rate_hz = sample_rate_hz
        self.tx_rate_hz: float | None = None  # of a radio that transmits at another rate
        self.warnings: list[Notice] = []
        self.failure: Notice | None = None
        self.start_utc: str | None = None  # by this computer's clock
        self._python_blocks: list[Any] = []  # a flowgraph does not keep them alive
        self.receiver: radio_source | None = None
        self.transmitter: radio_sink | None = None
        self._duration_s = options.duration_s  # None once a stream ends itself on time
        self._counters: dict[str, Callable[[], int]] = {}

    def open(self, address: str, transmits: bool, channels: int, relays: bool = False) -> Any:
        """A radio may change sample_rate_hz. One that `relays` is fed by the receiver, if any."""
        if is_radio(address) and transmits:
            return self._open_transmitter(address, channels, relays)
        if is_radio(address):
            return self.open_receiver(address, channels)
        if transmits:
            self._python_blocks.append(
                SinkBlock(self.open_socket_sink(address, channels), channels)
            )
        else:
            self._python_blocks.append(
                SourceBlock(self.open_socket_source(address, channels), channels)
            )
            self.limit_latency(self._python_blocks[-1])
        return self._python_blocks[-1]

    def limit_latency(self, source_block: Any) -> None:
        if self.options.low_latency:
            bound_buffers(source_block, self.sample_rate_hz)

    def _queue_samples(self) -> int:
        if self.options.low_latency:
            return max(1, round(_LOW_LATENCY_QUEUE_S * self.sample_rate_hz))
        return queue_samples(self.sample_rate_hz)

    def _keep(self, address: str, end: End) -> None:
        self.ends.append(end)
        self.watch(address, lambda: end.samples)

    def open_socket_source(self, address: str, channels: int) -> Source:
        from .ends.zeromq.source import ZeromqSource

        self._keep(address, source := ZeromqSource(address, channels, self._queue_samples()))
        return source

    def open_socket_sink(self, address: str, channels: int, alignment: int = 1) -> Sink:
        from .ends.zeromq.sink import ZeromqSink

        self._keep(address, sink := ZeromqSink(address, channels, self._queue_samples(), alignment))
        if sink.is_open_to_others:
            self.warnings.append(Notice("open_to_others", address=address))
        return sink

    def _open_radio(
        self, kind: type[T], address: str, rate_hz: float, tuning: Tuning, **keys: Any
    ) -> T:
        keys |= dataclasses.asdict(tuning) | {"low_latency": self.options.low_latency}
        make: Any = kind
        radio = within(OPENING_S, f"opening {address}", lambda: make(address, rate_hz, **keys))
        self.warnings += [each for each in radio._driver.warnings if each not in self.warnings]
        if radio.sample_rate_hz != rate_hz:
            change = Notice(
                "radio_rate_differs",
                address=address,
                sample_rate_hz=radio.sample_rate_hz,
                rate_hz=rate_hz,
            )
            if self.receiver and not self.tx_rate_hz:
                raise refusal("radio_rates_differ", change=change)
            self.warnings.append(change)
        opened: T = radio
        return opened

    def open_receiver(self, address: str, channels: int) -> radio_source:
        tuning = self.options.receive
        self.receiver = radio = self._open_radio(
            radio_source, address, self.sample_rate_hz, tuning, channels=channels
        )
        self.sample_rate_hz = radio.sample_rate_hz
        if tuning.gain_db is None:
            notice = Notice("receive_gain", gain_db=radio.gain_db)
            self.output.write(f"chanlab: {notice.worded(self.options.front_end)}\n")
        self.watch(address, lambda: radio._progress)
        return radio

    def _relay_buffer_s(self, receiver: radio_source) -> float:
        burst_s = receiver._driver.habits.receive_burst_s(self.sample_rate_hz)
        if (given_s := self.options.relay_buffer_s) and given_s < burst_s:
            self.warnings.append(Notice("relay_buffer_too_short", given_s=given_s, burst_s=burst_s))
        margin_s = _LOW_LATENCY_RELAY_MARGIN_S if self.options.low_latency else _RELAY_MARGIN_S
        return given_s or min(burst_s + margin_s, MOST_RELAY_BUFFER_S)

    def _open_transmitter(self, address: str, channels: int, relays: bool) -> radio_sink:
        self.transmitter = radio = self._open_radio(
            radio_sink,
            address,
            self.tx_rate_hz or self.sample_rate_hz,
            self.options.transmit,
            channels=channels,
            relay_buffer_s=self._relay_buffer_s(self.receiver)
            if relays and self.receiver
            else None,
        )
        if self.tx_rate_hz:
            self.tx_rate_hz = radio.sample_rate_hz
        else:
            self.sample_rate_hz = radio.sample_rate_hz
        # A duration is counted in samples at the common rate. The space keeps the name apart.
        scale = self.sample_rate_hz / radio.sample_rate_hz
        self.watch(f"{address} ", lambda: int(radio._progress * scale))
        return radio

    def connect_timed(self, port: Any, to_port: Any) -> None:
        """A stop would drop a radio's queue, so a stream to one ends itself after the duration."""
        duration_s = self.options.duration_s
        if duration_s is None or self.receiver or not self.transmitter:
            self.graph.connect(port, to_port)
            return
        samples = min(2**62, max(1, round(duration_s * self.sample_rate_hz)))
        self.graph.connect(port, blocks.head(gr.sizeof_gr_complex, samples), to_port)
        self._duration_s = None

    def watch(self, name: str, counter: Callable[[], int]) -> None:
        self._counters[name] = counter

    def _supervise(
        self, finished: Callable[[], bool], stop: threading.Event, tick: Callable[[], bool]
    ) -> None:
        self.start_utc = datetime.now(timezone.utc).isoformat(timespec="milliseconds")
        counts = dict.fromkeys(self._counters, 0)
        moved_at = dict.fromkeys(self._counters, time.monotonic())
        limit, timeout_s = self._duration_s, self.options.timeout_s
        while not (stop.wait(_POLL_S) or finished() or tick()):
            now = time.monotonic()
            for name, counter in self._counters.items():
                if (count := counter()) != counts[name]:
                    counts[name], moved_at[name] = count, now
            if limit is not None and min(counts.values()) >= limit * self.sample_rate_hz:
                return
            if timeout_s and now - min(moved_at.values(), default=now) > timeout_s:
                # When one end stops so does the other, and then neither is to blame.
                names = [name.strip() for name, at in moved_at.items() if now - at > timeout_s / 2]
                self.failure = Notice(
                    "stalled",
                    names=" or ".join(dict.fromkeys(names)),
                    timeout_s=timeout_s,
                    count=min(counts.values()),
                )
                return

    def _wait_until_delivered(self, stop: threading.Event) -> None:
        self.graph.wait()
        for sink in (end for end in self.ends if isinstance(end, Sink)):
            while not (sink.is_drained or stop.is_set()):
                wait_for(sink.waitables())
                sink.serve()

    def run(self, tick: Callable[[], bool] = lambda: False) -> None:
        """Calls `tick` often, and stops if it returns True. A stall is left in `failure`."""
        with stop_requests() as stop:
            within(OPENING_S, "starting", self.graph.start)
            waiter = threading.Thread(target=self._wait_until_delivered, args=(stop,), daemon=True)
            waiter.start()
            try:
                self._supervise(lambda: not waiter.is_alive(), stop, tick)
                self.has_finished = not waiter.is_alive()
            finally:
                stop.set()
                within(STOPPING_S, "stopping", self.graph.stop)
                within(STOPPING_S, "stopping", waiter.join)
                for end in self.ends:
                    end.close()

    def report(self) -> dict[str, Any]:
        """Counts for the JSON. It adds to `warnings`, so call it once, after the `with`."""
        report: dict[str, Any] = {
            "overflows": 0,
            "lost_samples": 0,
            "underflows": 0,
            "clipped_values": 0,
        }
        self.warnings += [warning for end in self.ends for warning in end.warnings()]
        if self.receiver:
            report |= receiver_report(self.receiver, self.warnings)
        if self.transmitter:
            sent = transmitter_report(self.transmitter, self.output.underflows, self.warnings)
            report |= sent | {"clipped_values": report["clipped_values"] + sent["clipped_values"]}
        return report
