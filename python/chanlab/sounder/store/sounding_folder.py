"""A stored sounding. docs/formats.md describes the folder."""

import itertools
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np

from ...analysis.sounding import SoundingFigures
from ...base.errors import errors_about, refusal
from ...base.overwriting import PROBE, PULSE, RESPONSES, SNAPSHOTS, SUMMARY, holds_sounding
from ...base.quantities import read_rate
from ...base.records import flag, integer, list_of, number, record
from ...base.text_files import FileName, write_text
from ...probing.probe_filters import filters_of
from ...probing.probes import Probe, pulse_spectrum_of, tone_of
from ...probing.setup import Calibration, SounderSetup
from ...probing.snapshots import RECORD, Snapshots
from ...recordings import sigmf_files
from ...recordings.iq_input import open_recording
from ...recordings.iq_output import create_recording
from ...recordings.recording import CHUNK_SAMPLES
from ...recordings.sample_types import CF32
from . import snapshot_table
from .replay_outline import ReplayOutline, outline_of
from .stored_profiles import SNAPSHOTS_PER_PROFILE, ProfileWriter, outside_power
from .stored_report import read_report, report_in_summary, stored_fields

# A sounding gets the oldest version that can hold it, so that older releases open what they can.
_WHOLE_VERSION = 1
_WINDOW_VERSION = 2


def responses_file(folder: FileName) -> Path:
    return Path(folder) / f"{RESPONSES}{sigmf_files.DATA}"


class SoundingWriter:
    """Writes the metadata first and then only appends, so that what is there always opens."""

    def __init__(self, folder: Path, setup: SounderSetup, frequency_hz: float | None) -> None:
        pulses = [np.fft.ifft(pulse_spectrum_of(probe)) for probe in setup.probes]
        for stem, description, rows in (
            (PROBE, setup.probe.description, [probe.samples for probe in setup.probes]),
            (PULSE, "The response of one path", pulses),
        ):
            with create_recording(
                folder / f"{stem}{sigmf_files.META}",
                description=description,
                channels=len(rows),
                sample_rate_hz=setup.sample_rate_hz,
            ) as writer:
                writer.write(np.array(rows))
        self._own_fields: dict[str, Any] = {
            "version": _WHOLE_VERSION if setup.window is None else _WINDOW_VERSION,
            "probe": setup.probe.description,
            "taps": setup.probe.taps,
            "lead_taps": filters_of(setup.probe).lead_taps,
            "tone": tone_of(setup.probe),
            "receivers": setup.receivers,
            "shifted": setup.shifted,
            "tracking": setup.tracking,
            "averages": setup.averages,
        }
        if setup.input_rate_hz is not None:
            self._own_fields["input_rate_hz"] = setup.input_rate_hz
        if setup.calibration:
            self._own_fields["calibration_origin_sample"] = setup.calibration.origin_sample
        self._stored_taps, self._profiles = setup.stored_taps(), None
        if setup.window is not None:
            self._own_fields |= {"window": setup.window, "stored_taps": len(self._stored_taps)}
            self._profiles = ProfileWriter(folder, setup)
        # Unbuffered, so that a kill loses nothing and a full disk shows at once.
        self._responses = responses_file(folder).open("wb", buffering=0)
        self._table = (folder / SNAPSHOTS).open("wb", buffering=0)
        self._table.write(snapshot_table.HEADER.encode())
        self._meta_file = folder / f"{RESPONSES}{sigmf_files.META}"
        self._setup, self._frequency_hz = setup, frequency_hz
        self._write_metadata()

    def _write_metadata(self) -> None:
        links, rate_hz = self._setup.engine_links, self._setup.sample_rate_hz
        metadata = sigmf_files.metadata_text(
            CF32, links, rate_hz, self._frequency_hz, "Impulse responses", self._own_fields
        )
        write_text(self._meta_file, metadata)

    def write_findings(self, figures: SoundingFigures) -> None:
        """Adds what is known only once the snapshots have been measured."""
        self._own_fields["input"] = stored_fields(figures.report)
        self._own_fields["replay"] = outline_of(figures.at_default_threshold()).to_dict()
        self._write_metadata()

    def add(self, snapshots: Snapshots) -> None:
        rows = snapshot_table.rows_text(snapshots.records)
        responses = snapshots.responses
        if self._profiles:
            self._profiles.add(snapshots)
            responses = responses[:, :, self._stored_taps]
        taps = np.ascontiguousarray(responses.transpose(0, 2, 1))
        for file, content in (
            (self._table, memoryview(rows.encode())),
            (self._responses, taps.data.cast("B")),
        ):
            while len(content):
                content = content[file.write(content) :]

    def close(self) -> None:
        self._responses.close()
        self._table.close()
        if self._profiles:
            self._profiles.close()


