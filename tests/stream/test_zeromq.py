"""ZeroMQ on loopback, against peers that behave as srsRAN's virtual radios do."""

import contextlib
import signal

import numpy as np
import pytest
from gnuradio import blocks, chanlab, gr
from gnuradio import zeromq as gr_zeromq
from gnuradio.chanlab.stream.ends.zeromq.addresses import endpoints
from socket_peers import Receiver, Sender, in_lock_step

from helpers import (
    band_limited_noise,
    db,
    error_db,
    exchange_as_srsran,
    finish,
    free_addresses,
    power,
    running,
    simulated,
    start_command,
    wait_until,
    white_noise,
)

LAG, RATE = 48, ("--rate", 1.92e6)
WIRE = ("--profile", "AWGN", *RATE)


@contextlib.contextmanager
def emulator(*arguments):
    """Yields a dictionary, which holds the command's JSON afterwards."""
    process, result = start_command("emulate", *arguments, "--timeout", 0, "--json"), {}
    try:
        yield result
    finally:
        process.send_signal(signal.SIGINT)
        printed, said = finish(process)
    result.update(printed, said=said)


def lag_of(received, sent):
    """Through a wire, where a sample keeps its value."""
    mark = len(sent) // 2
    return int(np.argmin(np.abs(received - sent[mark]))) - mark


def test_both_directions_are_the_seeded_channels_48_samples_late():
    down_in, down_out, up_in, up_out = free_addresses(4)
    ends = down_in, f"zmq:{down_out.rpartition(':')[2]}", "--reverse", up_in, up_out
    subframes = band_limited_noise(11_520 * 10).reshape(10, -1)
    options = "--profile", "EVA", "--doppler", 70, "--rate", 11.52e6, "--seed", 5
    with emulator(*ends, *options) as result:
        outputs = [
            exchange_as_srsran(*pair, subframes) for pair in ((down_in, down_out), (up_in, up_out))
        ]
    assert result["samples"] == result["reverse"]["samples"] == subframes.size
    scenario = chanlab.Scenario.from_profile("EVA", max_doppler_hz=70)
    for seed, output in enumerate(outputs, 5):
        expected = chanlab.Emulator(scenario, 11.52e6, seed).process(subframes.ravel())
        assert error_db(output[LAG - 11 :], expected[: 11 - LAG]) < -100


def test_both_peers_start_again_whatever_they_left_behind():
    first, second = free_addresses(2)
    with emulator(first, second, *WIRE) as result:
        for life, size in enumerate((1920, 1001, 7, 1920)):
            with Sender(first) as sender, Receiver(second) as receiver:
                sent = white_noise(20 * size, life)
                received = in_lock_step(sender, receiver, sent, size)[0]
                assert error_db(received[LAG:], sent[:-LAG]) < -120
                for _ in range(2 * life):  # these are never read
                    sender.send(white_noise(333))
                sender.take_requests()
    assert "their sender had stopped" in result["said"]


@pytest.mark.parametrize("size", [1920, 1001])
def test_either_peer_starts_again_while_the_other_waits(size):
    first, second = free_addresses(2)
    sent = white_noise((6, 5 * size))
    with emulator(first, second, *WIRE):
        with Receiver(second) as receiver:
            heard = 0
            for each in sent[:3]:
                with Sender(first) as sender:
                    received = in_lock_step(sender, receiver, each, size)[0]
                    sender.take_requests()
                assert (heard + lag_of(received, each)) % LAG == 0
                heard += len(received)
        with Sender(first) as sender:
            for life, each in enumerate(sent[3:]):
                with Receiver(second) as receiver:
                    received = in_lock_step(sender, receiver, each, size)[0]
                assert (lag_of(received, each) - life * len(each)) % LAG == 0
                assert size % LAG or lag_of(received, each) == LAG


