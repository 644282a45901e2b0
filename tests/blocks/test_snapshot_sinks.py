"""The recorder and the statistics."""

import json
import threading

import numpy as np
import pmt
import pytest
from gnuradio import blocks, chanlab, gr
from gnuradio.chanlab.blocks.snapshot_sinks import SnapshotSink
from gnuradio.chanlab.probing.setup import setup_of

from helpers import between_radios, running, through_paths, wait_until, white_noise

PROBE, RATE_HZ = chanlab.Probe.m_sequence(8, samples_per_chip=2), 1e6
PERIOD = through_paths(PROBE.samples, [(10, 1), (22.5, 0.5)])
SAMPLES = between_radios(PERIOD, 400_000, cfo=1e-3, ppm=30) + 0.01 * white_noise(400_000)
SAMPLES = np.delete(SAMPLES, slice(99_000, 99_123)).astype(np.complex64)


def graph_into(sink, repeat=False):
    graph = gr.top_block()
    graph.connect(
        blocks.vector_source_c(SAMPLES, repeat), chanlab.sliding_correlator(PROBE, RATE_HZ), sink
    )
    return graph


def test_recorder_stores_what_the_command_stores(sound, tmp_path):
    expected = sound(SAMPLES, "--degree", 8, "--sps", 2, "--out", "result")
    recorder = chanlab.recorder(PROBE, RATE_HZ, tmp_path / "result")
    graph_into(recorder).run()
    assert (recorder.folder.name, recorder.error) == ("result-2", "")
    names = sorted(path.name for path in (tmp_path / "result").iterdir())
    assert sorted(path.name for path in recorder.folder.iterdir()) == names
    data = [
        (folder / "responses.sigmf-data").read_bytes()
        for folder in (tmp_path / "result", recorder.folder)
    ]
    assert data[0] == data[1]
    summary = json.loads((recorder.folder / "summary.json").read_text())
    for key in ("snapshots", "gaps", "rms_delay_spread_s", "cfo_hz", "clock_offset_ppm"):
        assert summary[key] == pytest.approx(expected[key], rel=1e-4)


def test_statistics_are_published():
    statistics, store = chanlab.statistics(PROBE, RATE_HZ, 0.05), blocks.message_debug()
    graph = graph_into(statistics, repeat=True)
    graph.msg_connect(statistics, "figures", store, "store")
    with running(graph):
        wait_until(store.num_messages)
    figures = pmt.to_python(store.get_message(0))
    assert figures["locked"] and figures["cfo_hz"] == pytest.approx(1000, abs=1)
    assert figures["rms_delay_spread_s"] == pytest.approx(5e-6, rel=0.01)
    assert figures["paths"][1]["delay_s"] == pytest.approx(12.5e-6, rel=0.01)


def test_a_stuck_consumer_does_not_stall_the_stream():
    release = threading.Event()
    sink = SnapshotSink(setup_of(PROBE, RATE_HZ), lambda *_: release.wait() and None, drops=True)
    with running(graph_into(sink, repeat=True)):
        try:
            assert wait_until(lambda: sink.dropped > 5000)
        finally:
            release.set()
