"""What a Session needs of whatever moves its samples, and the mover that runs pumps."""

import abc
import contextlib
import threading
from collections.abc import Mapping
from typing import Any, NamedTuple

from ..base.notices import Notice
from .ends.zeromq.addresses import is_address
from .joining import JoiningInput, JoiningOutput, Peers
from .opening import OpenEnds
from .options import Policy, SinkSpec, SourceSpec
from .ports import Input, Output
from .processor import Engine, Processor
from .pump import Pump
from .radio_bridges import RadioBridge
from .watchdog import Counter


class Fault(NamedTuple):
    error: Exception
    sink: str | None  # This is the name of the sink that failed, and None for a source.


class Mover(abc.ABC):
    fault: Fault | None = None
    # This many samples end the run, for a mover that cannot count them off itself.
    most_samples: int | None = None
    counters: list[Counter]

    @abc.abstractmethod
    def start(self) -> None: ...

    @abc.abstractmethod
    def run(self, stop: threading.Event) -> None:
        """Returns once every sample has been delivered, or soon after a stop."""

    def alerts(self) -> list[Notice]:
        """Returns the warnings that must not wait for the end of the run."""
        return []

    def halt(self) -> None:  # noqa: B027
        """Ends what the stop event does not end by itself."""

    def finish_sending(self) -> None:  # noqa: B027
        """Lets the radios send what they still hold, after a run that ended by itself."""


class Pumps(Mover):
    """Runs a pump for each engine of a processor."""

    def __init__(
        self,
        ends: OpenEnds,
        sources: Mapping[str, SourceSpec],
        processor: Processor,
        sinks: Mapping[str, SinkSpec],
        policy: Policy,
        stack: contextlib.ExitStack,
    ) -> None:
        self._ends, self._sources, self._sinks, self._policy = ends, sources, sinks, policy
        self._receivers = {
            name: RadioBridge.from_receiver(radio, sources[name], ends.queue_samples)
            for name, radio in ends.radios.receivers.items()
        }
        self._transmitters = {
            name: RadioBridge.to_transmitter(radio, sinks[name])
            for name, radio in ends.radios.transmitters.items()
        }
        self._bridges = [*self._transmitters.values(), *self._receivers.values()]
        for bridge in reversed(self._bridges):
            stack.callback(bridge.close)
        most_samples = policy.most_samples(processor.sample_rate_hz)
        self.pumps = [self._pump(engine, most_samples) for engine in processor.engines()]
        self.counters = ends.counters
        if policy.absent_peer_is_silence:  # Any one socket may then stand still.
            self.counters = [bridge.counter for bridge in self._bridges]
            if not policy.times_only_radios:
                self.counters.append(Counter("the network", lambda: self.pumps[0].samples))

    def _joins(self, address: str) -> bool:
        return self._policy.absent_peer_is_silence and is_address(address)

    def _input(self, name: str) -> Input:
        spec, bridge = self._sources[name], self._receivers.get(name)
        source: Any = bridge.queue.source if bridge else self._ends.sources[name]
        if self._joins(spec.address):
            return JoiningInput(source, spec.channels)
        return Input(source, spec.channels, spec.repeats)

    def _output(self, name: str, engine: Engine) -> Output:
        bridge = self._transmitters.get(name)
        sink: Any = bridge.queue.sink if bridge else self._ends.sinks[name]
        kind = JoiningOutput if self._joins(self._sinks[name].address) else Output
        return kind(sink, engine.lags[name], engine.headrooms_db.get(name, 0))

    def _pump(self, engine: Engine, most_samples: int | None) -> Pump:
        inputs = {name: self._input(name) for name in engine.sources}
        outputs = {name: self._output(name, engine) for name in engine.lags}
        for name, source in inputs.items():
            source.tap = self._ends.source_taps.get(name)
        for name, output in outputs.items():
            output.tap = self._ends.sink_taps.get(name)
        peers = None
        if self._policy.absent_peer_is_silence:
            peers = Peers(inputs, outputs, self._ends.queue_samples, not self._bridges)
        return Pump(engine, inputs, outputs, most_samples, peers)

    def start(self) -> None:
        for bridge in self._bridges:
            bridge.start()

    def _run_one(self, pump: Pump, stop: threading.Event) -> None:
        try:
            pump.run(stop)
        except Exception as error:  # The watching thread raises it.
            self.fault = self.fault or Fault(error, pump.output_in_hand)
            stop.set()

    def run(self, stop: threading.Event) -> None:
        others = [
            threading.Thread(target=self._run_one, args=(pump, stop), daemon=True)
            for pump in self.pumps[1:]
        ]
        for thread in others:
            thread.start()
        self._run_one(self.pumps[0], stop)
        for thread in others:
            thread.join()

    def alerts(self) -> list[Notice]:
        return [alert for pump in self.pumps if pump.peers for alert in pump.peers.alerts()]

    def finish_sending(self) -> None:
        for bridge in self._transmitters.values():
            bridge.queue.end()
        for bridge in self._transmitters.values():
            bridge.wait()
