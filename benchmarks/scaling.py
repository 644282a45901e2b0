"""How the cost of a sample grows, drawn into docs/scaling.png."""

import statistics
from pathlib import Path

import numpy as np
from fading_speed import EVA, RATE_HZ, ours, peer
from matplotlib.figure import Figure


def spread_out(paths, span):
    delays = np.linspace(0.3, span, paths) / RATE_HZ
    return EVA.replace(profile=None, paths=[{"delay_s": delay} for delay in delays])


SWEEPS = {
    "Paths within 100 samples": ([1, 2, 8, 32, 128, 1024], lambda n: spread_out(n, 100)),
    "Span of 24 paths (samples)": ([30, 100, 300, 1e3, 1e4, 1e5], lambda n: spread_out(24, n)),
    "Doppler of EVA (Hz)": (
        [10, 100, 1e3, 1e4, 1e5, 1.5e6],
        lambda hz: EVA.replace(max_doppler_hz=hz),
    ),
    "EVA antennas at each end": ([1, 2, 4, 8], lambda n: EVA.replace(antennas={"tx": n, "rx": n})),
}

if __name__ == "__main__":
    figure = Figure(figsize=(10, 3), dpi=90, layout="constrained")
    for axes, (label, (values, make)) in zip(
        figure.subplots(1, 4, sharey=True), SWEEPS.items(), strict=True
    ):
        costs = [statistics.median(peer() / ours(make(each)) for _ in range(5)) for each in values]
        print(
            label,
            *(f"{value:g}: {cost:.2f}" for value, cost in zip(values, costs, strict=True)),
            sep="; ",
        )
        axes.loglog(values, costs, "o-")
        axes.set_xlabel(label)
        axes.grid(alpha=0.3)
    axes.set_xticks([], minor=True)
    axes.set_xticks(values, map(str, values))
    figure.supylabel("Cost against the static filter", fontsize=10)
    figure.savefig(Path(__file__).parents[1] / "docs/scaling.png", metadata={"Software": None})
