"""The time between a link's two ways, under `emulate --reverse` and in a network."""

import contextlib
import json
import time

import numpy as np
import pytest
from counting_peer import CYCLE, CountingPeer

from helpers import LiveCommand, free_addresses, sweep, wait_until

ROUND_TRIP, SUBFRAME = 96, 1920
COMMANDS = ["emulate", "network"]


class Cell(contextlib.ExitStack):
    """A station and a handset, with the command between them."""

    def __init__(self, folder, command, advance=0, antennas=1):
        super().__init__()
        addresses = np.reshape(free_addresses(4 * antennas), (2, 2, antennas)).tolist()
        self.ports = dict(zip(("station", "phone"), addresses, strict=True))
        (down_in, up_out), (up_in, down_out) = (map(",".join, each) for each in addresses)
        channel = {"profile": "AWGN", "antennas": {"tx": antennas, "rx": antennas}}
        nodes = {
            "station": {"sends": down_in, "receives": up_out},
            "phone": {"sends": up_in, "receives": down_out, "advance_samples": advance},
        }
        links = [{"between": list(nodes), **channel}]
        network = {"sample_rate_hz": 1.92e6, "nodes": nodes, "links": links}
        (file := folder / "keys.yaml").write_text(
            json.dumps(network if command == "network" else channel)
        )
        line = [file]
        if command == "emulate":
            line = [down_in, down_out, "--reverse", up_in, up_out, "--reverse-advance", advance]
            line += ["--scenario", file, "--rate", 1.92e6, "--timeout", 0]
        self.command = self.enter_context(LiveCommand(command, *line))
        self.command.wait_for_port(addresses[1][1][-1])

    def start(self, name, **habits):
        habits = {"ahead": 3 * SUBFRAME * (name == "station")} | habits
        return self.enter_context(contextlib.closing(CountingPeer(*self.ports[name], **habits)))


def round_trip(*peers):
    """Waits until both have heard each other for a while."""
    for _ in range(2):
        wait_until(lambda: all(peer.offset is not None for peer in peers))
        for peer in peers:
            enough = peer.reads_done + 20
            wait_until(lambda peer=peer, enough=enough: peer.reads_done > enough)
    return sum(peer.offset for peer in peers) % CYCLE


@pytest.mark.parametrize("seed", sweep(range(12), quick=2))
@pytest.mark.parametrize("command", COMMANDS)
def test_it_outlasts_slow_starts_kills_and_interrupts(tmp_path, command, seed):
    rng = np.random.default_rng([seed, len(command)])
    advance, antennas = (96, 0, 30)[seed % 3], 1 + seed % 2

    def start(name):
        reads = [int(rng.integers(1, 9000)), int(rng.integers(1, 9000)), SUBFRAME]
        return cell.start(name, reads=reads, warm_up_s=rng.choice([0, 1.0]))

    with Cell(tmp_path, command, advance, antennas) as cell:
        peers = {name: start(name) for name in rng.permutation(["station", "phone"])}
        for name in "phone", rng.choice(list(peers)), "station":
            assert round_trip(*peers.values()) == ROUND_TRIP - advance
            if rng.random() < 0.5:  # At Ctrl-C it stops working first, and goes on asking.
                peers[name].is_working = False
                time.sleep(0.3)
            peers[name].close()
            time.sleep(0.2)
            peers[name] = start(name)
        assert round_trip(*peers.values()) == ROUND_TRIP - advance
    assert not {"link_out_of_step", "node_out_of_step", "advance_given_up"} & cell.command.codes


def test_an_advance_does_not_lock_peers_whose_first_reads_nearly_match(tmp_path):
    with Cell(tmp_path, "emulate", advance=96) as cell:
        station, phone = cell.start("station"), cell.start("phone", reads=[SUBFRAME + 40, 1000])
        assert round_trip(station, phone) == 0


def test_an_advance_that_a_station_never_sends_ahead_for_is_given_up_at_once(tmp_path):
    with Cell(tmp_path, "network", advance=96) as cell:
        station, phone = cell.start("station", ahead=0), cell.start("phone")
        cell.command.wait_to_say("the advance is given up")
        assert round_trip(station, phone) == ROUND_TRIP


@pytest.mark.parametrize("command", COMMANDS)
def test_one_socket_that_starts_again_by_itself_is_told_at_once(tmp_path, command):
    with Cell(tmp_path, command) as cell:
        station, (serves, asks) = cell.start("station"), cell.ports["phone"]
        listener = cell.enter_context(contextlib.closing(CountingPeer([], asks)))
        for is_second in False, True:
            with contextlib.closing(CountingPeer(serves, [])):
                wait_until(lambda: station.offset is not None and listener.offset is not None)
                enough = station.reads_done + 600
                wait_until(lambda enough=enough: station.reads_done > enough)
                if is_second:
                    cell.command.wait_to_say("from one instant")
            time.sleep(0.2)


def test_each_sender_has_its_own_advance_and_a_file_hears_it_too(tmp_path):
    names, advances = ["station", "early", "plain"], [0, 70, 0]
    ports = dict(zip(names, np.reshape(free_addresses(6), (3, 2, 1)).tolist(), strict=True))
    nodes = {
        name: {"sends": ports[name][0][0], "receives": ports[name][1][0], "advance_samples": each}
        for name, each in zip(names, advances, strict=True)
    }
    nodes["sniffer"] = {"receives": "heard.cf32"}
    links = [{"between": ["station", name], "profile": "AWGN"} for name in names[1:]]
    links.append({"from": "early", "to": "sniffer", "profile": "AWGN"})
    (file := tmp_path / "cell.yaml").write_text(
        json.dumps({"sample_rate_hz": 1.92e6, "nodes": nodes, "links": links})
    )
    with contextlib.ExitStack() as stack:
        station = stack.enter_context(
            contextlib.closing(CountingPeer(*ports["station"], ahead=5760))
        )
        early = stack.enter_context(contextlib.closing(CountingPeer(*ports["early"])))
        stack.enter_context(LiveCommand("network", file))
        assert round_trip(station, early) == ROUND_TRIP - 70
        early.close()
        wait_until(lambda: station.offset is None)
        plain = stack.enter_context(contextlib.closing(CountingPeer(*ports["plain"])))
        assert round_trip(station, plain) == ROUND_TRIP
    heard = np.fromfile(tmp_path / "heard.cf32", np.complex64, 1000)
    assert np.angle(heard[500]) / 2 / np.pi * CYCLE == pytest.approx(500 + 70, abs=0.1)
