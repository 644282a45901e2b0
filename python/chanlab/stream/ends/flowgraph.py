"""Files, pipes and sockets in a flowgraph.

An exception would hang the flowgraph, so a block keeps one in `error` and finishes.
"""

import time
from collections.abc import Callable
from typing import Any, TypeVar

import numpy as np
import pmt
from gnuradio import gr

from ...base.errors import InputError, RunError
from .end import End, Piece, Sink, Source, wait_for

T = TypeVar("T")
_PATIENCE_S = 0.25  # a stop waits this long
_DONE = -1
_FIRST_SECOND = 1 << 32


def _soon(end: End, attempt: Callable[[], T]) -> T:
    """After a call that moves nothing, the scheduler sleeps far longer than the end needs."""
    deadline = time.monotonic() + _PATIENCE_S
    while not (result := attempt()) and time.monotonic() < deadline:
        wait_for(end.waitables())
        end.serve()
    return result


class SourceBlock(gr.sync_block):  # type: ignore[misc]
    """Given its rate, "rx_time" tags show what a recording lost, as a radio's do."""

    def __init__(self, end: Source, channels: int, sample_rate_hz: float | None = None) -> None:
        super().__init__("source", None, [np.complex64] * channels)
        self.error: Exception | None = None
        self._end, self._rest = end, np.zeros((1, 0))
        self._rate_hz, self._lost = sample_rate_hz, 0

    def _tag_time(self, rate_hz: float) -> None:
        sample = self.nitems_written(0)
        # Counted from far after 0, since a header may also step back in time.
        seconds, rest = divmod(sample + self._lost, rate_hz)
        whole = pmt.from_uint64(max(0, _FIRST_SECOND + int(seconds)))
        stamp = pmt.make_tuple(whole, pmt.from_double(rest / rate_hz))
        self.add_item_tag(0, sample, pmt.intern("rx_time"), stamp)

    def _read_more(self) -> None:
        self._end.serve()
        if (piece := _soon(self._end, self._end.read)) is None:
            return
        self._rest = piece.samples
        self._lost += piece.lost_before
        if self._rate_hz:
            self._tag_time(self._rate_hz)

    def work(self, _inputs: Any, outputs: Any) -> int:
        try:
            if not self._rest.shape[1]:
                self._read_more()
        except EOFError:
            return _DONE
        except (OSError, InputError, RunError) as error:
            self.error = error
            return _DONE
        count = min(len(outputs[0]), self._rest.shape[1])
        for output, row in zip(outputs, self._rest, strict=False):
            output[:count] = row[:count]
        self._rest = self._rest[:, count:]
        return int(count)


class SinkBlock(gr.sync_block):  # type: ignore[misc]
    """Samples may still wait in its end when the flowgraph has finished."""

    def __init__(self, end: Sink, channels: int) -> None:
        super().__init__("sink", [np.complex64] * channels, None)
        self.error: Exception | None = None
        self._end = end

    def work(self, inputs: Any, _outputs: Any) -> int:
        try:
            count = len(inputs[0]) if _soon(self._end, lambda: self._end.has_room) else 0
            if count:
                self._end.write(Piece(np.array(inputs), self.nitems_read(0)))
            self._end.serve()
        except (OSError, InputError) as error:
            self.error = error
            return _DONE
        return count
