import numpy as np
import pytest
from gnuradio import blocks, chanlab, digital, filter, gr
from gnuradio.chanlab.probing.probe_filters import band_edge

from helpers import error_db


def drain(source, sink):
    graph = gr.top_block()
    graph.connect(source, sink)
    graph.run()
    return np.array(sink.data())


@pytest.mark.parametrize(("degree", "mask"), [*((n, 0) for n in range(3, 21)), (9, 0x110)])
def test_chips_are_those_of_glfsr_source(degree, mask):
    chips = drain(digital.glfsr_source_f(degree, False, mask, 1), blocks.vector_sink_f())
    samples = chanlab.Probe.m_sequence(degree, mask).samples
    assert len(samples) == 2**degree - 1
    assert np.array_equal(np.sign(samples.real), chips[: len(samples)])


@pytest.mark.parametrize(("per_chip", "rolloff"), [(2, 0.25), (4, 0.5), (5, 1.0)])
def test_shaping_is_gnu_radios_root_raised_cosine(per_chip, rolloff):
    impulses = np.kron(chanlab.Probe.m_sequence(7).samples.real, np.eye(per_chip)[0])
    taps = filter.firdes.root_raised_cosine(1, per_chip, 1, rolloff, 100 * per_chip + 1)
    expected = np.convolve(np.tile(impulses, 3), taps, "same")[len(impulses) : -len(impulses)]
    samples = chanlab.Probe.m_sequence(7, None, per_chip, rolloff).samples
    assert error_db(samples, 0.7 * expected / np.abs(expected).max()) < -55
    assert np.abs(samples).max() == pytest.approx(0.7)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ((2,), "degree is 2"),
        ((21,), "degree is 21"),
        ((9, 0x101), "0x101 gives no m-sequence"),
        ((9, 0x211), "shifted right"),
        ((9, 0, 0), "samples_per_chip is 0"),
        ((9, 0, 2, 1.5), "rolloff is 1.5"),
    ],
)
def test_bad_probes_are_refused(arguments, message):
    with pytest.raises(chanlab.InputError, match=message):
        chanlab.Probe.m_sequence(*arguments)


def test_source_repeats_the_period():
    probe = chanlab.Probe.m_sequence(10, samples_per_chip=3)
    sent = drain(chanlab.pn_source(probe, periods=5), blocks.vector_sink_c())
    assert np.array_equal(sent, np.tile(probe.samples, 5))


def test_one_period_is_taken_from_several():
    period = chanlab.Probe.m_sequence(6, samples_per_chip=2).samples
    assert np.array_equal(chanlab.Probe.from_samples(np.tile(period, 6)).samples, period)


@pytest.mark.parametrize(("per_chip", "rolloff"), [(2, 0.25), (2, 0.5), (4, 1.0)])
def test_the_band_ends_where_a_raised_cosine_does(per_chip, rolloff):
    probe = chanlab.Probe.m_sequence(10, samples_per_chip=per_chip, rolloff=rolloff)
    assert band_edge(probe) == pytest.approx((1 + rolloff) / (2 * per_chip), abs=1e-3)
