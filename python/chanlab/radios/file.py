"""Recordings as the ends of a flowgraph whose other end is live."""

from typing import Any

import numpy as np
from gnuradio import gr

from ..base.errors import InputError
from ..formats.iq_output import SampleWriter
from ..formats.recording import Recording

_DONE = -1


class RecordingSource(gr.sync_block):  # type: ignore[misc]
    """An exception would hang the flowgraph, so one is kept in `error` instead."""

    def __init__(self, recording: Recording) -> None:
        super().__init__("recording_source", None, [np.complex64] * recording.channels)
        self.error: Exception | None = None
        self._chunks, self._rest = recording.chunks(), np.zeros((1, 0))

    def work(self, _inputs: Any, outputs: Any) -> int:
        if not self._rest.shape[1]:
            try:
                self._rest = next(self._chunks).samples
            except StopIteration:
                return _DONE
            except (OSError, InputError) as error:
                self.error = error
                return _DONE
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