def test_peers_may_come_first_and_send_ahead():
    first, second = free_addresses(2)
    sent = white_noise((10, 23_040))
    with Sender(first) as sender, emulator(first, second, *WIRE):
        for piece in sent:
            sender.send(piece)
        with Receiver(second) as receiver:
            assert error_db(receiver.receive(sent.size)[0, LAG:], sent.ravel()[:-LAG]) < -120


@pytest.mark.parametrize("ppm", [-1000, -200, 200, 1000])
def test_a_clock_offset_slips_and_never_stalls(tmp_path, ppm):
    """The signal is a slow tone, so each output tells which instant of the input it is."""
    chanlab.Scenario.from_profile("AWGN", radio={"clock_offset_ppm": ppm}).save(tmp_path / "s.yaml")
    (first, second), count = free_addresses(2), 1_000_000
    turn = 2 * np.pi / 1000
    sent = np.exp(1j * turn * np.arange(count))
    line = first, second, "--scenario", tmp_path / "s.yaml", *RATE
    with emulator(*line) as result, Sender(first) as sender, Receiver(second) as receiver:
        received = in_lock_step(sender, receiver, sent, 20_000)[0]
    assert result["samples"] == count
    assert result["slips"] == pytest.approx(abs(ppm) * 1e-6 * count / LAG, abs=1)
    assert f"{'dropped' if ppm > 0 else 'inserted'} {result['slips']} times" in result["said"]
    lags = (np.angle(sent * received.conj()) / turn)[100:][received[100:] != 0]
    assert lags[0] == pytest.approx(LAG, abs=0.2) and 15 < lags.min() < lags.max() < 2 * LAG + 10
    steps = np.diff(lags)[np.abs(np.diff(lags)) > 1]
    assert steps == pytest.approx([-np.sign(ppm) * LAG] * result["slips"], abs=0.2)


def test_each_antenna_has_a_port_and_they_stay_together(tmp_path):
    scenario = chanlab.Scenario.from_profile("EPA", antennas={"tx": 2, "rx": 2})
    scenario.save(tmp_path / "s.yaml")
    addresses = free_addresses(4)
    ports = [address.rpartition(":")[2] for address in addresses]
    ends = f"zmq:{ports[0]},{ports[1]}", f"zmq:{ports[2]},{ports[3]}"
    with emulator(*ends, "--scenario", tmp_path / "s.yaml", *RATE, "--seed", 1):
        for life in range(3):
            with Sender(*addresses[:2]) as sender, Receiver(*addresses[2:]) as receiver:
                sent = white_noise((2, 9600), life)
                received = in_lock_step(sender, receiver, sent)
                expected = chanlab.Emulator(scenario, 1.92e6, 1).process(sent)
                assert error_db(received[:, 137:], expected[:, 100:-37]) < -100
                # Both die half-way through a subframe.
                for _ in range(3):
                    sender.send(white_noise((2, 500)))
                receiver.ports[1].recv()
                receiver.ports[1].send(b"\xff")
                sender.send(white_noise(777))


def test_each_direction_gets_its_own_snr_despite_nans_and_silence():
    addresses = free_addresses(4)
    keyed = np.arange(1_400_000) // 1920 % 2
    levels = 220, 0.01
    with emulator(*addresses[:2], "--reverse", *addresses[2:], *WIRE, "--snr", 10) as result:
        for level, (first, second) in zip(levels, (addresses[:2], addresses[2:]), strict=True):
            sent = level * keyed.astype(complex)
            sent[[5, 2000, 2001]] = np.nan, np.inf, 1e30
            with Sender(first) as sender, Receiver(second) as receiver:
                received = in_lock_step(sender, receiver, sent, 19_200)[0]
            assert np.isfinite(received).all()
            noise = (received[LAG:] - sent[:-LAG])[960_000:]
            assert db(level**2 / power(noise)) == pytest.approx(10, abs=0.05)
    measured = result["signal_power"], result["reverse"]["signal_power"]
    assert measured == pytest.approx(np.square(levels), rel=1e-3)
    assert result["said"].count("while keyed") == result["said"].count("3 NaN") == 2


