"""A program that keeps time as srsRAN does, and whose signal tells its own count of samples."""

import contextlib
import threading
import time

import numpy as np
import zmq

CYCLE = 1 << 16
BUFFER_BYTES = 8 * 3_072_000


class CountingPeer:
    """It asks from the start, but works only after `warm_up_s`. Both streams count from 0.

    It sends up to the end of each read before it waits for that read, and `ahead` further after it.
    `offset` is its count of the last sample that it heard, less the sender's, modulo CYCLE.
    """

    def __init__(self, serves, asks, reads=(1920,), ahead=0, warm_up_s=0.0):
        self.offset, self.reads_done, self.is_working, self._is_open = None, 0, True, True
        self._context, self._arrival = zmq.Context(), threading.Condition()
        self._senders = [self._context.socket(zmq.REP) for _ in serves]
        for socket, address in zip(self._senders, serves, strict=True):
            socket.bind(address)
        self._buffers, self._sent = [bytearray() for _ in asks], 0
        jobs = [(self._ask, each) for each in zip(asks, self._buffers, strict=True)]
        jobs.append((self._work, (reads, ahead, warm_up_s)))
        self._threads = [threading.Thread(target=self._until_closed, args=job) for job in jobs]
        for thread in self._threads:
            thread.start()

    def _until_closed(self, job, arguments):
        with contextlib.suppress(EOFError):
            job(*arguments)

    def _wait(self, condition):
        while not condition():
            if not self._is_open:
                raise EOFError

    def _wait_for_buffers(self, condition):
        with self._arrival:
            self._wait(lambda: self._arrival.wait_for(condition, 0.02))

    def _ask(self, address, buffer):
        socket = self._context.socket(zmq.REQ)
        socket.connect(address)
        while self._is_open:
            socket.send(b"\xff")
            self._wait(lambda: socket.poll(20))
            with self._arrival:
                buffer.extend(socket.recv())
                self._arrival.notify_all()
            self._wait_for_buffers(lambda: len(buffer) < BUFFER_BYTES)
        socket.close(linger=0)

    def _send_until(self, end):
        if end > self._sent:
            turns = np.arange(self._sent, end) % CYCLE / CYCLE
            for socket in self._senders:
                self._wait(lambda socket=socket: socket.poll(20))
                socket.recv()
                socket.send((0.25 * np.exp(2j * np.pi * turns)).astype(np.complex64))
            self._sent = end

    def _last_of_next(self, count):
        self._wait_for_buffers(lambda: all(len(each) >= 8 * count for each in self._buffers))
        with self._arrival:
            last = [bytes(each[8 * count - 8 : 8 * count]) for each in self._buffers]
            for each in self._buffers:
                del each[: 8 * count]
            self._arrival.notify_all()
        return np.frombuffer(b"".join(last), np.complex64)

    def _work(self, reads, ahead, warm_up_s):
        time.sleep(warm_up_s)
        end = 0
        while self.is_working and self._is_open:
            count = reads[min(self.reads_done, len(reads) - 1)]
            end += count
            self._send_until(end)
            heard = self._last_of_next(count)
            offsets = {(end - 1 - round(np.angle(x) / 2 / np.pi * CYCLE)) % CYCLE for x in heard}
            self.offset = offsets.pop() if len(offsets) == 1 and abs(heard).min() > 0.1 else None
            self._send_until(end + ahead)
            self.reads_done += 1

    def close(self):
        self._is_open = False
        for thread in self._threads:
            thread.join()
        self._context.destroy(linger=0)
