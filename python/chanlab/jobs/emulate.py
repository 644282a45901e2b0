"""Passes a recording through a scenario."""

from typing import Any

import numpy as np

from ..blocks.emulator import Emulator
from ..formats.iq_output import create_recording, files_written, refuse_to_overwrite
from ..formats.recording import Recording
from ..models.arrays import squared
from ..models.errors import InputError
from ..models.scenario import Scenario, max_doppler_of, paths_of
from ..models.text_files import FileName
from .progress import chunks_with_progress


def _with_measured_signal_power(scenario: Scenario, recording: Recording) -> Scenario:
    if scenario.noise is None or scenario.noise.signal_power is not None:
        return scenario
    chunks = chunks_with_progress(recording, "measuring the level")
    energy = sum(float(squared(chunk.samples).sum(dtype=float)) for chunk in chunks)
    if energy == 0:
        raise InputError(
            f"{recording.files[0]} is all zeros, so an SNR sets no noise level; "
            "give noise.signal_power in a scenario file"
        )
    power = energy / len(recording) / recording.channels
    return scenario.replace(noise=scenario.noise.replace(signal_power=power))


def scenario_warnings(scenario: Scenario) -> list[str]:
    doppler_unstated = scenario.max_doppler_hz is None and scenario.speed_m_s is None
    fades = any(path.spectrum != "static" for path in paths_of(scenario))
    if doppler_unstated and fades and not max_doppler_of(scenario):
        return ["no Doppler was given, so the channel is one frozen draw; --doppler makes it fade"]
    return []


def emulate(
    recording: Recording,
    output: FileName,
    scenario: Scenario,
    sample_rate_hz: float,
    seed: int | None,
) -> dict[str, Any]:
    """The output is as long as the input and aligned with it."""
    refuse_to_overwrite(files_written(output), recording.files)
    if recording.channels != 1:
        raise InputError(f"{recording.files[0]} has {recording.channels} channels; give one")
    seed = Emulator(scenario, sample_rate_hz, seed).seed  # refuses before the long read
    scenario = _with_measured_signal_power(scenario, recording)
    emulator = Emulator(scenario, sample_rate_hz, seed)
    with create_recording(
        output,
        description=f"{recording.files[0].name} through an emulated channel",
        sample_rate_hz=sample_rate_hz,
        frequency_hz=recording.frequency_hz,
        own_fields={"scenario": scenario.to_dict(), "seed": seed},
    ) as writer:
        to_skip = emulator.latency_samples
        for chunk in chunks_with_progress(recording, "emulating"):
            faded = emulator.process(chunk.samples[0])
            writer.write(faded[to_skip:])
            to_skip = max(0, to_skip - len(faded))
        writer.write(emulator.process(np.zeros(emulator.latency_samples))[to_skip:])
    return {
        "samples": len(recording),
        "sample_rate_hz": sample_rate_hz,
        "seed": seed,
        "warnings": recording.warnings() + scenario_warnings(scenario) + writer.warnings(),
    }