def test_gnu_radios_own_blocks_are_peers_too():
    first, second = free_addresses(2)
    sent, graph, sink = white_noise(300_000), gr.top_block(), blocks.vector_sink_c()
    endless = blocks.vector_source_c(sent, True)
    graph.connect(endless, gr_zeromq.rep_sink(8, 1, first, 100, False, -1))
    graph.connect(gr_zeromq.req_source(8, 1, second, 100, False, -1), sink)
    line = "emulate", first, second, *WIRE, "--duration", 0.125, "--timeout", 0, "--json"
    with running(graph):
        assert finish(start_command(*line))[0]["samples"] == 240_000
        wait_until(lambda: sink.nitems_read(0) == 240_000)
    assert error_db(np.array(sink.data())[LAG:], sent[: 240_000 - LAG]) < -120


def test_a_probe_goes_to_the_sounder_on_two_ports():
    link = ",".join(free_addresses(2))
    options = "--degree", 9, "--sps", 2, "--transmitters", 2, *RATE, "--timeout", 30, "--json"
    sender = start_command("probe", link, "--periods", 50, *options)
    with Receiver(*link.split(",")) as receiver:
        received = receiver.receive(50 * 1022)
    finish(sender)
    period = chanlab.Probe.m_sequence(9, samples_per_chip=2).samples
    assert error_db(received[0], np.tile(period, 50)) < -120 < error_db(received[1], received[0])

    sender = start_command("probe", link, *options)
    sounder = start_command("sound", link, *options, "--channels", 2, "--duration", 0.2)
    try:
        links = finish(sounder)[0]["links"]
    finally:
        sender.send_signal(signal.SIGINT)
    finish(sender)
    own = [each["total_gain_db"] for each in links if each["receiver"] == each["transmitter"]]
    assert own == pytest.approx([0, 0], abs=0.1)


def test_a_socket_and_a_radio_meet_and_the_power_is_measured():
    (address,) = free_addresses(1)
    line = address, simulated(), *WIRE, "--frequency", 1e9, "--gain", 0, "--snr", 20
    with emulator(*line) as result, Sender(address) as sender:
        for _ in range(60):
            sender.send(np.full(19_200, 0.2))
    assert result["signal_power"] == pytest.approx(0.04) and result["headroom_db"] == 12


@pytest.mark.parametrize(
    ("address", "expected"),
    [
        ("zmq:2000", ["tcp://127.0.0.1:2000"]),
        ("tcp://:2000", ["tcp://127.0.0.1:2000"]),
        ("zmq:tcp://localhost:2000", ["tcp://127.0.0.1:2000"]),
        ("zmq:2000,2002", ["tcp://127.0.0.1:2000", "tcp://127.0.0.1:2002"]),
        ("tcp://radio:2000, 2002", ["tcp://radio:2000", "tcp://radio:2002"]),
        ("ipc:///a,b,ipc:///c", ["ipc:///a,b", "ipc:///c"]),
    ],
)
def test_sockets_are_on_loopback_unless_a_host_is_named(address, expected):
    assert endpoints(address) == expected


@pytest.mark.parametrize(
    ("ends", "status", "message"),
    [
        ("A,B C", 2, "2 ports for 1 antenna"),
        ("A B,A", 2, "named twice"),
        ("A, B", 2, "zmq:PORT,PORT"),
        ("A B --reverse C out.cf32", 2, "all four ends"),
        ("A out.wav", 2, "mono audio"),
        ("A TAKEN", 1, "choose another address"),
        ("A B --timeout 0.3", 1, "no samples passed"),
    ],
)
def test_refusals(ends, status, message, tmp_path):
    names = dict(zip(("TAKEN", "A", "B", "C"), free_addresses(4), strict=True))
    for name, address in names.items():
        ends = ends.replace(name, address)
    with Sender(names["TAKEN"]):
        assert (
            message
            in finish(start_command("emulate", *ends.split(), *WIRE, cwd=tmp_path), status)[1]
        )
