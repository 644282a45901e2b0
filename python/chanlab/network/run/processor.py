"""One run of a network: the broker in a thread, and this one to watch over it."""

import contextlib
import threading
import time
from collections.abc import Callable
from typing import Any

from ...base.arrays import to_db
from ...base.errors import InputError, RunError, refusal
from ...base.notices import Notice
from ...radios.native_output import NativeOutput
from ...scenario.remarks import facts_of
from ...stream.opening import OpenEnds
from ...stream.pump import Broker
from ...stream.session import queue_samples
from ..air import Air
from ..description import Description
from ..place import NETWORK_FILE
from .feeds import SocketFeed
from .file_checks import is_file

_POLL_S, _STATUS_S = 0.02, 0.5
_FAR_FROM_UNIT_POWER_DB = 4


class _NothingPassed(Exception):
    """It leaves the outputs by way of an error, so that older files of their names are kept."""


class Watcher:
    """Is told how a run goes. This one keeps it to itself."""

    def warn(self, warnings: list[Notice]) -> None:
        """Of what should not wait for the end."""

    def show(self, status: dict[str, Any]) -> None:
        """The figures of the last half second."""


def is_live(network: Description) -> bool:
    """Whether a stop is a usual way for it to end."""
    sides = (end for node in network.nodes.values() for end in (node.sends, node.receives))
    return not all(is_file(end) for end in sides if end)


