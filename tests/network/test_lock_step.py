"""Networks of ZeroMQ peers that come and go."""

import contextlib
import json
import signal
import subprocess
import sys
import threading
import time
from concurrent.futures import ThreadPoolExecutor

import lock_step_peer
import numpy as np
import pytest
import yaml
import zmq
from lock_step_peer import SUBFRAME, Peer
from networks import EVA, emulator_for, network_of

from helpers import (
    band_limited_noise,
    error_db,
    exchange_as_srsran,
    finish,
    free_addresses,
    start_command,
    wait_until,
)

RATE_HZ, LAG = 1.92e6, 48


@pytest.fixture
def stack():
    with contextlib.ExitStack() as opened:
        yield opened


def duplex_nodes(names, antennas=1):
    addresses = iter(free_addresses(2 * len(names) * antennas))
    return {
        name: {
            side: ",".join(next(addresses) for _ in range(antennas))
            for side in ("sends", "receives")
        }
        for name in names
    }


def start_peer(stack, node, *arguments, **options):
    sides = (node[side].split(",") if side in node else [] for side in ("sends", "receives"))
    return stack.enter_context(contextlib.closing(Peer(*sides, *arguments, **options)))


def start_run(stack, network, duration_s=None):
    """Returns a function that ends the run, and gives its result."""
    stop = threading.Event()
    future = stack.enter_context(ThreadPoolExecutor(1)).submit(network.run, duration_s, stop)
    stack.callback(stop.set)
    return lambda: stop.set() or future.result(60)


def wait_to_hear(peer, amplitudes):
    def heard():
        return {cycles: abs(peer.hears(cycles)) for cycles in amplitudes}

    wait_until(lambda: heard() == pytest.approx(amplitudes, abs=2e-3))


def assert_goes_on(*peers):
    for peer in peers:
        enough = peer.subframes + 30
        assert wait_until(lambda peer=peer, enough=enough: peer.subframes > enough)


def ask(address, message):
    with zmq.Context() as context, context.socket(zmq.REQ) as socket:
        socket.rcvtimeo, socket.linger = 60_000, 0
        socket.connect(address)
        socket.send_string(message)
        return json.loads(socket.recv())


def test_a_cell_with_a_jammer_and_a_handset_that_is_killed_and_comes_back(stack, tmp_path):
    nodes = duplex_nodes(["station", "one", "two", "three", "jammer"])
    control = nodes["jammer"].pop("receives")
    gains = {"one": 0.5, "two": 0.25, "three": 0.125}
    links = [
        {"between": ["station", name], "profile": "AWGN", "gain_db": float(20 * np.log10(gain))}
        for name, gain in gains.items()
    ]
    links.append({"from": "jammer", "to": "one", "profile": "AWGN", "gain_db": -20})
    for name in ("station", *gains):
        nodes[name]["noise_db"] = -60
    nodes["station"]["signal_power"] = "keyed"
    file = tmp_path / "cell.yaml"
    file.write_text(yaml.safe_dump({"sample_rate_hz": RATE_HZ, "nodes": nodes, "links": links}))
    process = start_command("network", file, "--json", "--control", control)
    stack.callback(process.kill)

    def start_three():
        line = [sys.executable, lock_step_peer.__file__, *list(nodes["three"].values())[:2], "33"]
        stack.callback((peer := subprocess.Popen(line)).kill)
        return peer

    def status_shows(name, presence):
        return wait_until(lambda: ask(control, "status")["nodes"][name]["presence"] == presence)

    station = start_peer(stack, nodes["station"], 7, amplitude=220)
    assert_goes_on(station)  # alone
    one, two = start_peer(stack, nodes["one"], 11), start_peer(stack, nodes["two"], 22)
    start_peer(stack, nodes["jammer"], 99)
    three = start_three()
    wait_to_hear(station, {11: 0.5, 22: 0.25, 33: 0.125, 99: 0})
    wait_to_hear(one, {7: 0.5, 99: 0.1, 22: 0})
    sinr_db = pytest.approx(20 * np.log10(0.5 / 0.1), abs=0.1)
    assert wait_until(lambda: ask(control, "status")["nodes"]["one"]["sinr_db"] == sinr_db)

    three.kill()
    wait_to_hear(station, {11: 0.5, 22: 0.25, 33: 0})
    assert_goes_on(station, one, two)
    status_shows("three", "absent")
    start_three()
    wait_to_hear(station, {11: 0.5, 22: 0.25, 33: 0.125})

    assert ask(control, "{from: jammer, to: one, gain_db: -40}") == {
        "changed": True,
        "warnings": [],
        "warning_codes": [],
    }
    assert (
        "unknown node 'four'" in ask(control, '{"between": ["one", "four"], "gain_db": 0}')["error"]
    )
    assert "cannot apply" in ask(control, "{from: jammer, to: one, max_doppler_hz: 5}")["error"]
    wait_to_hear(one, {7: 0.5, 99: 0.01})
    status_shows("three", "present")
    process.send_signal(signal.SIGINT)
    result, err = finish(process)
    assert [result["nodes"][name]["joins"] for name in ("station", "one", "three")] == [1, 1, 2]
    assert "three absent" in err and "SINR 14.0 dB from station" in err and not result["warnings"]


