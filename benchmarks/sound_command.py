"""`chanlab sound` on long files, from start to exit, beside the first release."""

import os
import statistics
import subprocess
import sys
import tempfile
from pathlib import Path

import first_release
import numpy as np
from gnuradio import chanlab
from harness import ROUNDS

RATE_HZ, PERIODS = 10e6, 100_000
PROBE = chanlab.Probe.m_sequence(10, samples_per_chip=2)
LINK = {"noise": {"snr_db": 20}, "radio": {"clock_offset_ppm": 5, "carrier_offset_hz": 1e3}}
ECHOES = [
    {"spectrum": "static", "delay_s": delay_s, "power_db": power_db}
    for delay_s, power_db in ((0, 0), (1.23e-6, -6), (4e-6, -12))
]
CHANNELS = {
    "Three still paths": chanlab.Scenario(paths=ECHOES, **LINK),
    "EVA at 20 Hz": chanlab.Scenario.from_profile("EVA", max_doppler_hz=20, **LINK),
}


def record(scenario, file, periods):
    emulator, sent = chanlab.Emulator(scenario, RATE_HZ, seed=1), np.tile(PROBE.samples, 1000)
    with file.open("wb") as opened:
        for _ in range(periods // 1000):
            emulator.process(sent).tofile(opened)


def cpu_seconds(programs, file):
    options = "--degree", "10", "--sps", "2", "--rate", str(RATE_HZ)
    before = os.times()
    subprocess.check_output([programs / "chanlab", "sound", file, *options])
    after = os.times()
    return sum(after[2:4]) - sum(before[2:4])  # the children's user and system time


if __name__ == "__main__":
    periods = int(sys.argv[1]) if sys.argv[1:] else PERIODS
    builds = Path(sys.executable).parent, first_release.programs()
    for label, scenario in CHANNELS.items():
        with tempfile.TemporaryDirectory() as folder:
            record(scenario, file := Path(folder) / "long.cf32", periods)
            rounds = [[cpu_seconds(each, file) for each in builds] for _ in range(ROUNDS // 2)]
        low, gain, high = statistics.quantiles(old / own for own, old in rounds)
        own, old = (statistics.median(each) for each in zip(*rounds, strict=True))
        print(
            f"{label:18}{own:5.2f} against {old:5.2f} CPU-s, "
            f"{periods * len(PROBE) / own / 1e6:5.1f} MS/CPU-s: {gain:.2f} times "
            f"(quartiles {low:.2f} and {high:.2f}), target 1.5",
            flush=True,
        )