class Run:
    def __init__(self, air: Air, duration_s: float | None, stop: threading.Event) -> None:
        self._air, self._stop, self._is_live = air, stop, is_live(air._description)
        self._most_samples = max(1, round(duration_s * air.sample_rate_hz)) if duration_s else None
        self._error: Exception | None = None
        self._status: dict[str, Any] = {}
        self._warnings = air._description.warnings()

    def _make_broker(self, ends: OpenEnds) -> Broker:
        air = self._air
        is_endless = all(feed.repeats for feed in ends.feeds.values())
        if is_endless and not (self._is_live or self._most_samples):
            raise refusal("endless_run")
        air._start_engine(ends.keyed_powers)
        lag = queue_samples(air.sample_rate_hz)
        return Broker(air, ends.feeds, ends.outlets, self._most_samples, lag, not ends.has_radios)

    def _work(self, broker: Broker) -> None:
        try:
            broker.run(self._stop)
        except Exception as error:  # the watching thread raises it
            self._error = error

    def _watch(self, broker: Broker, watcher: Watcher, pause: Callable[[float], None]) -> None:
        worker = threading.Thread(target=self._work, args=(broker,), daemon=True)
        reading, shown_at = self._air._first_reading, time.monotonic()
        self._status = {**self._air._figures_since(reading)[0], "waiting_for": [], "speed": 0.0}
        worker.start()
        try:
            while worker.is_alive() and not self._stop.is_set():
                pause(_POLL_S)
                if (elapsed_s := time.monotonic() - shown_at) >= _STATUS_S:
                    figures, reading = self._air._figures_since(reading)
                    speed = figures["samples"] / self._air.sample_rate_hz / elapsed_s
                    waiting_for = [] if speed else list(dict.fromkeys(broker.waiting_for))
                    self._status = {**figures, "waiting_for": waiting_for, "speed": speed}
                    shown_at += elapsed_s
                    watcher.show(self._status)
        except KeyboardInterrupt:
            if not self._is_live:
                raise
        finally:
            if worker.is_alive():
                self._stop.set()
            worker.join()

    def _node_warnings(self, name: str, node: dict[str, Any], broker: Broker) -> list[Notice]:
        found, feed = [], broker.feeds.get(name)
        if name in broker.attendances and not node["joins"]:
            found.append(Notice("node_never_joined", name=name))
        if isinstance(feed, SocketFeed) and feed.dropped:
            found.append(Notice("late_samples_dropped", name=name, dropped=feed.dropped))
        if feed and feed.has_ended and feed.samples < broker.samples:
            found.append(
                Notice("sender_ended_early", name=name, samples=feed.samples, total=broker.samples)
            )
        has_noise = any(each.noise_db is not None for each in self._air._description.nodes.values())
        if feed and node["sent_db"] is not None and self._air._powers[name] is None:
            level_db = node["sent_db"] + to_db(broker.samples / max(1, feed.samples))
            if abs(level_db) > _FAR_FROM_UNIT_POWER_DB and has_noise:
                found.append(Notice("sender_far_from_unit_power", name=name, level_db=level_db))
        return found

    def _result(self, broker: Broker, ends: OpenEnds, radios: dict[str, Any]) -> dict[str, Any]:
        figures = self._air._figures_since(self._air._first_reading)[0]
        for name, node in figures["nodes"].items():
            if name in broker.attendances:
                node["joins"] = broker.attendances[name].joins
            if name in broker.feeds:
                node["sent_samples"] = broker.feeds[name].samples
            if name in broker.outlets:
                node["received_samples"] = broker.outlets[name].sink.samples
            node |= radios.get(name, {})
            self._warnings += self._node_warnings(name, node, broker)
        for link in figures["links"]:
            link["seed"] = self._air.link_seed(link["from"], link["to"])
            link |= facts_of(self._air._links[link["from"], link["to"]].scenario)
        time_s = broker.samples / self._air.sample_rate_hz
        self._warnings += self._air._description.overrun_warnings(time_s)
        return {
            "seed": self._air.seed,
            "sample_rate_hz": self._air.sample_rate_hz,
            **figures,
            "samples": broker.samples,
            "time_s": time_s,
            "warnings": list(
                dict.fromkeys(self._warnings + self._air._level_warnings() + ends.warnings())
            ),
        }

    def _pause(self, control: str | None, stack: contextlib.ExitStack) -> Callable[[float], None]:
        """What the watching thread does while it has nothing to show."""
        if control is None:
            return time.sleep
        from ...stream.control import ControlSocket

        socket = ControlSocket(control, self._air, lambda: self._status)
        stack.callback(socket.close)
        if socket.is_open_to_others:
            self._warnings.append(Notice("open_to_others", address=control))
        return socket.serve

    def _failure(self, broker: Broker) -> str:
        subject = f"the output of {name}" if (name := broker.outlet_in_hand) else "an input"
        return f"{subject} failed: {self._error}"

    def _raise_unless_files_can_be_kept(self, broker: Broker) -> None:
        if isinstance(self._error, InputError):
            raise InputError(self._error.notice.about("", NETWORK_FILE))
        if self._error and not isinstance(self._error, OSError):
            raise self._error
        if self._error and not self._is_live:
            raise RunError(self._failure(broker))

    def run(self, watcher: Watcher, control: str | None = None) -> dict[str, Any]:
        """A live run keeps what it wrote before a file or a pipe failed."""
        printed = NativeOutput()
        with contextlib.suppress(_NothingPassed), contextlib.ExitStack() as stack:
            ends = OpenEnds(self._air, stack)
            pause = self._pause(control, stack)
            ends.open_all_but_radios()
            if ends.has_radios:
                stack.enter_context(printed)
                ends.open_radios()
            broker = self._make_broker(ends)
            self._warnings += ends.early_warnings + ends.radios.warnings
            watcher.warn(self._warnings)
            ends.radios.start()
            self._watch(broker, watcher, pause)
            self._raise_unless_files_can_be_kept(broker)
            # A radio runs dry after the last sample, and that is no underflow.
            radios = ends.radios.reports(printed.underflows if ends.has_radios else 0)
            if not (self._stop.is_set() or self._error):
                ends.radios.flush()
            if not broker.samples:
                self._warnings += [Notice("no_samples_passed")] * bool(ends.has_file_outputs)
                raise _NothingPassed
        result = self._result(broker, ends, radios)
        if isinstance(self._error, BrokenPipeError):
            result["warnings"].append(Notice("pipe_reader_left", name=broker.outlet_in_hand))
        elif self._error:
            raise RunError(Notice("failed_after_writing", failure=self._failure(broker)), **result)
        return result
