"""The two ends of a ZeroMQ stream, driven a step at a time."""

import time

import numpy as np
import zmq


class Peer:
    """Its sockets die together, as a process's do."""

    kind = None

    def __init__(self, *addresses):
        self.context = zmq.Context()
        self.ports = [self.context.socket(self.kind) for _ in addresses]
        for port, address in zip(self.ports, addresses, strict=True):
            port.rcvtimeo = 30_000
            (port.bind if self.kind == zmq.REP else port.connect)(address)

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.context.destroy(linger=200)
        time.sleep(0.1)  # no process comes back sooner


class Sender(Peer):
    kind = zmq.REP

    def send(self, rows):
        for port, row in zip(self.ports, np.atleast_2d(rows), strict=False):
            port.recv()
            port.send(row.astype(np.complex64).tobytes())

    def take_requests(self):
        for port in self.ports:
            port.recv()


class Receiver(Peer):
    """It always has a request out, and never asks twice."""

    kind = zmq.REQ

    def __init__(self, *addresses):
        super().__init__(*addresses)
        self.held = [b"" for _ in addresses]
        for port in self.ports:
            port.send(b"\xff")

    def receive(self, count):
        rows = []
        for index, port in enumerate(self.ports):
            while len(self.held[index]) < 8 * count:
                self.held[index] += port.recv()
                port.send(b"\xff")
            rows.append(np.frombuffer(self.held[index], np.complex64, count))
            self.held[index] = self.held[index][8 * count :]
        return np.array(rows)


def in_lock_step(sender, receiver, sent, size=1920):
    received = []
    for piece in np.split(np.atleast_2d(sent), range(size, sent.shape[-1], size), axis=1):
        sender.send(piece)
        received.append(receiver.receive(piece.shape[1]))
    return np.concatenate(received, axis=1)
