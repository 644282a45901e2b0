"""Running blocks, and setting down what they gave."""

from pathlib import Path

import numpy as np
from gnuradio import blocks, chanlab, gr
from matplotlib.figure import Figure

DOCS = Path(__file__).resolve().parents[1] / "docs"


def carrier_through(keys, count, combining=None, seed=1):
    """A flowgraph's output for a constant input at 1 kS/s: the first branch, or all combined."""
    scenario, graph = chanlab.Scenario.from_dict(keys), gr.top_block()
    channel, sink = chanlab.fading_channel(scenario, 1000, seed), blocks.vector_sink_c()
    end = chanlab.diversity_combiner(combining, scenario.outputs, 1) if combining else channel
    head = blocks.head(gr.sizeof_gr_complex, count + 100)
    graph.connect(blocks.vector_source_c([1] * 1024, True), head, channel)
    for port in range(scenario.outputs):
        if combining:
            graph.connect((channel, port), (end, port))
        elif port:
            graph.connect((channel, port), blocks.null_sink(gr.sizeof_gr_complex))
    graph.connect(end, sink)
    graph.run()
    return np.array(sink.data()[100:])


def panels(rows, columns, height):
    figure = Figure(figsize=(10, height), dpi=90, layout="constrained")
    axes = np.ravel(figure.subplots(rows, columns))
    for each in axes:
        each.grid(alpha=0.3)
    return figure, axes


def picture(figure, name, caption):
    (DOCS / "validation").mkdir(exist_ok=True)
    figure.savefig(DOCS / "validation" / f"{name}.png", metadata={"Software": None})
    return f"![{caption}](validation/{name}.png)"


def table(header, rows):
    return "\n".join(f"| {' | '.join(row)} |" for row in (header, ["---"] * len(header), *rows))