def round_trip(first, second, cycles):
    """The phase of a tone that goes there and back. Where each peer's count starts drops out."""
    return first.hears(cycles) * second.hears(cycles)


@pytest.mark.parametrize("listens_after_s", [0, 0.8])
@pytest.mark.parametrize("antennas", [1, 2])
def test_a_late_node_sends_and_hears_on_one_count(stack, listens_after_s, antennas):
    nodes = duplex_nodes("ab", antennas)
    link = {"between": ["a", "b"], "profile": "AWGN"}
    end = start_run(stack, network_of(nodes, link, rate_hz=RATE_HZ))
    first = start_peer(stack, nodes["a"])
    for _ in range(2):
        assert_goes_on(first)
        second = start_peer(stack, nodes["b"], listens_after_s=listens_after_s)
        assert_goes_on(second, first)
        expected = antennas**2 * np.exp(-2j * np.pi * 2 * LAG / SUBFRAME)
        assert round_trip(first, second, 1) == pytest.approx(expected, abs=1e-3)
        lag = -np.angle(first.hears(1)) / (2 * np.pi) * SUBFRAME
        assert (lag + LAG / 2) % LAG == pytest.approx(LAG / 2, abs=0.01)
        second.close()
    assert end()["nodes"]["b"]["joins"] == 2


def test_a_peer_gets_every_sample_once_and_48_late(stack, tmp_path):
    down, up = band_limited_noise(40_000, 1), band_limited_noise(40_000, 2)
    down.astype(np.complex64).tofile(tmp_path / "down.cf32")
    nodes = {
        "a": {"sends": tmp_path / "down.cf32", "receives": tmp_path / "a.cf32"},
        **duplex_nodes("b"),
    }
    network = network_of(nodes, {"between": ["a", "b"], **EVA}, rate_hz=RATE_HZ)
    end = start_run(stack, network)
    time.sleep(0.1)  # the file must wait for the peer

    # Its first request comes after its first samples, as it does from srsRAN.
    heard = exchange_as_srsran(*nodes["b"].values(), np.split(up, [1, 700, 2000, 25_001]))
    expected = emulator_for(network, "a", "b").process(down)
    assert len(heard) == 40_000 and error_db(heard[LAG - 11 :], expected[: 11 - LAG]) < -60
    assert end()["samples"] == 40_000
    expected = emulator_for(network, "b", "a").process(np.pad(up, (0, 11)))[11:]
    assert error_db(np.fromfile(tmp_path / "a.cf32", np.complex64), expected) < -60


