"""Measures the CPU time of one block's own threads in a running flowgraph."""

import os
import statistics
import time
from pathlib import Path

import numpy as np
from gnuradio import blocks, filter, gr

SECONDS, ROUNDS = 0.15, int(os.environ.get("CHANLAB_ROUNDS", 21))


def noise(count):
    return np.random.default_rng(0).standard_normal(2 * count, np.float32).view(np.complex64)


def static_filter(taps=None):
    return filter.fft_filter_ccc(1, noise(100) if taps is None else taps)


def _cpu_seconds():
    """Of this process's threads, except the caller and the blocks that feed and drain."""
    total = 0
    for task in Path("/proc/self/task").iterdir():
        name = (task / "comm").read_text()
        if int(task.name) != os.getpid() and not name.startswith(("vector_source", "null_sink")):
            total += int((task / "schedstat").read_text().split()[0])
    return total / 1e9


def samples_per_cpu_second(block, signal=None, inputs=1, outputs=1):
    graph = gr.top_block()
    signal = noise(1 << 16) if signal is None else signal
    for port in range(inputs):
        graph.connect(blocks.vector_source_c(signal, True), (block, port))
    for port in range(outputs):
        graph.connect((block, port), blocks.null_sink(gr.sizeof_gr_complex))
    graph.start()
    time.sleep(0.05)
    samples, seconds = block.nitems_read(0), _cpu_seconds()
    time.sleep(SECONDS)
    while block.nitems_read(0) < samples + 40_000:  # a slow block counts in coarse steps
        time.sleep(0.05)
    rate = (block.nitems_read(0) - samples) / (_cpu_seconds() - seconds)
    graph.stop()
    graph.wait()
    return rate


def compare(label, ours, peer, target=None):
    """Prints medians over rounds in which the two take turns, as the machine's speed drifts."""
    rounds = [(ours(), peer()) for _ in range(ROUNDS)]
    low, middle, high = statistics.quantiles(own / other for own, other in rounds)
    own, other = (statistics.median(column) / 1e6 for column in zip(*rounds, strict=True))
    print(
        f"{label:52} {own:7.1f} against {other:7.2f} MS/CPU-s: "
        f"{middle:.2f} times (quartiles {low:.2f} and {high:.2f})"
        + (f", target {target}" if target else ""),
        flush=True,
    )
