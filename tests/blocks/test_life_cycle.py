"""Every block can be run again, locked, stopped and dropped, as GNU Radio's own can."""

import inspect
import json
import subprocess
import sys
import threading
import time
from pathlib import Path

import numpy as np
import pmt
import pytest
from gnuradio import blocks, chanlab, gr
from gnuradio.chanlab.blocks.snapshot_sinks import SnapshotSink
from gnuradio.chanlab.probing.setup import setup_of

from helpers import (
    ROOT,
    needs_gnuradio,
    run_chain,
    running,
    simulated,
    through_paths,
    wait_until,
    white_noise,
)

PROBE, RATE_HZ = chanlab.Probe.m_sequence(8, samples_per_chip=2), 1e6
SCENARIO = chanlab.Scenario.from_profile("EVA", max_doppler_hz=5)
LINK = {"from": "a", "to": "b", "scenario": SCENARIO}
NETWORK = {"sample_rate_hz": RATE_HZ, "nodes": {"a": {}, "b": {}}, "links": [LINK]}
PERIOD = through_paths(PROBE.samples, [(10, 1), (22.5, 0.5)])
SAMPLES = (np.tile(PERIOD, 200) + 0.01 * white_noise(200 * len(PERIOD))).astype(np.complex64)


def correlator():
    return chanlab.sliding_correlator(PROBE, RATE_HZ)


def drain():
    return blocks.null_sink(gr.sizeof_gr_complex)


# What follows a source of samples. Between them they hold every block that takes an input.
CHAINS = {
    "fading_channel": lambda: [chanlab.fading_channel(SCENARIO, RATE_HZ, 1), drain()],
    "network_channel": lambda: [chanlab.network_channel(chanlab.Network(NETWORK)), drain()],
    "sliding_correlator": lambda: [correlator(), drain()],
    "classical_correlator": lambda: [chanlab.classical_correlator(PROBE, RATE_HZ, 50), drain()],
    "diversity_combiner": lambda: [chanlab.diversity_combiner("selection", 1), drain()],
    "power_delay_profile": lambda: [
        correlator(),
        chanlab.power_delay_profile(PROBE, RATE_HZ, 10),
        blocks.null_sink(gr.sizeof_float),
    ],
    "statistics": lambda: [correlator(), chanlab.statistics(PROBE, RATE_HZ, 0.01)],
    "display": lambda: [correlator(), chanlab.display(PROBE, RATE_HZ, 0.01)],
    "recorder": lambda: [correlator(), chanlab.recorder(PROBE, RATE_HZ, "recorded")],
    "channel_sounder": lambda: [chanlab.channel_sounder(PROBE, RATE_HZ, 0.01, folder="sounded")],
    "radio_sink": lambda: [chanlab.radio_sink(simulated(), RATE_HZ, 1e9, -20)],
}


@pytest.fixture(autouse=True)
def _surroundings(tmp_path, monkeypatch, application):
    monkeypatch.chdir(tmp_path)


def graph_of(*chain):
    graph = gr.top_block()
    graph.connect(*chain)
    return graph


def paced(samples=SAMPLES, repeat=True):
    return blocks.vector_source_c(samples, repeat), blocks.throttle(gr.sizeof_gr_complex, RATE_HZ)


def run_to_the_end(graph):
    """A hang fails the test."""
    with running(graph):
        waiter = threading.Thread(target=graph.wait, daemon=True)
        waiter.start()
        waiter.join(60)
        assert not waiter.is_alive()


def relock(graph):
    graph.lock()
    graph.unlock()


def restart(graph):
    graph.stop()
    graph.wait()
    graph.start()


def items_taken(block):
    if isinstance(block, chanlab.channel_sounder):
        return block._sinks[-1].nitems_read(0)
    return block.status()["samples"] if hasattr(block, "status") else block.nitems_read(0)


def test_the_chains_hold_every_block():
    kinds = {name: getattr(chanlab, name) for name in chanlab.__all__}
    bases = gr.gr_python.basic_block, gr.hier_block2
    ours = {
        name for name, kind in kinds.items() if inspect.isclass(kind) and issubclass(kind, bases)
    }
    assert ours == {*CHAINS, "channel_panel", "pn_source", "radio_source"}


