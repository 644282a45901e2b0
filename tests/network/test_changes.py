"""Changes to a link while the network runs."""

import threading

import numpy as np
import pmt
import pytest
from gnuradio import blocks, chanlab, gr
from networks import EVA, emulator_for, network_of, signals_for

from helpers import error_db, running, wait_until

CELL = {"between": ["a", "b"], "reciprocal": True, **EVA}, {"from": "c", "to": "d", **EVA}
STILL = {"from": "a", "to": list("bcd"), "profile": "AWGN"}


@pytest.mark.parametrize(
    "changes",
    [
        [{"gain_db": -20}],
        [{"profile": "ETU", "max_doppler_hz": 200}],
        [{"max_doppler_hz": 9000}, {"max_doppler_hz": 8000}, {"max_doppler_hz": 30}],
    ],
    ids=["gain", "profile", "alone and back"],
)
def test_a_link_changes_as_an_emulator_does_and_no_other_does(changes):
    network, count = network_of("abcd", *CELL, threads=2), 1 << 16
    emulators = {pair: emulator_for(network, *pair) for pair in ("ab", "ba", "cd")}
    sent = signals_for(network, count)
    for keys in [{}, *changes]:
        network.set_link("b", "a", **keys)
        for pair in ("ab", "ba") if keys else ():
            emulators[pair]._controller.change(keys)
        heard = network.process(sent)
        for (sender, receiver), emulator in emulators.items():
            expected, settled = emulator.process(sent[sender]), 0 if sender == "c" else 42_000
            assert error_db(heard[receiver][settled:], expected[settled:]) < -58


def test_a_change_fades_in_over_5_ms():
    network = network_of("abcd", STILL, rate_hz=1e6)
    network.process({"a": np.ones(100)})
    network.set_link("a", "b", gain_db=-20)
    heard = network.process({"a": np.ones(9000)})["b"]
    assert heard == pytest.approx(np.interp(np.arange(9000), [0, 5000], [1, 0.1]), abs=1e-4)


@pytest.mark.parametrize(
    ("pair", "keys", "advice"),
    [
        ("ab", {"gain_db": -3, "max_doppler_hz": 1e9}, "Doppler limit"),
        ("ab", {"dopler": 3}, "unknown key 'dopler'"),
        ("dc", {"gain_db": 0}, "no link leads from d to c"),
        ("az", {"gain_db": 0}, "unknown node 'z'"),
    ],
)
def test_a_bad_change_changes_nothing(pair, keys, advice):
    network = network_of("abcd", *CELL)
    with pytest.raises(chanlab.InputError, match=advice):
        network.set_link(*pair, **keys)
    assert network.link_scenario("a", "b") == chanlab.Scenario.from_dict(EVA)


def test_another_thread_changes_and_watches_it():
    network, stop = network_of("abcd", STILL, rate_hz=1e6, threads=2), threading.Event()

    def stream():
        while not stop.is_set():
            network.process({"a": np.ones(20_000)})

    (thread := threading.Thread(target=stream)).start()
    try:
        for gain_db in range(-30, -9):
            network.set_link("a", "c", gain_db=gain_db)
        wait_until(
            lambda: network.status()["nodes"]["c"]["received_db"] == pytest.approx(-10, abs=0.01)
        )
    finally:
        stop.set()
        thread.join()


def test_the_block_gives_what_arrays_do():
    network = network_of("abcd", *CELL)
    sent = signals_for(network, 50_000)
    graph, block = gr.top_block(), chanlab.network_channel(network)
    sinks = {name: blocks.vector_sink_c() for name in network.receivers}
    for port, samples in enumerate(sent.values()):
        graph.connect(blocks.vector_source_c(samples), (block, port))
    for port, sink in enumerate(sinks.values()):
        graph.connect((block, port), sink)
    graph.run()
    for name, expected in network_of("abcd", *CELL).process(sent).items():
        assert error_db(np.array(sinks[name].data()), expected) < -110
    with pytest.raises(chanlab.InputError, match="in use by a block"):
        network.process(sent)


def test_in_a_burst_of_messages_the_last_of_each_link_holds():
    network = network_of("abcd", STILL, rate_hz=1e6)
    graph, block = gr.top_block(), chanlab.network_channel(network)
    graph.connect(blocks.vector_source_c([1] * 100, True), blocks.throttle(8, 1e6), block)
    probes = [blocks.probe_signal_c() for _ in "bcd"]
    for port, probe in enumerate(probes):
        graph.connect((block, port), probe)
    messages = [{"from": "a", "to": "b", "gain_db": -20.0}, "nonsense", {"from": "a", "to": "z"}]
    messages += [{"from": "a", "to": "c", "gain_db": float(gain)} for gain in range(-99, -39)]
    for message in messages:
        block._post(pmt.intern("control"), pmt.to_pmt(message))
    with running(graph):
        wait_until(lambda: [each.level() for each in probes] == pytest.approx([0.1, 0.01, 1], 1e-3))
    assert network.link_scenario("a", "b").gain_db == -20
