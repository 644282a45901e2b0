"""Wrong peers and wrong levels at a socket are told while the run goes on."""

import json
import re
import time

import numpy as np
import pytest
import zmq
from socket_peers import Receiver, Sender, in_lock_step

from helpers import LiveCommand, db, error_db, free_addresses, power, sweep, white_noise

LAG = 48


def wire(command, folder, first, second, gain_db=0, **sender_keys):
    if command == "emulate":
        options = "--rate", 1e5, "--profile", "AWGN", "--timeout", 0, "--headroom", -gain_db
        snr = ("--snr", 60) if sender_keys else ()
        return LiveCommand(command, first, second, *options, *snr)
    nodes = {"a": {"sends": first, **sender_keys}, "b": {"receives": second}}
    links = [{"from": "a", "to": "b", "profile": "AWGN", "gain_db": gain_db}]
    (file := folder / "net.yaml").write_text(
        json.dumps({"sample_rate_hz": 1e5, "nodes": nodes, "links": links})
    )
    return LiveCommand(command, file)


def assert_passes(sender, receiver):
    sent = 0.1 * white_noise(9600)
    assert error_db(in_lock_step(sender, receiver, sent)[0, LAG:], sent[:-LAG]) < -100


@pytest.mark.parametrize("command", ["emulate", "network"])
def test_sockets_of_the_wrong_type_are_named_and_the_right_ones_then_work(tmp_path, command):
    first, second = free_addresses(2)
    with wire(command, tmp_path, first, second) as run:
        run.wait_for_port(second)
        with (
            zmq.Context() as context,
            context.socket(zmq.PUB) as publisher,
            context.socket(zmq.SUB) as subscriber,
        ):
            publisher.bind(first)
            subscriber.connect(second)
            run.wait_to_say("such as PUB")
            run.wait_to_say("such as SUB")
        with Sender(first) as sender, Receiver(second) as receiver:
            assert_passes(sender, receiver)
    assert run.said.count("such as PUB") == 1


def test_the_sounder_names_a_publisher_too():
    (address,) = free_addresses(1)
    with zmq.Context() as context, context.socket(zmq.PUSH) as wrong:
        wrong.bind(address)
        line = "sound", address, "--degree", 7, "--rate", 1e6, "--timeout", 0
        with LiveCommand(*line, status=1) as run:
            run.wait_to_say("such as PUB")


@pytest.mark.parametrize("command", ["emulate", "network"])
def test_a_second_receiver_takes_nothing_from_the_first_and_follows_it(tmp_path, command):
    first, second = free_addresses(2)
    sent = 0.1 * white_noise((3, 9600))
    with wire(command, tmp_path, first, second) as run, Sender(first) as sender:
        with Receiver(second) as receiver:
            heard = [in_lock_step(sender, receiver, sent[0])]
            with Receiver(second):
                run.wait_to_say("a second receiver")
                heard.append(in_lock_step(sender, receiver, sent[1]))
            heard.append(in_lock_step(sender, receiver, sent[2]))
            successor = Receiver(second)
        assert error_db(np.hstack(heard)[0, LAG:], sent.ravel()[:-LAG]) < -100
        with successor:
            assert_passes(sender, successor)


def test_a_second_receiver_is_told_while_the_first_never_rests(tmp_path):
    first, second = free_addresses(2)
    with (
        wire("emulate", tmp_path, first, second) as run,
        Sender(first) as sender,
        Receiver(second) as receiver,
    ):
        assert_passes(sender, receiver)
        with Receiver(second):
            keep_sending(sender, receiver, np.zeros(99), lambda: "second receiver" in run.said)


def keep_sending(sender, receiver, samples, is_done):
    for _ in range(3000):
        in_lock_step(sender, receiver, samples, len(samples))
        time.sleep(0.005)
        if is_done():
            return
    pytest.fail("it was not said")


@pytest.mark.parametrize(
    ("command", "gain_db", "code"),
    sweep(
        [
            ("emulate", 13, "clips_in_16_bits"),
            ("network", -80, "vanishes_in_16_bits"),
            ("network", 13, "clips_in_16_bits"),
            ("emulate", -80, "vanishes_in_16_bits"),
        ],
        quick=2,
    ),
)
def test_a_level_that_16_bits_cannot_hold_is_told(tmp_path, command, gain_db, code):
    first, second = free_addresses(2)
    sent = 0.125 * white_noise(4096)
    rounded = np.clip(np.round(32767 * 10 ** (gain_db / 20) * sent.real), -32767, 32767)
    assert error_db(rounded / 32767 / 10 ** (gain_db / 20), sent.real) > -30
    with (
        wire(command, tmp_path, first, second, gain_db) as run,
        Sender(first) as sender,
        Receiver(second) as receiver,
    ):
        keep_sending(sender, receiver, sent, lambda: "16 bits" in run.said)
    assert run.codes == {code}


@pytest.mark.parametrize(("command", "fall_db"), [("emulate", 6), ("network", 9), ("emulate", 25)])
def test_a_level_that_moves_late_in_a_run_is_told_at_once(tmp_path, command, fall_db):
    first, second = free_addresses(2)
    steady = 0.05 * np.exp(2j * np.pi * np.random.default_rng(1).random(10_000))
    with (
        wire(command, tmp_path, first, second, -20, signal_power="keyed") as run,
        Sender(first) as sender,
        Receiver(second) as receiver,
    ):
        in_lock_step(sender, receiver, np.tile(steady, 200), len(steady))
        assert "warning" not in run.said
        in_lock_step(sender, receiver, np.tile(10 ** (-fall_db / 20) * steady, 6), len(steady))
        run.wait_to_say("dB lower than its level was set for")
    told_db = float(re.findall(r"([\d.]+) dB lower", run.said)[-1])
    assert run.codes == {"power_changed"} and fall_db - 3.1 < told_db < fall_db + 0.1


def test_each_direction_has_the_noise_that_is_stated_and_a_seed_repeats_it():
    addresses, count, heard = free_addresses(4), 200_000, []
    line = "emulate", *addresses[:2], "--reverse", *addresses[2:], "--rate", 6e6, "--timeout", 0
    line += "--profile", "AWGN", "--seed", 4, "--snr", 10, "--signal-power", 0.04
    line += "--snr-bandwidth", 3e6, "--reverse-snr", 3, "--reverse-signal-power", 1e-4
    line += "--reverse-snr-bandwidth", 1e6, "--reverse-headroom", 6
    for level, size in (0, 20_000), (0.01, 7000):
        with LiveCommand(*line) as run:
            for ends in addresses[:2], addresses[2:]:
                with Sender(ends[0]) as sender, Receiver(ends[1]) as receiver:
                    heard.append(
                        in_lock_step(sender, receiver, np.full(count, level), size)[0, 99:]
                    )
    expected_db = db(0.04 * 2) - 10, db(1e-4 * 6) - 3 - 6
    assert [db(power(each)) for each in heard[:2]] == pytest.approx(
        expected_db, abs=20 / count**0.5
    )
    assert error_db(heard[2] - 0.01, heard[0]) < -90
    assert run.result["reverse"]["snr_bandwidth_hz"] == 1e6 and not run.codes
