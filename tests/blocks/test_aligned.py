"""The block in finite and tagged streams."""

import numpy as np
import pmt
import pytest
from gnuradio import blocks, chanlab, gr, pdu

from helpers import error_db, run_chain, running, wait_until, white_noise

RATE_HZ = 1e7
SCENARIOS = {
    "transformed": chanlab.Scenario.from_profile("EVA", max_doppler_hz=300, noise={"snr_db": 10}),
    "close knots": chanlab.Scenario(
        paths=[{"delay_s": 0.4e-7}, {"delay_s": 3e-4}],
        max_doppler_hz=2e5,
        radio={"carrier_offset_hz": 1e4},
    ),
    "timeline": chanlab.Scenario(
        max_doppler_hz=100,
        timeline=[{"duration_s": 1e-4, "profile": name} for name in ("EPA", "ETU")],
        loop=True,
    ),
}


def tag(sample, key, value):
    return gr.python_to_tag((int(sample), pmt.intern(key), pmt.from_long(int(value))))


def without_lag(scenario, sent):
    padded = np.pad(np.atleast_2d(sent), ((0, 0), (0, 11)))
    return chanlab.Emulator(scenario, RATE_HZ, 1).process(padded)[..., 11:]


@pytest.mark.parametrize("count", [1, 10, 11, 12, 4096, 200_003])
def test_samples_and_tags_stay_in_place(count):
    scenario, sent = SCENARIOS["transformed"], white_noise(count)
    block = chanlab.fading_channel(scenario, RATE_HZ, 1, aligned=True)
    output, tags = run_chain(sent, block, tags=[tag(0, "first", 0), tag(count - 1, "last", 0)])
    assert len(output) == count and block.latency_samples == 0
    assert error_db(output, without_lag(scenario, sent)) < -100
    assert [each.offset for each in tags] == [0, count - 1]


def test_a_second_run_is_aligned_too():
    block = chanlab.fading_channel(chanlab.Scenario.from_profile("AWGN"), RATE_HZ, aligned=True)
    for seed in range(3):
        sent = white_noise(1000, seed)
        assert error_db(run_chain(sent, block)[0], sent) < -120


def test_several_ports_end_with_the_shortest_input():
    scenario = SCENARIOS["transformed"].replace(antennas={"tx": 2, "rx": 2})
    sent, graph = white_noise((2, 9000)), gr.top_block()
    block = chanlab.fading_channel(scenario, RATE_HZ, 1, aligned=True, gains_every=1)
    sinks = blocks.vector_sink_c(), blocks.vector_sink_c(), blocks.vector_sink_c(36)
    for port, length in enumerate((9000, 5000)):
        graph.connect(blocks.vector_source_c(sent[port, :length]), (block, port))
    for port, sink in enumerate(sinks):
        graph.connect((block, port), sink)
    graph.run()
    output = np.array([sink.data() for sink in sinks[:2]])
    assert error_db(output, without_lag(scenario, sent[:, :5000])) < -100
    assert len(sinks[2].data()) == 36 * 5000


@pytest.mark.parametrize("name", SCENARIOS)
def test_each_packet_is_what_a_stream_that_ended_there_would_give(name):
    """So time runs on, echoes reach the next packet, and only the look-ahead is zeros."""
    lengths = [500, 3, 1, 11, 12, 9000, 7, 20_000, *np.random.default_rng(0).integers(1, 900, 30)]
    ends, sent = np.cumsum(lengths), white_noise(sum(lengths))
    tags = [tag(end - length, "len", length) for end, length in zip(ends, lengths, strict=True)]
    block = chanlab.fading_channel(SCENARIOS[name], RATE_HZ, 1, length_tag="len")
    output, moved = run_chain(sent, block, tags=tags)
    assert len(output) == len(sent) and [each.offset for each in moved] == list(ends - lengths)
    for end, length in zip(ends, lengths, strict=True):
        expected = without_lag(SCENARIOS[name], sent[:end])
        assert np.abs(output[:end] - expected)[-length:].max() < 2e-3


def test_a_packet_does_not_wait_for_the_next_also_during_a_change():
    source = pdu.pdu_to_tagged_stream(gr.types.complex_t, "len")
    packets, store = pdu.tagged_stream_to_pdu(gr.types.complex_t, "len"), blocks.message_debug()
    wire = chanlab.Scenario(paths=[{"spectrum": "static", "delay_s": 2e-4}])
    block, graph = chanlab.fading_channel(wire, 1e4, length_tag="len"), gr.top_block()
    graph.connect(source, block, packets)
    graph.msg_connect(packets, "pdus", store, "store")
    sent = white_noise((20, 50)).astype(np.complex64)
    with running(graph):
        for index, packet in enumerate(sent):
            block.set_gain_db(0)  # it fades over to the same channel, in 256 samples
            message = pmt.cons(pmt.PMT_NIL, pmt.init_c32vector(50, packet))
            source.to_basic_block()._post(pmt.intern("pdus"), message)
            wait_until(lambda index=index: store.num_messages() > index)
    output = np.ravel([pmt.c32vector_elements(pmt.cdr(store.get_message(i))) for i in range(20)])
    assert error_db(output[2:], sent.ravel()[:-2]) < -100


def test_a_missing_length_tag_is_told_once(capfd):
    block = chanlab.fading_channel(SCENARIOS["timeline"], RATE_HZ, length_tag="packet_len")
    assert len(run_chain(white_noise(300_000), block, tags=[tag(0, "len", 9)])[0]) == 300_000
    assert "".join(capfd.readouterr()).count('named "packet_len"') == 1


@pytest.mark.parametrize("option", [{"aligned": True}, {"length_tag": "len"}])
def test_a_clock_offset_cannot_be_aligned(option):
    scenario = chanlab.Scenario.from_profile("AWGN", radio={"clock_offset_ppm": 5})
    with pytest.raises(chanlab.InputError, match="clock_offset_ppm is 5"):
        chanlab.fading_channel(scenario, RATE_HZ, **option)
