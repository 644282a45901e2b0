"""Passes a recording through a scenario into another. It also holds what a live run shares."""

from concurrent.futures import ThreadPoolExecutor
from contextlib import AbstractContextManager, closing
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from ... import _native
from ...base.errors import refusal
from ...base.notices import Notice
from ...base.overwriting import refuse_to_overwrite
from ...recordings import sdriq
from ...recordings.iq_output import (
    SampleWriter,
    create_recording,
    files_written,
    names_its_type,
    output_type,
)
from ...recordings.recording import Recording
from ...recordings.sample_types import CF32, SampleType
from ...recordings.sigmf_captures import captures_of
from ...recordings.sigmf_files import is_sigmf
from ...recordings.standard_streams import is_standard
from ...runtime.cores import usable_cores
from ...scenario.remarks import (
    end_warnings,
    facts_of,
    scenario_warnings,
)
from ...scenario.schema import Scenario
from ...stream.ends.file import FileSink, ReadAhead, WriteBehind
from ...stream.lag import AlignedStream
from ...stream.options import is_live
from ..compile.channel import choose_seed, ray_count
from ..compile.limits import MOST_RAYS
from .levels import Levels, recording_source
from .relay import Relay


@dataclass(frozen=True)
class Ends:
    source: str | Recording
    output: str
    pipe_type: SampleType | None = None  # of standard input, or of standard output without a file
    out_format: str | None = None

    @property
    def _input_type(self) -> SampleType | None:
        return self.source.sample_type if isinstance(self.source, Recording) else self.pipe_type

    @property
    def is_audio(self) -> bool:
        if isinstance(self.source, Recording):
            return self.source.is_audio
        return is_standard(self.source) and bool(self.pipe_type and not self.pipe_type.is_complex)

    @property
    def _output_format(self) -> str | None:
        """Audio, pipes and SDRangel's files keep the input's type by default. The rest is cf32."""
        kept = self._input_type
        if self.out_format or kept is None or kept.writable_name is None:
            return self.out_format
        if self.is_audio:
            return kept.name
        is_unfit = kept.is_packed or (isinstance(self.source, Recording) and not kept.is_complex)
        keeps = is_standard(self.output) or self.output.lower().endswith(sdriq.SUFFIX)
        return kept.name if keeps and not is_unfit else None

    def _written_type(self) -> SampleType | None:
        if is_live(self.output):
            if self.out_format:
                raise refusal("out_format_unused")
            return None
        written = output_type(self.output, self._output_format, self.is_audio)
        asked = SampleType.named(self.out_format) if self.out_format else written
        if asked.name != written.name:
            raise refusal(
                "out_format_differs",
                out_format=self.out_format,
                output=self.output,
                written=written.short_name,
            )
        return written

    def _output_warnings(self, written: SampleType) -> list[Notice]:
        found, given = [], self._input_type
        is_default = not self.out_format and not names_its_type(self.output)
        if is_default and written == CF32 and given and given.is_complex and given != CF32:
            found.append(
                Notice(
                    "output_is_cf32",
                    input_type=given.short_name,
                    own_type=given.writable_name or "cf32",
                )
            )
        if isinstance(self.source, Recording) and not is_sigmf(Path(self.output)):
            marks = self.source.marks
            if marks.annotations or len(marks.captures) > 1:
                found.append(Notice("marks_left_out"))
        return found

    def levels(self, scenario: Scenario, rate_hz: float, seed: int) -> Levels:
        """Refuses what cannot work, before any long read, and then measures a recording."""
        written = self._written_type()
        levels = Levels(scenario, rate_hz, self.is_audio, written)
        levels.warnings += self._output_warnings(written) if written else []
        levels.spec(seed)
        if isinstance(self.source, Recording):
            refuse_to_overwrite(files_written(self.output), self.source.files)
            _check_channels(self.source.files[0], self.source.channels, scenario)
            levels.measure(self.source)
        else:
            if is_standard(self.source):
                refuse_to_overwrite(files_written(self.output), ["/dev/stdin"])
                _check_channels("standard input", 1, scenario)
            levels.measure_on_the_stream()
        return levels

    def create_output(
        self, levels: Levels, rate_hz: float, seed: int, tuned_hz: float | None = None
    ) -> AbstractContextManager[SampleWriter]:
        file = self.source if isinstance(self.source, Recording) else None
        return create_recording(
            self.output,
            description=f"{file.files[0].name if file else 'A live input'} through an emulated "
            "channel",
            sample_format=self._output_format,
            channels=levels.scenario.outputs,
            sample_rate_hz=rate_hz,
            frequency_hz=file.frequency_hz if file else tuned_hz,
            own_fields={
                "scenario": levels.scenario.to_dict(),
                "seed": seed,
                "sent": file.sent if file else None,
            },
            is_audio=self.is_audio,
            marks=replace(file.marks, captures=captures_of(file)) if file else None,
        )


def _check_channels(name: object, channels: int, scenario: Scenario) -> None:
    if channels != scenario.inputs:
        raise refusal("channels_differ", name=name, channels=channels, inputs=scenario.inputs)


def shared_results(levels: Levels, rate_hz: float, seed: int) -> dict[str, Any]:
    noise = levels.scenario.noise
    has_snr = noise is not None and noise.snr_db is not None
    return {
        "sample_rate_hz": rate_hz,
        "seed": seed,
        "headroom_db": levels.headroom_db,
        "snr_bandwidth_hz": (noise.bandwidth_hz or rate_hz) if noise and has_snr else None,
        **facts_of(levels.scenario),
    }


def _default_threads(spec: _native.ChannelSpec) -> int:
    """Each thread holds every ray, so a huge scenario gets fewer, to bound the memory."""
    return max(1, min(usable_cores(), MOST_RAYS // ray_count(spec)))


def emulate(
    recording: Recording,
    output: str,
    scenario: Scenario,
    sample_rate_hz: float,
    seed: int | None,
    headroom_db: float | None = None,
    out_format: str | None = None,
    threads: int | None = None,
) -> dict[str, Any]:
    """The output is as long as the input and aligned with it. By default it uses every core."""
    ends, seed = Ends(recording, output, out_format=out_format), choose_seed(seed)
    levels = ends.levels(scenario, sample_rate_hz, seed)
    levels.lower(headroom_db, seed)
    spec = levels.spec(seed)
    threads = threads or _default_threads(spec)
    stream = AlignedStream(spec, len(recording), threads)
    with ends.create_output(levels, sample_rate_hz, seed) as writer:
        source = recording_source(recording, sample_rate_hz, "emulating")
        if threads == 1:
            Relay(source, stream, FileSink(writer)).run()
        else:  # reading and writing take as long as most channels do
            with (
                ThreadPoolExecutor(2) as pool,
                closing(WriteBehind(FileSink(writer), pool)) as sink,
            ):
                Relay(ReadAhead(source, pool), stream, sink).run()
    return {
        "samples": len(recording),
        **shared_results(levels, sample_rate_hz, seed),
        "signal_power": levels.scenario.signal_power,
        "clipped_values": writer.clipped_values,
        "warnings": [
            *recording.warnings(),
            *scenario_warnings(scenario, sample_rate_hz),
            *end_warnings(scenario, len(recording) / sample_rate_hz),
            *levels.warnings,
            *writer.warnings(),
        ],
    }