@pytest.mark.parametrize("name", CHAINS)
def test_a_finished_flowgraph_runs_again(name):
    chain, counts = CHAINS[name](), []
    graph = graph_of(chanlab.pn_source(PROBE, 200), *chain)
    for _ in range(3):
        run_to_the_end(graph)
        counts.append(items_taken(chain[-1]))
    if name == "radio_sink":  # it counts over all runs
        counts = np.diff(counts, prepend=0)
    assert counts[0] == counts[1] == counts[2] > 0


@pytest.mark.parametrize("interrupt", [relock, restart])
@pytest.mark.parametrize("name", [*CHAINS, "radio_source"])
def test_the_stream_goes_on(name, interrupt):
    if name == "radio_source":
        chain = [chanlab.radio_source(simulated(), RATE_HZ, 1e9), drain()]
    else:
        chain = [*paced(), *CHAINS[name]()]
    graph = graph_of(*chain)
    with running(graph):
        for _ in range(3):
            enough = items_taken(chain[-1]) + 2000
            assert wait_until(lambda enough=enough: items_taken(chain[-1]) > enough)
            interrupt(graph)


ENDINGS = """
import gc, pmt, sys, time
from PyQt5 import QtWidgets
from test_life_cycle import *

def start():
    graph = gr.top_block()
    chains = {name: make() for name, make in CHAINS.items()}
    for chain in chains.values():
        graph.connect(chanlab.pn_source(PROBE), blocks.throttle(8, RATE_HZ), *chain)
    graph.connect(chanlab.radio_source(simulated(), RATE_HZ, 1e9), drain())
    strobe = blocks.message_strobe(pmt.to_pmt({"gain_db": -1.0}), 1)
    graph.msg_connect(strobe, "strobe", chains["fading_channel"][0], "control")
    change = pmt.to_pmt({"from": "a", "to": "b", "gain_db": -1.0})
    link_strobe = blocks.message_strobe(change, 1)
    graph.msg_connect(link_strobe, "strobe", chains["network_channel"][0], "control")
    graph.start()
    wait_until(lambda: all(items_taken(chain[-1]) > 5000 for chain in chains.values()))
    return graph

application = QtWidgets.QApplication([])
"""


@pytest.mark.parametrize(
    ("ending", "status"),
    [
        pytest.param("graph = start()", 0, id="left running"),
        pytest.param("start(); gc.collect()", 0, id="dropped", marks=pytest.mark.slow),
        pytest.param("graph = start(); 1 / 0", 1, id="an exception", marks=pytest.mark.slow),
    ],
)
def test_the_program_ends_and_the_recording_is_whole(ending, status, tmp_path, monkeypatch):
    needs_gnuradio("soapy")
    monkeypatch.setenv("PYTHONPATH", f"{ROOT}/tests:{ROOT}/tests/blocks", prepend=":")
    line = [sys.executable, "-c", ENDINGS + ending]
    done = subprocess.run(line, capture_output=True, text=True, timeout=90)
    assert done.returncode == status and "error" not in done.stdout, done.stdout + done.stderr
    summary = json.loads((tmp_path / "recorded/summary.json").read_text())
    assert summary["snapshots"] == len(chanlab.Sounding.load("recorded").times_s) >= 9


@pytest.mark.parametrize("name", ["sliding_correlator", "classical_correlator"])
def test_a_second_run_gives_what_the_first_gave(name):
    source, sink = blocks.vector_source_c(SAMPLES[:-77]), blocks.vector_sink_c()
    graph, runs = graph_of(source, CHAINS[name]()[0], sink), []
    for _ in range(2):
        run_to_the_end(graph)
        runs.append((sink.data(), [(tag.offset, str(tag.value)) for tag in sink.tags()]))
        source.rewind()
        sink.reset()
    assert runs[0] == runs[1] and runs[0][1]


