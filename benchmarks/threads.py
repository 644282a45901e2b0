"""Samples per second of the wall clock on two threads beside one, for arrays and in a flowgraph."""

import statistics
import time
from functools import partial

import numpy as np
from gnuradio import chanlab
from gnuradio.chanlab.jobs.bench import samples_per_second
from harness import ROUNDS, noise
from loads import LOADS

SAMPLES = 1 << 19


def for_arrays(scenario, rate_hz, threads):
    emulator = chanlab.Emulator(scenario, rate_hz, seed=1, threads=threads)
    signals = np.tile(noise(SAMPLES), (scenario.inputs, 1))
    emulator.process(signals)
    start = time.perf_counter()
    for _ in range(4):
        emulator.process(signals)
    return 4 * SAMPLES / (time.perf_counter() - start)


if __name__ == "__main__":
    ways = {"arrays": for_arrays, "flowgraph": partial(samples_per_second, seed=1)}
    for name in ("NR 2x2", "NR 4x4", "8x8"):
        scenario, rate_hz = chanlab.Scenario.from_dict(LOADS[name].keys), LOADS[name].rate_hz
        for label, way in ways.items():
            rounds = [[way(scenario, rate_hz, threads=n) for n in (1, 2)] for _ in range(ROUNDS)]
            low, gain, high = statistics.quantiles(two / one for one, two in rounds)
            times_real_time = statistics.median(two for _, two in rounds) / rate_hz
            print(
                f"{name:7}{label:10}{times_real_time:5.2f} of real time on two threads, "
                f"{gain:.2f} times one (quartiles {low:.2f} and {high:.2f})",
                flush=True,
            )
