"""Measures the channel that a probe has passed through."""

import contextlib
import dataclasses
import itertools
from collections.abc import Iterable, Iterator

import numpy as np

from .. import _native
from ..analysis.clipping import ClipCounter
from ..analysis.sounding import Sounding
from ..analysis.tally import Tally
from ..base.arrays import Array
from ..base.errors import RunError
from ..base.text_files import FileName
from ..formats import sounding_folder
from ..formats.iq_output import refuse_to_overwrite
from ..formats.recording import CHUNK_SAMPLES, Chunk, Recording
from ..formats.sounding_folder import SoundingWriter
from ..probing.probes import Probe, mirror_images
from ..probing.setup import SounderSetup
from ..probing.snapshots import Snapshots
from ..runtime.progress import chunks_with_progress
from .correlator_spec import correlator_spec

_SECOND_LOOK_SAMPLES = 1 << 21


class NoProbeFound(RunError):
    pass


def no_probe_found(setup: SounderSetup) -> NoProbeFound:
    searched = f"carrier offsets to ±{setup.searched_cfo_hz:g} Hz"
    runs = f", {setup.averages} periods to average" if setup.averages > 1 else ""
    return NoProbeFound(
        f"no probe found ({setup.probe.description}; {searched}{runs}); check the code, the "
        "samples per chip, --max-cfo and the level"
    )


def _snapshots(chunks: Iterable[Chunk], setup: SounderSetup) -> Iterator[Snapshots]:
    sounder = _native.Sounder(correlator_spec(setup))

    def in_si_units(responses: Array, facts: Array) -> Snapshots:
        return Snapshots(responses, facts * [1, 1, setup.sample_rate_hz, 1e6])

    for chunk in chunks:
        if chunk.lost_before:
            sounder.mark_gap(chunk.lost_before)
        yield in_si_units(*sounder.process(chunk.samples))
    yield in_si_units(*sounder.process(np.zeros((setup.receivers, 0)), last=True))


def sound_stream(
    chunks: Iterable[Chunk],
    setup: SounderSetup,
    threshold_db: float | None = None,
    writer: SoundingWriter | None = None,
) -> Sounding:
    tally, clipping = Tally(setup, writer.add if writer else None), ClipCounter()

    def watched() -> Iterator[Chunk]:
        for chunk in chunks:
            clipping.add(chunk.samples)
            yield chunk

    for snapshots in _snapshots(watched(), setup):
        tally.add(snapshots)
    sounding = tally.result(threshold_db)
    if sounding is None:
        raise no_probe_found(setup)
    sounding.warnings.extend(clipping.warnings())
    return sounding


def _is_in(recording: Recording, setup: SounderSetup, probe: Probe) -> bool:
    chunks = max(_SECOND_LOOK_SAMPLES, 8 * len(probe)) // CHUNK_SAMPLES
    other = dataclasses.replace(setup, probes=(probe,), averages=1, calibration=None)
    with contextlib.suppress(NoProbeFound):
        return bool(sound_stream(itertools.islice(recording.chunks(), chunks), other))
    return False


def _explained(error: NoProbeFound, recording: Recording, setup: SounderSetup) -> RunError:
    message, warnings = str(error), recording.warnings()
    if len(recording) < len(setup.probe):
        message = (
            f"no probe found: {recording.files[0]} has {len(recording)} samples, and one period "
            f"takes {len(setup.probe)}; record for longer"
        )
    for remedy, probe in mirror_images(setup.probe):
        if _is_in(recording, setup, probe):
            message = f"no probe found ({setup.probe.description}), but {remedy}"
            break
    return RunError(message, snapshots=0, **recording.losses(), warnings=warnings)


def sound(
    recording: Recording,
    setup: SounderSetup,
    threshold_db: float | None = None,
    folder: FileName | None = None,
) -> Sounding:
    with contextlib.ExitStack() as stack:
        writer = None
        if folder is not None:
            refuse_to_overwrite(sounding_folder.files_in(folder), recording.files)
            staged = stack.enter_context(sounding_folder.staging(folder))
            writer = SoundingWriter(staged, setup, recording.frequency_hz)
            stack.callback(writer.close)
        try:
            chunks = chunks_with_progress(recording, "sounding")
            sounding = sound_stream(chunks, setup, threshold_db, writer)
        except NoProbeFound as error:
            raise _explained(error, recording, setup) from None
        sounding.warnings.extend(recording.warnings())
        sounding = dataclasses.replace(sounding, lost_samples=recording.losses()["lost_samples"])
        if writer:
            from ..report.sounding_files import store_results

            store_results(staged, sounding, recording.files[0].name)
    return sounding
