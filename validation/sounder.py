"""The classical correlator's dynamic range."""

import numpy as np
from gnuradio import blocks, chanlab, gr

from .tools import panels, picture


def classical_range_db(degree, slide_factor):
    """The peak over the highest point more than 8 chips from it, on a noiseless wire."""
    probe = chanlab.Probe.m_sequence(degree, samples_per_chip=2)
    graph, sink = gr.top_block(), blocks.vector_sink_c()
    correlator = chanlab.classical_correlator(probe, 1e6, slide_factor)
    graph.connect(chanlab.pn_source(probe, 2 * slide_factor + 2), correlator, sink)
    graph.run()
    sweep = np.abs(sink.data()[len(probe) // 2 :][: len(probe)])
    sweep = np.roll(sweep, -sweep.argmax())
    return 20 * np.log10(sweep[0] / sweep[17:-16].max())


def classical_correlator():
    figure, (axes,) = panels(1, 1, 4)
    factors = 2 ** np.arange(5, 15)
    for degree in (6, 8, 10):
        ranges, chips = [classical_range_db(degree, each) for each in factors], 2**degree - 1
        (line,) = axes.semilogx(factors, ranges, "o-", label=f"{chips} chips")
        axes.axhline(20 * np.log10(chips), color=line.get_color(), ls="--", lw=1)
    axes.set(xlabel="Slide factor", ylabel="Peak over highest sidelobe (dB)")
    axes.legend()
    return f"""## The classical sliding correlator

The `classical_correlator` block multiplies its input by a slightly slower copy of the code, and
passes the product through a low-pass filter. The slide factor is the chip rate over the difference
between the two codes' rates. The picture shows the dynamic range that results: the peak of a single
path over the highest sidelobe. These runs have no noise, and 2 samples to a chip.

{picture(figure, "classical", "Dynamic range against slide factor and code length")}

Choose a slide factor of at least twice the code's length. The product of the two codes holds a
noise of its own, which the filter rejects only from there on. Beyond that the range levels off. It
stays short of the code's own limit, which is 20 log10 of its length (the dashed lines)."""