class StoredSounding:
    """Reads as many snapshots as both the responses and the table hold whole."""

    def __init__(self, folder: FileName) -> None:
        self.folder = Path(folder)
        if not holds_sounding(folder):
            raise refusal("no_sounding", folder=folder)
        meta_file = self.folder / f"{RESPONSES}{sigmf_files.META}"
        self._recording = open_recording(meta_file)
        self.frequency_hz = self._recording.frequency_hz
        with errors_about(meta_file):
            fields = sigmf_files.read_metadata(meta_file)["global"]
            self.setup = self._read_setup(fields)
            stored_report = fields.get("chanlab:input")
            self.report = None if stored_report is None else read_report(stored_report)
            self.outline = self._read_outline(fields.get("chanlab:replay"))
        self._table = snapshot_table.SnapshotTable(self.folder / SNAPSHOTS)
        if self.report is None and "lost_samples" not in self._table.columns:
            self.report = report_in_summary(self.folder / SUMMARY)
        self.whole_responses = len(self._recording) // len(self.setup.stored_taps())

    def _read_setup(self, fields: dict[str, Any]) -> SounderSetup:
        def own(name: str, read: Any) -> Any:
            return read(fields.get(f"chanlab:{name}"), f"chanlab:{name}")

        if (version := own("version", integer(1, 10**6))) > _WINDOW_VERSION:
            raise refusal("newer_sounding", version=version)
        periods, pulses = (open_recording(self.folder / stem).read() for stem in (PROBE, PULSE))
        name, tone = str(fields.get("chanlab:probe")), own("tone", number())
        probes = tuple(
            Probe(period, name, np.maximum(np.fft.fft(pulse).real, 0), tone)
            for period, pulse in zip(periods, pulses, strict=False)
        )
        rate_hz, calibration = self._recording.sample_rate_hz or 0, None
        if "chanlab:calibration_origin_sample" in fields:  # its equalizer has been applied
            origin = own("calibration_origin_sample", number())
            calibration = Calibration((np.ones(probes[0].taps),), origin, rate_hz)
        setup = SounderSetup(
            probes,
            rate_hz,
            fields.get("chanlab:receivers", 1),
            own("shifted", flag),
            None,
            own("tracking", flag),
            fields.get("chanlab:averages", 1),
            calibration,
            own("input_rate_hz", read_rate) if "chanlab:input_rate_hz" in fields else None,
            own("window", list_of(integer(0, len(probes[0])), 2, 2)) if version > 1 else None,
        )
        if (setup.engine_links, setup.probe.taps) != (self._recording.channels, pulses.shape[1]):
            raise refusal("stored_files_differ")
        return setup

    def _read_outline(self, keys: Any) -> ReplayOutline | None:
        """Returns None for a sounding of an earlier release, or of a run that was killed."""
        if keys is None:
            return None
        outline: ReplayOutline = record(ReplayOutline)(keys, "chanlab:replay")
        lags, taps = (*outline.path_lags, outline.last_lag), self.setup.probe.taps
        is_apt = list(outline.path_lags) == sorted(outline.path_lags) and np.ptp(lags) <= 2 * taps
        if not is_apt or outline.link >= self.setup.receivers * self.setup.transmitters:
            raise refusal("stored_files_differ")
        return outline

    def batches(self) -> Iterator[Snapshots]:
        setup, stored, rows, done = self.setup, self.setup.stored_taps(), self._table.rows(), 0
        count = max(1, CHUNK_SAMPLES // setup.probe.taps)
        if setup.window is not None:  # a batch must lie within one of the stored profiles
            count = min(1 << count.bit_length() - 1, SNAPSHOTS_PER_PROFILE)
        for chunk in self._recording.chunks(count * len(stored)):
            records = np.array(
                list(itertools.islice(rows, chunk.samples.shape[1] // len(stored))), RECORD
            )
            if not len(records):
                return
            whole = chunk.samples[:, : len(records) * len(stored)]
            responses = whole.reshape(setup.engine_links, -1, len(stored)).transpose(1, 0, 2)
            if setup.window is None:
                yield Snapshots(responses, records)
                continue
            filled = np.zeros((len(records), setup.engine_links, setup.probe.taps), np.complex64)
            filled[:, :, stored] = responses
            yield Snapshots(filled, records, outside_power(self.folder, setup, done))
            done += len(records)
