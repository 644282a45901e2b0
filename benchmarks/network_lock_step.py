"""A cell through `chanlab network` and its sockets, with peers that keep srsRAN's lock step.

One process plays all the peers, on the same cores as the network.
"""

import contextlib
import socket
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import yaml
import zmq
from harness import ROUNDS, noise
from network_speed import EVA, RATE_HZ, SUBFRAME

SAMPLES, SUBFRAMES = noise(SUBFRAME), 40


def nodes_on_free_ports(names):
    with contextlib.ExitStack() as stack:

        def address():
            server = stack.enter_context(socket.create_server(("127.0.0.1", 0)))
            return f"tcp://127.0.0.1:{server.getsockname()[1]}"

        levels = {"noise_db": -60, "signal_power": "keyed"}
        return {name: {"sends": address(), "receives": address(), **levels} for name in names}


class Peer:
    """Like srsRAN, it always has a request out."""

    def __init__(self, context, node):
        self._sender, self._receiver = context.socket(zmq.REP), context.socket(zmq.REQ)
        self._sender.bind(node["sends"])
        self._receiver.connect(node["receives"])
        self._receiver.send(b"\xff")
        self._missing = 0

    def send(self):
        self._sender.recv()
        self._sender.send(SAMPLES, copy=False)
        self._missing += SAMPLES.nbytes

    def receive(self):
        while self._missing > 0:
            self._missing -= len(self._receiver.recv(copy=False))
            self._receiver.send(b"\xff")


def times_real_time(peers):
    start = time.perf_counter()
    for _ in range(SUBFRAMES):
        for step in (Peer.send, Peer.receive):
            for peer in peers:
                step(peer)
    return SUBFRAMES * SUBFRAME / RATE_HZ / (time.perf_counter() - start)


def cell(handsets, file):
    phones = [f"phone{index}" for index in range(handsets)]
    nodes = nodes_on_free_ports(["station", *phones])
    links = [{"between": ["station", phone], **EVA} for phone in phones]
    file.write_text(yaml.safe_dump({"sample_rate_hz": RATE_HZ, "nodes": nodes, "links": links}))
    context = zmq.Context()
    peers = [Peer(context, node) for node in nodes.values()]
    line = [Path(sys.executable).with_name("chanlab"), "network", file]
    process = subprocess.Popen(line, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
    try:
        speeds = [times_real_time(peers) for _ in range(ROUNDS + 1)][1:]
    finally:
        process.kill()
        context.destroy(linger=0)
    low, middle, high = statistics.quantiles(speeds)
    print(
        f"Station and {handsets:2} handsets: {middle:.2f} of real time (quartiles {low:.2f} and "
        f"{high:.2f})"
    )


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        for handsets in (4, 16):
            cell(handsets, Path(folder) / "cell.yaml")
