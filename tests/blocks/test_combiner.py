"""The combiner's mean SNR against Brennan's closed forms."""

import numpy as np
import pytest
from gnuradio import blocks, chanlab, gr

from helpers import flat_fading, power, white_noise

COUNT, BRANCHES = 400_000, 3
GAINS = {"selection": 1 + 1 / 2 + 1 / 3, "equal_gain": 1 + 2 * np.pi / 4, "maximal_ratio": 3}


def combined(method, branches, window, gains=None):
    graph, sink = gr.top_block(), blocks.vector_sink_c()
    block = chanlab.diversity_combiner(method, BRANCHES, window, gains is not None)
    for port, samples in enumerate(branches):
        graph.connect(blocks.vector_source_c(samples.tolist()), (block, port))
    if gains is not None:
        graph.connect(
            blocks.vector_source_c(gains.T.ravel().tolist(), False, BRANCHES), (block, BRANCHES)
        )
    graph.connect(block, sink)
    graph.run()
    return np.array(sink.data())


@pytest.mark.parametrize("method", GAINS)
def test_with_known_gains(method):
    gains = white_noise((BRANCHES, 50_000))
    signal = combined(method, gains, 1, gains)
    assert power(signal) == pytest.approx(GAINS[method], rel=0.015)
    assert np.abs(np.angle(signal)).max() < 1e-3
    assert power(combined(method, white_noise(gains.shape, 1), 1, gains)) == pytest.approx(
        1, rel=0.02
    )


@pytest.mark.parametrize("method", GAINS)
def test_blind_comes_within_3_percent_of_that_and_survives_a_nan(method):
    gains = flat_fading(COUNT, paths=[{}], max_doppler_hz=0.5, antennas={"rx": BRANCHES})
    size = np.abs(gains)
    ideal = {
        "selection": size.max(0),
        "equal_gain": size.sum(0) / 3**0.5,
        "maximal_ratio": np.linalg.norm(size, axis=0),
    }
    received = gains * np.sign(white_noise(COUNT).real) + 0.05 * white_noise(gains.shape, 1)
    received[1, 50] = np.nan
    assert power(combined(method, received, 20)[51:]) == pytest.approx(
        power(ideal[method]), rel=0.03
    )
