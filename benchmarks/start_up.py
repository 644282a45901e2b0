"""Time to the first sample, and peak memory, beside a program that makes the static filter."""

import os
import statistics
import subprocess
import sys
import time

PEER = "from gnuradio import filter; filter.fft_filter_ccc(1, [1] * 100)"
OURS = """
from gnuradio import chanlab
scenario = chanlab.Scenario(max_doppler_hz=70, {})
chanlab.Emulator(scenario, 30.72e6).process([[1]] * scenario.inputs)
"""
CASES = {
    "EVA": "profile='EVA'",
    "8x8 EVA": "profile='EVA', antennas=dict(tx=8, rx=8)",
    "1024 paths over a million samples": "paths=[dict(delay_s=i * 3.1e-5) for i in range(1024)]",
}


def seconds_and_megabytes(code):
    start = time.perf_counter()
    _, status, usage = os.wait4(subprocess.Popen([sys.executable, "-c", code]).pid, 0)
    if status:
        raise SystemExit("a case failed")
    return time.perf_counter() - start, usage.ru_maxrss / 1e3


if __name__ == "__main__":
    for label, keys in CASES.items():
        rounds = [
            (*seconds_and_megabytes(OURS.format(keys)), *seconds_and_megabytes(PEER))
            for _ in range(7)
        ]
        seconds, size, peer_seconds, peer_size = map(statistics.median, zip(*rounds, strict=True))
        print(
            f"{label}: {seconds:.2f} s ({seconds / peer_seconds:.1f} times), "
            f"{size:.0f} MB ({size / peer_size:.1f} times)"
        )
