"""A subframe's time through a lock-step ZeroMQ link, beside a plain relay and the engine alone."""

import socket
import statistics
import subprocess
import sys
import time
from pathlib import Path

import zmq
from harness import ROUNDS, noise

RATE_HZ, SUBFRAME, SUBFRAMES = 23.04e6, 23_040, 40
SAMPLES = noise(SUBFRAME) * 0.5**0.5


def relay_plainly(source, sink):
    context = zmq.Context()
    asking, answering = context.socket(zmq.REQ), context.socket(zmq.REP)
    asking.connect(source)
    answering.bind(sink)
    while True:
        asking.send(b"\xff")
        samples = asking.recv()
        answering.recv()
        answering.send(samples)


def free_addresses():
    with (
        socket.create_server(("127.0.0.1", 0)) as first,
        socket.create_server(("127.0.0.1", 0)) as second,
    ):
        return [f"tcp://127.0.0.1:{server.getsockname()[1]}" for server in (first, second)]


class Link:
    """A peer that keeps srsRAN's lock step, and the process between its two ends."""

    def __init__(self, command_for):
        source, sink = free_addresses()
        self._sender = zmq.Context.instance().socket(zmq.REP)
        self._receiver = zmq.Context.instance().socket(zmq.REQ)
        self._sender.linger = self._receiver.linger = 0
        self._sender.bind(source)
        self._receiver.connect(sink)
        self.process = subprocess.Popen(command_for(source, sink), stdout=subprocess.DEVNULL)

    def exchange(self):
        self._sender.recv()
        self._sender.send(SAMPLES)
        missing = SAMPLES.nbytes
        while missing:
            self._receiver.send(b"\xff")
            missing -= len(self._receiver.recv())


def emulating(source, sink):
    channel = ["--profile", "EVA", "--doppler", "70", "--rate", str(RATE_HZ), "--seed", "1"]
    return [
        Path(sys.executable).with_name("chanlab"),
        "emulate",
        f"zmq:{source}",
        f"zmq:{sink}",
        *channel,
    ]


def seconds_for(step):
    start = time.perf_counter()
    for _ in range(SUBFRAMES):
        step()
    return (time.perf_counter() - start) / SUBFRAMES


def main():
    from gnuradio import chanlab

    emulator = chanlab.Emulator(chanlab.Scenario.from_profile("EVA", max_doppler_hz=70), RATE_HZ)
    ours, plain = Link(emulating), Link(lambda *ends: [sys.executable, __file__, *ends])
    steps = ours.exchange, plain.exchange, lambda: emulator.process(SAMPLES)
    try:
        rounds = [list(map(seconds_for, steps)) for _ in range(10 * ROUNDS)][1:]
    finally:
        ours.process.kill()
        plain.process.kill()
    link, relay, engine = (1e6 * statistics.median(each) for each in zip(*rounds, strict=True))
    low, middle, high = statistics.quantiles(
        own / (bare + 2 * alone) for own, bare, alone in rounds
    )
    print(
        f"A subframe takes {link:.0f} µs, against {relay:.0f} for a plain relay and "
        f"{engine:.0f} for the engine: {middle:.2f} of the bound "
        f"(quartiles {low:.2f} and {high:.2f}), target 1 or less"
    )


if __name__ == "__main__":
    relay_plainly(*sys.argv[1:]) if sys.argv[1:] else main()
