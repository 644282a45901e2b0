"""Sounds an emulated channel, so that truth and measurement stand side by side."""

import json
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from ..analysis.sounding import SoundingFigures
from ..base.arrays import Array, squared, to_db
from ..base.delay_moments import delay_moments
from ..base.errors import RunError, refusal
from ..base.notices import Notice
from ..base.overwriting import PLOT, SUMMARY, holds_sounding
from ..base.text_files import FileName, read_text
from ..emulator.emulator import Emulator
from ..probing.probes import Probe
from ..probing.setup import SounderSetup
from ..recordings.recording import Chunk
from ..scenario.schema import Scenario
from ..scenario.settings import delays_and_powers, settings_of
from .pipeline import fed_pipeline
from .store.output_folder import staging

TITLE = "EVA at 300 Hz Doppler, 30.72 MS/s, 25 dB SNR"
_SCENARIO = "scenario.yaml"
_RATE_HZ = 30.72e6
_PERIODS_PER_CHUNK = 128  # A chunk of these takes 1 MB.
_CHUNKS = 480  # They last two seconds, or 600 Doppler cycles.


@dataclass(frozen=True)
class Demo:
    true_delays_s: Array
    true_powers_db: Array
    true_mean_excess_delay_s: float
    true_rms_delay_spread_s: float
    sounding: SoundingFigures
    plot: Path


def _holds_demo(folder: Path, probe: Probe) -> bool:
    try:
        summary = json.loads(read_text(folder / SUMMARY, 1 << 20))
        is_alike = (summary["probe"], summary["sample_rate_hz"]) == (probe.description, _RATE_HZ)
    except (ValueError, LookupError, TypeError, RecursionError):
        return False
    return is_alike and (folder / _SCENARIO).exists()


def _check_is_free(folder: Path, probe: Probe, force: bool) -> None:
    if holds_sounding(folder):
        raise refusal("folder_holds_sounding", folder=folder)
    taken = [name for name in (SUMMARY, _SCENARIO, PLOT) if (folder / name).exists()]
    if taken and not force and not _holds_demo(folder, probe):
        raise refusal("demo_folder_taken", folder=folder, taken=taken[0])


def run_demo(folder: FileName, force: bool = False) -> Demo:
    from ..report.profile_plot import save_profile_plot
    from ..report.sounding_files import write_summary

    probe = Probe.m_sequence(9, samples_per_chip=2)
    _check_is_free(Path(folder), probe, force)
    scenario = Scenario.from_profile(
        "EVA", max_doppler_hz=300, noise={"snr_db": 25}, signal_power=squared(probe.samples).mean()
    )
    delays_s, powers = delays_and_powers(settings_of(scenario)[0].paths)
    powers_db = to_db(powers / powers.max())

    def received() -> Iterator[Chunk]:
        emulator = Emulator(scenario, _RATE_HZ, seed=1)
        sent = np.tile(probe.samples, _PERIODS_PER_CHUNK)
        for _ in range(_CHUNKS):
            yield Chunk(emulator.process(sent)[None], 0)

    with staging(folder) as staged:
        sounding = fed_pipeline(received(), SounderSetup((probe,), _RATE_HZ)).finish()
        if sounding is None:
            raise RunError(Notice("demo_found_no_probe"))
        write_summary(staged, sounding)
        scenario.save(staged / _SCENARIO)
        truth = delays_s, powers_db
        save_profile_plot(staged / PLOT, sounding.main.profile, TITLE, truth)
    moments = delay_moments(delays_s, powers)
    return Demo(delays_s, powers_db, *moments, sounding, Path(folder) / PLOT)
