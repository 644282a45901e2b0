"""A virtual radio that keeps srsRAN's lock step. It sends one tone, and measures what it hears.

As a program it takes its two addresses and its tone, and runs until it is killed.
"""

import sys
import threading
import time
from collections import deque

import numpy as np
import zmq

SUBFRAME = 1920


def tone(cycles):
    """So many in a subframe, so that each peer has its own bin of a transform."""
    return np.exp(2j * np.pi * cycles * np.arange(SUBFRAME) / SUBFRAME).astype(np.complex64)


class Peer:
    """Each subframe is sent before as many samples are read, and no request is ever repeated.

    It has a list of addresses on each side, with one for each antenna.
    """

    def __init__(self, serves, asks, cycles=1, amplitude=1.0, listens_after_s=0.0):
        self.subframes, self.pause_s = 0, 0.0
        self.spectra = deque(maxlen=1)
        self._sent, self._listens_after_s = (amplitude * tone(cycles)).tobytes(), listens_after_s
        self._stop = threading.Event()
        self._thread = threading.Thread(target=self._run, args=(serves, asks), daemon=True)
        self._thread.start()

    def _receive(self, socket):
        while not socket.poll(20):
            if self._stop.is_set():
                raise EOFError
        return socket.recv()

    def _exchange(self, senders, receivers, waiting):
        for socket in senders:
            self._receive(socket)
            socket.send(self._sent)
        time.sleep(self.pause_s if self.subframes else self._listens_after_s)
        heard = []
        for socket, content in zip(receivers, waiting, strict=True):
            while len(content) < 8 * SUBFRAME:
                socket.send(b"\xff")
                content += self._receive(socket)
            heard.append(np.frombuffer(bytes(content[: 8 * SUBFRAME]), np.complex64))
            del content[: 8 * SUBFRAME]
        if heard:
            self.spectra.append(np.fft.fft(heard) / SUBFRAME)
        self.subframes += 1

    def _run(self, serves, asks):
        context = zmq.Context()
        senders = [context.socket(zmq.REP) for _ in serves]
        receivers = [context.socket(zmq.REQ) for _ in asks]
        for socket, address in zip(senders, serves, strict=True):
            socket.bind(address)
        for socket, address in zip(receivers, asks, strict=True):
            socket.connect(address)
        waiting = [bytearray() for _ in asks]
        try:
            while not self._stop.is_set():
                self._exchange(senders, receivers, waiting)
        except EOFError:
            pass
        finally:
            context.destroy(linger=0)

    def hears(self, cycles, antenna=0):
        """The complex amplitude of that tone in the last subframe."""
        return self.spectra[-1][antenna, cycles] if self.spectra else 0

    def close(self):
        self._stop.set()
        self._thread.join()


if __name__ == "__main__":
    Peer([sys.argv[1]], [sys.argv[2]], int(sys.argv[3]))._thread.join()
