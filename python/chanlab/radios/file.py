"""Recordings as the ends of a flowgraph whose other end is live."""

from typing import Any

import numpy as np
import pmt
from gnuradio import gr

from ..base.errors import InputError
from ..formats.iq_output import SampleWriter
from ..formats.recording import Recording

_DONE = -1
_FIRST_SECOND = 1 << 32


class RecordingSource(gr.sync_block):  # type: ignore[misc]
    """Plays a recording. Given its rate, "rx_time" tags show what it lost, as a radio's do.

    An exception would hang the flowgraph, so one is kept in `error` instead.
    """

    def __init__(self, recording: Recording, sample_rate_hz: float | None = None) -> None:
        super().__init__("recording_source", None, [np.complex64] * recording.channels)
        self.error: Exception | None = None
        self._chunks, self._rest = recording.chunks(), np.zeros((1, 0))
        self._rate_hz, self._lost = sample_rate_hz, 0

    def _tag_time(self, rate_hz: float) -> None:
        sample = self.nitems_written(0)
        # Counted from far after 0, since a header may also step back in time.
        seconds, rest = divmod(sample + self._lost, rate_hz)
        whole = pmt.from_uint64(max(0, _FIRST_SECOND + int(seconds)))
        time = pmt.make_tuple(whole, pmt.from_double(rest / rate_hz))
        self.add_item_tag(0, sample, pmt.intern("rx_time"), time)

    def work(self, _inputs: Any, outputs: Any) -> int:
        if not self._rest.shape[1]:
            try:
                self._rest, lost = next(self._chunks)
            except StopIteration:
                return _DONE
            except (OSError, InputError) as error:
                self.error = error
                return _DONE
            self._lost += lost
            if self._rate_hz:
                self._tag_time(self._rate_hz)
        count = min(len(outputs[0]), self._rest.shape[1])
        for output, row in zip(outputs, self._rest, strict=True):
            output[:count] = row[:count]
        self._rest = self._rest[:, count:]
        return int(count)


class RecordingSink(gr.sync_block):  # type: ignore[misc]
    def __init__(self, writer: SampleWriter, channels: int) -> None:
        super().__init__("recording_sink", [np.complex64] * channels, None)
        self.error: Exception | None = None
        self._writer = writer

    def work(self, inputs: Any, _outputs: Any) -> int:
        try:
            self._writer.write(np.array(inputs))
        except OSError as error:
            self.error = error
            return _DONE
        return len(inputs[0])