def test_a_slow_listener_is_waited_for_in_bounded_memory_and_a_dead_one_is_not(stack):
    nodes = duplex_nodes("ab")
    del nodes["a"]["receives"], nodes["b"]["sends"]
    network = network_of(nodes, {"from": "a", "to": "b", "profile": "AWGN"}, rate_hz=RATE_HZ)
    start_run(stack, network)
    sender, listener = start_peer(stack, nodes["a"]), start_peer(stack, nodes["b"])
    wait_to_hear(listener, {1: 1})
    listener.pause_s = 1.5

    def has_stalled():
        before = sender.subframes
        time.sleep(0.3)
        return sender.subframes == before

    before = sender.subframes
    wait_until(has_stalled)
    assert (sender.subframes - before) * SUBFRAME < 3 * 2**18  # two queues, and what is under way
    listener.close()
    assert_goes_on(sender)
    assert wait_until(lambda: network.status()["nodes"]["b"]["presence"] == "absent")


def test_a_node_with_one_socket_open_stalls_nobody(stack):
    nodes = duplex_nodes("abc")
    network = network_of(nodes, {"between": list("abc"), "profile": "AWGN"}, rate_hz=RATE_HZ)
    start_run(stack, network)
    whole = start_peer(stack, nodes["a"], 1)
    start_peer(stack, {"sends": nodes["b"]["sends"]}, 2)
    listener = start_peer(stack, {"receives": nodes["c"]["receives"]})
    wait_to_hear(listener, {1: 1, 2: 1})
    assert_goes_on(whole)
    presences = [node["presence"] for node in network.status()["nodes"].values()]
    assert presences == ["present", "only sending", "only receiving"]


def test_peers_that_start_together_begin_at_the_same_sample(stack):
    nodes = duplex_nodes("abc")
    peers = [start_peer(stack, node, cycles) for cycles, node in enumerate(nodes.values(), 1)]
    network = network_of(nodes, {"between": list("abc"), "profile": "AWGN"}, rate_hz=RATE_HZ)
    result = network.run(duration_s=0.02)
    assert wait_until(lambda: [peer.subframes for peer in peers] == [20] * 3)
    assert {node["sent_samples"] for node in result["nodes"].values()} == {20 * SUBFRAME}


def test_a_node_on_only_some_of_its_ports_is_named_and_stalls_nobody(stack):
    nodes = duplex_nodes("ab", 2)
    network = network_of(nodes, {"between": ["a", "b"], "profile": "AWGN"}, rate_hz=RATE_HZ)
    start_run(stack, network)
    start_peer(stack, {side: ports.split(",")[0] for side, ports in nodes["b"].items()})
    whole = start_peer(stack, nodes["a"])
    assert wait_until(lambda: whole.subframes > 300)  # more than a queue holds
    assert network.status()["nodes"]["b"]["presence"] == "partly connected"


def test_a_run_that_nobody_joined_keeps_the_old_recording(stack, tmp_path):
    (old := tmp_path / "b.cf32").write_bytes(b"precious")
    nodes = {"a": {"sends": free_addresses(1)[0]}, "b": {"receives": old}}
    end = start_run(stack, network_of(nodes, {"from": "a", "to": "b", "profile": "AWGN"}))
    assert "no_samples_passed" in end()["warning_codes"]
    assert [*tmp_path.iterdir()] == [old] and old.read_bytes() == b"precious"


def test_no_time_passes_between_the_closing_of_a_peers_two_sockets(stack):
    nodes = duplex_nodes("ab")
    network = network_of(nodes, {"between": ["a", "b"], "profile": "AWGN"}, rate_hz=RATE_HZ)
    end = start_run(stack, network)
    sender, listener = (start_peer(stack, {side: port}) for side, port in nodes["a"].items())
    assert_goes_on(listener)
    sender.close()
    wait_until(lambda: network.status()["nodes"]["a"]["presence"] != "present")
    result = end()
    assert result["samples"] == result["nodes"]["a"]["sent_samples"]
