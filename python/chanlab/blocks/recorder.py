"""The block that stores a sounding."""

import itertools
import threading
from collections.abc import Sequence
from pathlib import Path

from gnuradio import gr

from ..base.errors import refusal
from ..base.records import text
from ..base.text_files import FileName
from ..probing.probes import Probe
from ..probing.setup import SounderSetup, setup_of
from ..probing.snapshots import Snapshots
from ..sounder.pipeline import Pipeline
from ..sounder.store.output_folder import check_writable, taken_files
from ..sounder.stores import LiveFolderStore
from .snapshot_sinks import SnapshotSink

# Recorders in one flowgraph get their first snapshots at the same moment, perhaps for one name.
_claiming_a_folder = threading.Lock()


class RecordedStreams:
    """One stream after another, each in a folder of its own."""

    def __init__(self, setup: SounderSetup, folder: FileName, frequency_hz: float | None) -> None:
        if not (name := text(folder, "folder").rstrip("/")):
            raise refusal("empty_folder_name")
        self._setup, self._name, self._frequency_hz = setup, name, frequency_hz
        self.begin_stream()
        check_writable(self.store.folder)

    def begin_stream(self) -> None:
        numbered = (f"{self._name}-{count}" for count in itertools.count(2))
        names = itertools.chain([self._name], numbered)
        folder = Path(next(each for each in names if not taken_files(each)))
        self.store = LiveFolderStore(folder, self._setup, self._frequency_hz, folder.name)
        self._pipeline = Pipeline(self._setup, self.store)

    def take(self, snapshots: Snapshots, last: bool) -> None:
        had_failed = bool(self.store.error)
        if len(snapshots.records) > 0 and not self._pipeline.count:
            with _claiming_a_folder:
                if taken_files(self.store.folder):
                    self.begin_stream()  # another has taken the name since it was chosen
                self._pipeline.add(snapshots)
        else:
            self._pipeline.add(snapshots)
        if last:
            self._pipeline.finish()
        if self.store.error and not had_failed:
            gr.logger("recorder").error(str(self.store.error))


class recorder(SnapshotSink):
    """Stores the correlator's output, as `chanlab sound --out` does.

    The summary and plots are written whenever the flowgraph stops. After a failed write the stream
    goes on, and `error` tells why.

    Args:
        probe: The correlator's probe, or its list of them.
        sample_rate_hz: That of the correlator's input, in samples per second.
        folder: Where to store it. If that holds a sounding, or any file that one would replace, it
            takes the next of folder-2, folder-3 and so on. So does each new run of a flowgraph
            that has finished.
        receivers: As the correlator has. There is an input for each of its outputs.
        averages: As the correlator has.
        shifted: Whether a second transmitter sends the same probe, 0.4 of a period later.
        frequency_hz: The carrier frequency in Hz, to store with it.

    Examples:
        >>> graph, recorder = gr.top_block(), chanlab.recorder(probe, 1e6, "roof")
        >>> correlator = chanlab.sliding_correlator(probe, 1e6)
        >>> graph.connect(blocks.vector_source_c(received), correlator, recorder)
        >>> graph.run()
        >>> chanlab.Sounding.load(recorder.folder).responses.shape
        (200, 510)
    """

    def __init__(
        self,
        probe: Probe | Sequence[Probe],
        sample_rate_hz: float,
        folder: FileName,
        *,
        receivers: int = 1,
        averages: int = 1,
        shifted: bool = False,
        frequency_hz: float | None = None,
    ) -> None:
        setup = setup_of(
            probe, sample_rate_hz, receivers=receivers, averages=averages, shifted=shifted
        )
        recording = RecordedStreams(setup, folder, frequency_hz)
        super().__init__(setup, recording.take, drops=False, begin_stream=recording.begin_stream)
        self._recording = recording

    @property
    def folder(self) -> Path:
        """The folder that it writes into."""
        return self._recording.store.folder

    @property
    def error(self) -> str:
        """Why it could not store the sounding, or an empty string."""
        return self._mismatch or str(self._recording.store.error or "")
