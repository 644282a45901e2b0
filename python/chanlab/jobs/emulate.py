"""Passes a recording through a scenario."""

import itertools
from collections.abc import Iterator
from typing import Any

import numpy as np

from ..base.arrays import Array, squared
from ..base.errors import InputError
from ..base.text_files import FileName
from ..emulator.emulator import Emulator
from ..formats.iq_output import create_recording, files_written, refuse_to_overwrite
from ..formats.recording import Recording
from ..runtime.progress import chunks_with_progress
from ..scenario.schema import Scenario
from ..scenario.settings import settings_of
from ..scenario.spectra import max_doppler_hz_of


def with_measured_signal_power(scenario: Scenario, recording: Recording) -> Scenario:
    """SNR and DC are set against the input's power, which a file can tell."""
    if scenario.signal_power is not None or not scenario._uses_signal_power:
        return scenario
    chunks = chunks_with_progress(recording, "measuring the level")
    energy = sum(float(squared(chunk.samples).sum(dtype=float)) for chunk in chunks)
    if energy == 0:
        raise InputError(
            f"{recording.files[0]} is all zeros, so an SNR sets no noise level; "
            "give signal_power in a scenario file"
        )
    power = energy / len(recording) / recording.channels
    return scenario.replace(signal_power=power)


def check_channels(recording: Recording, scenario: Scenario) -> None:
    if recording.channels != scenario.inputs:
        raise InputError(
            f"{recording.files[0]} has {recording.channels} channels and the scenario takes "
            f"{scenario.inputs}; match them, with a multi-channel SigMF file or antennas.tx"
        )


def scenario_warnings(scenario: Scenario) -> list[str]:
    if any(
        path.direct_share < 1 and not max_doppler_hz_of(path.keys, 0)
        for setting in settings_of(scenario)
        if setting.max_doppler_hz is None
        for path in setting.paths
    ):
        return ["no Doppler was given, so the channel is one frozen draw; --doppler makes it fade"]
    return []


def _aligned(emulator: Emulator, recording: Recording) -> Iterator[Array]:
    """Drops the latency, and feeds zeros after the input until the output is as long."""
    pieces = itertools.chain(
        (chunk.samples for chunk in chunks_with_progress(recording, "emulating")),
        itertools.repeat(np.zeros((recording.channels, 1024))),
    )
    position = -emulator.latency_samples
    while position < len(recording):
        faded = emulator.process(next(pieces))
        yield faded[..., max(0, -position) : len(recording) - position]
        position += faded.shape[-1]


def emulate(
    recording: Recording,
    output: FileName,
    scenario: Scenario,
    sample_rate_hz: float,
    seed: int | None,
) -> dict[str, Any]:
    """The output is as long as the input and aligned with it."""
    refuse_to_overwrite(files_written(output), recording.files)
    check_channels(recording, scenario)
    seed = Emulator(scenario, sample_rate_hz, seed).seed  # refuses before the long read
    scenario = with_measured_signal_power(scenario, recording)
    emulator = Emulator(scenario, sample_rate_hz, seed)
    with create_recording(
        output,
        description=f"{recording.files[0].name} through an emulated channel",
        channels=scenario.outputs,
        sample_rate_hz=sample_rate_hz,
        frequency_hz=recording.frequency_hz,
        own_fields={"scenario": scenario.to_dict(), "seed": seed, "sent": recording.sent},
    ) as writer:
        for faded in _aligned(emulator, recording):
            writer.write(faded)
    return {
        "samples": len(recording),
        "sample_rate_hz": sample_rate_hz,
        "seed": seed,
        "warnings": recording.warnings() + scenario_warnings(scenario) + writer.warnings(),
    }