def test_the_figures_of_a_second_run_are_its_own():
    source, finder = blocks.vector_source_c(SAMPLES), correlator()
    statistics, recorder = CHAINS["statistics"]()[1], CHAINS["recorder"]()[1]
    profile = chanlab.power_delay_profile(PROBE, RATE_HZ, 1000)
    graph = graph_of(source, finder, statistics)
    graph.connect(finder, recorder)
    graph.connect(finder, profile)
    for gain_db, folder in ((0, "recorded"), (-20, "recorded-2")):
        source.set_data(SAMPLES * 10 ** (gain_db / 20))
        run_to_the_end(graph)
        assert (recorder.folder.name, statistics.figures()["total_snapshots"]) == (folder, 199)
        stored = chanlab.Sounding.load(folder).summary()
        assert stored["snapshots"] == profile.summary()["snapshots"] == 199
        for figures in (statistics.figures(), profile.summary(), stored):
            assert figures["total_gain_db"] == pytest.approx(gain_db + 0.97, abs=0.05)


def test_a_run_without_the_probe_shows_nothing_of_the_run_before():
    source, finder = blocks.vector_source_c(SAMPLES), correlator()
    statistics, profile, recorder = (
        CHAINS[name]()[1] for name in ("statistics", "power_delay_profile", "recorder")
    )
    graph = graph_of(source, finder)
    for sink in (statistics, profile, recorder):
        graph.connect(finder, sink)
    run_to_the_end(graph)
    assert profile.summary()["paths"] and statistics.figures()["paths"]
    source.set_data(white_noise(50_000))
    run_to_the_end(graph)
    assert statistics.figures() == {"locked": False, "total_snapshots": 0, "total_gaps": 0}
    assert profile.summary() is None and not recorder.folder.exists()


def test_a_run_that_a_later_block_ends_is_finished_too():
    head, (finder, recorder) = blocks.head(8, 100 * len(PROBE)), CHAINS["recorder"]()
    graph = graph_of(chanlab.pn_source(PROBE), finder, head, recorder)
    for folder in ("recorded", "recorded-2"):
        run_to_the_end(graph)
        times_s = chanlab.Sounding.load(folder).times_s
        assert (recorder.folder.name, len(times_s), times_s[0]) == (folder, 100, 0)
        head.reset()


def test_new_input_after_the_end_is_a_new_sounding():
    source, (finder, recorder) = blocks.vector_source_c(SAMPLES), CHAINS["recorder"]()
    graph = graph_of(source, finder, recorder)
    graph.connect(*paced(), drain())  # it keeps the flowgraph running
    with running(graph):
        wait_until(Path("recorded/scattering.png").exists)
        graph.lock()
        source.rewind()
        graph.unlock()
        wait_until(Path("recorded-2/summary.json").exists)
    first, second = (chanlab.Sounding.load(name) for name in ("recorded", "recorded-2"))
    assert np.array_equal(first.responses, second.responses)


def test_a_short_remainder_after_a_restart_keeps_the_whole_average():
    source, profile = blocks.vector_source_c(SAMPLES, True), CHAINS["power_delay_profile"]()[1]
    head = blocks.head(gr.sizeof_gr_complex, 10**9)
    graph = graph_of(source, correlator(), head, profile)
    with running(graph):
        wait_until(profile.summary)
    head.reset()
    head.set_length(3 * len(PROBE))
    run_to_the_end(graph)
    assert profile.nitems_read(0) == 3 * len(PROBE) and profile.summary()["snapshots"] == 10


def test_the_combiner_forgets_the_run_before():
    first, second = (blocks.vector_source_c([level] * 500) for level in (1, 0.1))
    combiner, sink = chanlab.diversity_combiner("selection"), blocks.vector_sink_c()
    graph = graph_of(first, combiner, sink)
    graph.connect(second, (combiner, 1))
    run_to_the_end(graph)
    first.set_data([0.01] * 500)
    second.rewind()
    run_to_the_end(graph)
    assert np.abs(sink.data()) == pytest.approx([1] * 500 + [0.1] * 500)


