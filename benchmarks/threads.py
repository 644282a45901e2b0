"""Samples per second of the wall clock on two threads, beside one.

Two emulators that share nothing show the most that the machine's two cores can give.
"""

import statistics
import time
from concurrent.futures import ThreadPoolExecutor
from functools import partial

import numpy as np
from gnuradio import chanlab
from gnuradio.chanlab.emulator.run.bench import samples_per_second
from harness import ROUNDS, noise
from loads import LOADS

SAMPLES, WARM_UP_S, SECONDS = 1 << 19, 0.2, 0.3


def for_arrays(scenario, rate_hz, threads):
    emulator = chanlab.Emulator(scenario, rate_hz, seed=1, threads=threads)
    signals = np.tile(noise(SAMPLES), (scenario.inputs, 1))

    def speed_over(seconds):
        start, samples = time.perf_counter(), 0
        while (elapsed := time.perf_counter() - start) < seconds:
            samples += emulator.process(signals).shape[-1]
        return samples / elapsed

    speed_over(WARM_UP_S)
    return speed_over(SECONDS)


def apart(scenario, rate_hz, threads):
    with ThreadPoolExecutor(threads) as pool:
        return sum(pool.map(lambda _: for_arrays(scenario, rate_hz, 1), range(threads)))


if __name__ == "__main__":
    ways = {"arrays": for_arrays, "flowgraph": partial(samples_per_second, seed=1), "apart": apart}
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
