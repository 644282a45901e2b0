"""Nodes that send or receive through a simulated radio."""

import time
import uuid

import numpy as np
import pytest
import yaml
import zmq
from gnuradio import blocks, chanlab, gr

from helpers import (
    LiveCommand,
    db,
    finish,
    free_addresses,
    power,
    running,
    simulated,
    start_command,
    sweep,
)

RATE_HZ = 1e6


@pytest.mark.paced
@pytest.mark.parametrize("listens", [True, False], ids=["from a radio", "from a file"])
def test_a_radio_sends_the_sum_of_its_links(tmp_path, listens):
    first, second = uuid.uuid4().hex, uuid.uuid4().hex
    for name, cycles in (("wanted", 50), ("jammer", -120)):
        tone = 0.5 * np.exp(2j * np.pi * cycles * np.arange(1000) / 1000)
        tone.astype(np.complex64).tofile(tmp_path / f"{name}.cf32")
    tuned = {"frequency_hz": 1e9, "gain_db": 0}
    radio = {"address": simulated(air=first), **tuned}
    nodes = {
        "station": {"sends": radio if listens else {"address": "wanted.cf32", "loop": True}},
        "jammer": {"sends": {"address": "jammer.cf32", "loop": True}},
        "phone": {"receives": {"address": simulated(air=second), **tuned}},
    }
    links = [
        {"from": name, "to": "phone", "profile": "AWGN", "gain_db": gain_db}
        for name, gain_db in (("station", 0), ("jammer", -10))
    ]
    file = tmp_path / "radios.yaml"
    file.write_text(yaml.safe_dump({"sample_rate_hz": RATE_HZ, "nodes": nodes, "links": links}))

    graph, heard = gr.top_block(), blocks.vector_sink_c()
    sender = chanlab.radio_sink(simulated(air=first), RATE_HZ, 1e9, 0)
    graph.connect(blocks.file_source(8, str(tmp_path / "wanted.cf32"), True), sender)
    graph.connect(chanlab.radio_source(simulated(air=second), RATE_HZ, 1e9, 0), heard)
    with running(graph):
        result, _ = finish(start_command("network", file, "--duration", 1, "--json"))

    samples = np.array(heard.data())
    periods = samples[: len(samples) // 1000 * 1000].reshape(-1, 1000)
    loud = periods[power(periods, axis=1) > 1e-3]
    levels_db = db(np.median(np.abs(np.fft.fft(loud) / 1000) ** 2, axis=0)[[50, -120]])
    assert levels_db == pytest.approx([-18, -28], abs=0.3)  # with the headroom of 12 dB
    assert len(loud) > (400 if listens else 995)  # a relay sends zeros while it settles
    assert result["nodes"]["phone"]["sinr_db"] == pytest.approx(10, abs=0.3)
    assert ("delay_s" in result["nodes"]["phone"]["receives_radio"]) == listens


@pytest.mark.parametrize(
    ("unplugged", "has_other_radio"),
    sweep([("sends", False), ("receives", True), ("receives", False), ("sends", True)], quick=2),
)
def test_an_unplugged_radio_is_named_and_the_recording_kept(tmp_path, unplugged, has_other_radio):
    np.ones(1000, np.complex64).tofile(tmp_path / "tone.cf32")
    radios = {
        side: {"address": simulated(**fault), "frequency_hz": 1e9, "gain_db": 0}
        for side in ("sends", "receives")
        for fault in [{"vanish_after_s": 0.5} if side == unplugged else {}]
    }
    ends = {"sends": {"address": "tone.cf32", "loop": True}, "receives": "other.cf32"}
    ends = radios if has_other_radio else ends | {unplugged: radios[unplugged]}
    nodes = {"a": {"sends": ends["sends"]}, "b": {"receives": ends["receives"]}}
    nodes["c"] = {"receives": "kept.cf32"}
    links = [{"from": "a", "to": ["b", "c"], "profile": "AWGN"}]
    file = tmp_path / "radios.yaml"
    file.write_text(yaml.safe_dump({"sample_rate_hz": 2.5e5, "nodes": nodes, "links": links}))
    result, _ = finish(start_command("network", file, "--json"), status=1)
    assert result["error"].startswith(f"no samples passed {radios[unplugged]['address']} for 5 s")
    assert (tmp_path / "kept.cf32").stat().st_size > 8 * 10_000


@pytest.mark.slow
def test_a_radio_is_not_blamed_for_a_peer_that_holds_the_network_up(tmp_path):
    (address,) = free_addresses(1)
    radio = {"address": simulated(), "frequency_hz": 1e9, "gain_db": 0}
    nodes = {"a": {"sends": radio, "receives": radio}, "b": {"receives": address}}
    links = [{"from": "a", "to": "b", "profile": "AWGN"}]
    file = tmp_path / "radios.yaml"
    file.write_text(yaml.safe_dump({"sample_rate_hz": RATE_HZ, "nodes": nodes, "links": links}))
    with (
        zmq.Context() as context,
        context.socket(zmq.REQ) as peer,
        LiveCommand("network", file) as run,
    ):
        peer.linger = 0
        peer.connect(address)
        peer.send(b"\xff")
        run.wait_to_say("waiting for b")
        time.sleep(7)
    assert "error" not in run.result
