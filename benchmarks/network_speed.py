"""A mesh beside its links alone, and cells against real time: on arrays, by the wall clock."""

import itertools
import statistics
import time

from gnuradio import chanlab
from harness import ROUNDS, noise

RATE_HZ, SUBFRAME, SECONDS = 23.04e6, 23040, 0.15
EVA = {"profile": "EVA", "max_doppler_hz": 70}


def seconds_per_sample(call, samples):
    call()
    start, calls = time.perf_counter(), 0
    while (elapsed := time.perf_counter() - start) < SECONDS:
        call()
        calls += 1
    return elapsed / (calls * samples)


def network_timer(keys, samples, threads=1):
    network = chanlab.Network(keys, 1, threads=threads)
    sent = {name: noise(samples) for name in network.senders}
    return lambda: seconds_per_sample(lambda: network.process(sent), samples)


def mesh(label, rate_hz, link, samples=1 << 17):
    names = list("abcdefgh")
    nodes, links = {name: {} for name in names}, [{"between": names, **link}]
    together = network_timer({"sample_rate_hz": rate_hz, "nodes": nodes, "links": links}, samples)
    scenario, signal = chanlab.Scenario.from_dict(link), noise(samples)
    emulators = [chanlab.Emulator(scenario, rate_hz, seed) for seed in range(56)]

    def each_alone():
        for emulator in emulators:
            emulator.process(signal)

    rounds = [(together(), seconds_per_sample(each_alone, samples)) for _ in range(ROUNDS)]
    low, middle, high = statistics.quantiles(ours / alone for ours, alone in rounds)
    print(
        f"Mesh of 8, {label:32} {middle:.2f} of its 56 links alone (quartiles {low:.2f} and "
        f"{high:.2f}), target 0.5",
        flush=True,
    )


def cell(handsets, threads, noise_db):
    """A subframe at a time, as peers in lock step hand it over."""
    phones = [f"phone{index}" for index in range(handsets)]
    keys = {
        "sample_rate_hz": RATE_HZ,
        "nodes": {name: {"noise_db": noise_db} for name in ("station", *phones)},
        "links": [{"between": ["station", phone], **EVA} for phone in phones],
    }
    timer = network_timer(keys, SUBFRAME, threads)
    low, middle, high = statistics.quantiles(1 / (timer() * RATE_HZ) for _ in range(ROUNDS))
    print(
        f"Station and {handsets:2} handsets, {'with' if noise_db else 'no  '} noise, {threads} "
        f"threads: {middle:.2f} of real time (quartiles {low:.2f} and {high:.2f}), a margin of "
        f"{middle - 1:+.0%}",
        flush=True,
    )


if __name__ == "__main__":
    mesh("EVA at 70 Hz, 23.04 MS/s:", RATE_HZ, EVA)
    mesh("EVA at 70 Hz, 30.72 MS/s:", 30.72e6, EVA)
    mesh("EVA at 70 Hz, 7.68 MS/s:", 7.68e6, EVA)
    mesh("EVA at 5 Hz, 23.04 MS/s:", RATE_HZ, {**EVA, "max_doppler_hz": 5})
    mesh("EVA at 300 Hz, 23.04 MS/s:", RATE_HZ, {**EVA, "max_doppler_hz": 300})
    mesh("EVA at 70 Hz, 1.92 MS/s:", 1.92e6, EVA)
    for case in itertools.product((4, 16), (1, 2), (-60, None)):
        cell(*case)