@pytest.mark.parametrize("interrupt", [relock, restart])
def test_snapshots_stay_whole_and_keep_their_records(interrupt):
    """A slow consumer leaves every buffer full, and the correlator in mid-response."""
    taken = []

    def take(snapshots, _last):
        taken.extend(zip(snapshots.responses[:, 0], snapshots.records, strict=True))
        time.sleep(2e-3)

    def wait_for_snapshots():
        enough = len(taken) + 100
        wait_until(lambda: len(taken) > enough)

    setup = setup_of(PROBE, 16 * len(PROBE))  # the sink's queue holds a second: 16 snapshots
    finder, source = (
        chanlab.sliding_correlator(PROBE, setup.sample_rate_hz),
        blocks.vector_source_c(SAMPLES, True),
    )
    graph = graph_of(source, finder, SnapshotSink(setup, take, drops=False))
    with running(graph):
        for _ in range(3):
            wait_for_snapshots()
            interrupt(graph)
        wait_for_snapshots()
    assert {np.abs(response).argmax() for response, _ in taken} == {finder.lead_taps}
    assert np.diff([record["start_sample"] for _, record in taken]).min() > 0.7 * len(PROBE)
    assert sum(record["gaps"] for _, record in taken) == 3


def test_a_finished_probe_is_not_sent_again_by_an_unlock():
    sink = blocks.vector_sink_c()
    graph, other = graph_of(chanlab.pn_source(PROBE, 3), sink), drain()
    graph.connect(*paced(), other)
    with running(graph):
        wait_until(lambda: len(sink.data()) == 3 * len(PROBE))
        relock(graph)
        wait_until(lambda: other.nitems_read(0) > 50_000)
    assert len(sink.data()) == 3 * len(PROBE)


@pytest.mark.parametrize("interrupt", [relock, restart])
def test_a_recording_goes_on_in_its_folder(interrupt):
    chain = CHAINS["recorder"]()
    graph = graph_of(*paced(), *chain)
    with running(graph):
        for _ in range(3):
            wait_until(lambda: chain[1].nitems_read(0) > 30_000)
            interrupt(graph)
        wait_until(lambda: chain[1].nitems_read(0) > 30_000)
    summary = json.loads((chain[1].folder / "summary.json").read_text())
    assert (chain[1].folder.name, summary["gaps"], len(summary["paths"])) == ("recorded", 3, 2)
    assert summary["snapshots"] > 200 and summary["lost_samples"] == 0
    assert summary["rms_delay_spread_s"] == pytest.approx(5e-6, rel=0.01)


def test_a_block_that_joins_in_mid_response_finds_its_place():
    finder, first = correlator(), drain()
    finder.set_max_noutput_items(77)
    graph = graph_of(*paced(), finder, blocks.throttle(gr.sizeof_gr_complex, RATE_HZ / 4), first)
    profile = chanlab.power_delay_profile(PROBE, RATE_HZ, 20)
    powers = blocks.vector_sink_f()
    with running(graph):
        wait_until(lambda: first.nitems_read(0) > 20_000)
        graph.lock()
        assert finder.nitems_written(0) % len(PROBE)
        graph.connect(finder, profile, powers)
        graph.unlock()
        wait_until(lambda: powers.nitems_read(0) > len(PROBE))
    assert np.argmax(powers.data()[: len(PROBE)]) == finder.lead_taps


def test_the_last_good_value_of_each_key_survives_a_burst():
    channel = chanlab.fading_channel(SCENARIO, RATE_HZ, 1)
    messages = [pmt.to_pmt({"gain_db": -30.0, "snr_db": 9.0}), pmt.to_pmt({"profile": "ETU"})]
    pairs = [("max_doppler_hz", 5 + step / 10) for step in range(3001)]
    pairs[100] = ("snr_db", 12.0)
    pairs.append(("max_doppler_hz", -1.0))
    messages += [pmt.cons(pmt.intern(key), pmt.from_double(value)) for key, value in pairs]
    for message in messages:
        channel.to_basic_block()._post(pmt.intern("control"), message)
    run_chain(SAMPLES, channel)  # it ends long before the messages are handled
    assert channel.scenario == SCENARIO.replace(
        profile="ETU", gain_db=-30, noise={"snr_db": 12}, max_doppler_hz=305
    )
