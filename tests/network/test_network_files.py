"""The network file, and the command from file to file."""

import os
import signal
import subprocess
import threading
from pathlib import Path

import numpy as np
import pytest
from gnuradio import chanlab
from networks import emulator_for

from helpers import BIN, band_limited_noise, error_db, finish, run_program, start_command

CELL = """\
version: 1
sample_rate_hz: 1e6
nodes:
  station: {sends: down.cf32, receives: station.cf32}
  phone:
    sends: up.cf32
    receives: phone.cf32
  jammer: {sends: jammer.cf32}
links:
  - between: [station, phone]
    scenario: models/eva.yaml
    gain_db: -20
  - from: jammer
    to: phone
    paths:
      - {delay_s: 0}
      - {delay_s: 2e-6}
    max_doppler_hz: 30
"""
LENGTHS = {"down": 140_000, "up": 140_000, "jammer": 5000}


@pytest.fixture
def cell(tmp_path):
    """It writes the file, with some of its text replaced, away from the current folder."""
    folder = tmp_path / "cell"
    (folder / "models").mkdir(parents=True)
    (folder / "models/eva.yaml").write_text("version: 1\nprofile: EVA\nmax_doppler_hz: 20")
    for seed, (name, count) in enumerate(LENGTHS.items()):
        band_limited_noise(count, seed).astype(np.complex64).tofile(folder / f"{name}.cf32")

    def write(*changes):
        text = CELL
        for old, new in zip(changes[::2], changes[1::2], strict=True):
            assert old in text
            text = text.replace(old, new)
        (folder / "cell.yaml").write_text(text)
        return folder / "cell.yaml"

    return write


def samples_in(file, name):
    return np.fromfile(file.with_name(f"{name}.cf32"), np.complex64)


def aligned(network, sender, receiver, samples):
    padded = np.pad(samples, (0, 140_011 - len(samples)))
    return emulator_for(network, sender, receiver).process(padded)[11:]


@pytest.mark.parametrize("loops", [False, True])
def test_files_come_out_aligned_as_the_sum_of_single_emulators(command, cell, loops):
    file = cell("sends: jammer.cf32", f"sends: {{address: jammer.cf32, loop: {loops}}}")
    result, network = command.json("network", file, "--seed", 5), chanlab.Network.load(file, 5)
    jamming = np.tile(samples_in(file, "jammer"), 28 if loops else 1)
    expected = aligned(network, "station", "phone", samples_in(file, "down"))
    expected += aligned(network, "jammer", "phone", jamming)
    assert error_db(samples_in(file, "phone"), expected) < -60
    uplink = aligned(network, "phone", "station", samples_in(file, "up"))
    assert error_db(samples_in(file, "station"), uplink) < -60
    assert result["samples"] == result["nodes"]["phone"]["received_samples"] == 140_000
    assert result["links"][0]["seed"] == network.link_seed("station", "phone")
    assert ["jammer ended after 5,000" in each for each in result["warnings"]] == [True] * (
        not loops
    )


def test_a_keyed_file_is_scaled_once_and_a_duration_cuts_it(command, cell):
    file = cell(
        "scenario: models/eva.yaml", "profile: AWGN", "up.cf32", "up.cf32\n    signal_power: keyed"
    )
    bursts = np.where(np.arange(140_000) % 4000 < 1000, 200j, 0).astype(np.complex64)
    bursts.tofile(file.with_name("up.cf32"))
    result = command.json("network", file, "--duration", 0.1)
    assert error_db(samples_in(file, "station"), bursts[:100_000] / 2000) < -60
    assert result["nodes"]["phone"]["signal_power"] == pytest.approx(40_000, rel=1e-3)


def test_several_antennas_go_through_sigmf_and_npy(command, cell):
    file = cell(
        "receives: phone.cf32",
        "receives: phone.npy",
        "gain_db: -20",
        "antennas: {rx: 2}",
        "between: [station, phone]",
        "from: station\n    to: phone",
    )
    assert command("network", file) == 0, command.err
    assert sorted(np.load(file.with_name("phone.npy")).shape) == [2, 140_000]
    assert "dB from" in command.out


def test_named_pipes_and_standard_streams(cell):
    file = cell(
        "sends: down.cf32",
        'sends: "-"',
        "receives: station.cf32",
        'receives: "-"',
        "up.cf32",
        "up.pipe",
        "phone.cf32",
        "phone.pipe",
    )
    network = chanlab.Network.load(file, 1)
    up, heard = samples_in(file, "up"), []
    for name in ("up.pipe", "phone.pipe"):
        os.mkfifo(file.with_name(name))
    peers = [
        threading.Thread(
            target=file.with_name("up.pipe").write_bytes, args=[up.tobytes()], daemon=True
        ),
        threading.Thread(
            target=lambda: heard.append(file.with_name("phone.pipe").read_bytes()), daemon=True
        ),
    ]
    for peer in peers:
        peer.start()
    line = (
        f"exec $0 network $1 --seed 1 <{file.with_name('down.cf32')} >{file.with_name('out.cf32')}"
    )
    run_program("sh", "-c", line, BIN / "chanlab", file, timeout=60)
    peers[1].join()
    assert error_db(samples_in(file, "out"), aligned(network, "phone", "station", up)) < -60
    assert len(heard[0]) == 8 * 140_000


MANY = "".join(f"  n{index}: {{}}\n" for index in range(62))
MISTAKES = [
    ("gain_db: -20", "gian_db: -20", 12, "did you mean gain_db"),
    ("gain_db: -20", "noise: {snr_db: 3}", 12, "give the node noise_db"),
    ("gain_db: -20", "snr_db: 3", 12, "snr_db belongs to a receiver"),
    ("    scenario: models/eva.yaml\n", "", 10, "AWGN for a plain gain"),
    ("up.cf32", "up.cf32\n    track_m: [[0, 0, 0], [1e-6, 5e3, 0]]", 7, "5e+09 m/s"),
    ("gain_db: -20", "signal_power: keyed", 12, "move it to the node"),
    ("gain_db: -20", "radio: {clock_offset_ppm: 2}", 12, "share one sample clock"),
    ("gain_db: -20", "timeline: [{duration_s: 1, noise: {snr_db: 1}}]", 12, "noise_db"),
    ("{delay_s: 2e-6}", "{delay_s: 2 us}", 17, "no unit"),
    ("hz: 30", "hz: 3e5", 18, "Doppler limit"),
    ("to: phone", "to: phnoe", 14, "did you mean phone"),
    ("to: phone", "to: jammer", 14, "also the sender"),
    ("from: jammer", "from: station", 13, "link 1 already leads"),
    ("from: jammer\n    to: phone", "from: phone\n    to: jammer", 13, "jammer only sends"),
    ("hz: 30", "hz: 30\n    reciprocal: true", 19, "give between"),
    ("eva.yaml", "ewa.yaml", 11, "check the name"),
    ("1e6", "23.04", 2, "23.04e6"),
    ("version: 1", "version: 2", 1, "upgrade"),
    ("nodes:\n", f"nodes:\n{MANY}", 3, "65 nodes; the limit is 64"),
    ("up.cf32", "up.cf32\n    position_m: [0, 0]", 7, "give the network path_loss"),
    ("1e6", "1e6\ncarrier_hz: 1e9\npath_loss: {}", 6, "position_m or track_m"),
    ("up.cf32", "up.cf32\n    antennas: 2", 6, "has 1 channel"),
    ("up.cf32", "missing.cf32", 6, "no such file"),
    ("up.cf32", "zmq:2000,2002\n    antennas: 1", 6, "one for each antenna"),
    ("up.cf32\n    receives: phone.cf32", "zmq:2000\n    receives: zmq:2000", 7, "its own port"),
    ("phone.cf32", "down.cf32", 7, "is the input"),
    ("phone.cf32", "models/eva.yaml", 7, "is the input"),
    ("phone.cf32", "station.cf32", 7, "give each its own"),
    ("phone.cf32", "{address: 'soapy:driver=chanlab_sim', frequency_hz: 1e9}", 7, "gain_db"),
    ("{sends: jammer.cf32}", "{}", 8, "neither sends nor receives"),
    ("{sends: jammer.cf32}", "{sends: jammer.cf32, noise_db: 0}", 8, "a node that receives"),
]


@pytest.mark.parametrize(("old", "new", "line", "advice"), MISTAKES, ids=[m[3] for m in MISTAKES])
def test_a_mistake_names_its_line_and_the_remedy(command, cell, old, new, line, advice):
    file = cell(old, new)
    before = {each: each.read_bytes() for each in file.parent.rglob("*") if each.is_file()}
    assert command("network", file) == 2
    assert f"cell.yaml: line {line}: " in command.err and advice in command.err
    assert before == {each: each.read_bytes() for each in file.parent.rglob("*") if each.is_file()}


def test_files_that_never_end_need_a_duration(command, cell):
    looped = [
        text
        for name in LENGTHS
        for text in (f": {name}.cf32", f": {{address: {name}.cf32, loop: yes}}")
    ]
    assert command("network", cell(*looped)) == 2 and "give a duration" in command.err


def test_it_warns_of_what_is_likely_a_mistake(command, cell):
    file = cell("    max_doppler_hz: 30\n", "", "up.cf32", "up.cf32\n    noise_db: -30")
    (220 * samples_in(file, "down")).tofile(file.with_name("down.cf32"))
    warnings = " ".join(command.json("network", file)["warnings"])
    assert (
        "link 2: it has no Doppler" in warnings
        and "station sent a mean power of 46.8 dB" in warnings
    )


def test_a_check_lists_and_draws_the_links_and_opens_nothing(command, cell):
    file = cell("jammer:", "$jam^mer$:", "from: jammer", "from: $jam^mer$")
    result = command.json("network", file, "--check", "--plot", "cell.svg")
    gains_db = [link["gain_db"] for link in result["links"]]
    assert gains_db == pytest.approx([-20, -20, 0]) and not file.with_name("phone.cf32").exists()
    assert all(text in Path("cell.svg").read_text() for text in ("$jam^mer$", "EVA 20 Hz, -20 dB"))


def test_a_check_finds_clashes_and_missing_inputs(command, cell):
    assert command("network", cell("phone.cf32", "up.cf32"), "--check") == 2
    result = command.json("network", cell("up.cf32", "later.cf32"), "--check")
    assert "line 6: node phone: sends: there is no file" in result["warnings"][0]


@pytest.mark.parametrize(("old", "stream"), [("down.cf32", "stdin"), ("station.cf32", "stdout")])
def test_a_file_behind_a_standard_stream_is_not_overwritten(cell, old, stream):
    file = cell(old, '"-"')
    (output := file.with_name("phone.cf32")).write_bytes(bytes(800))
    with output.open("r+b") as opened:
        done = subprocess.run([BIN / "chanlab", "network", file], **{stream: opened}, timeout=60)
    assert done.returncode == 2 and output.read_bytes() == bytes(800)


def test_a_pipe_that_nobody_reads_is_named_and_can_be_stopped(cell):
    file = cell("phone.cf32", "unread.pipe")
    os.mkfifo(file.with_name("unread.pipe"))
    process = start_command("network", file, "--json")
    assert any("waiting for phone" in line for line in process.stderr)
    process.send_signal(signal.SIGTERM)
    result, _ = finish(process)
    assert result["nodes"]["phone"]["received_samples"] == 0
    assert len(samples_in(file, "station")) == result["samples"] == 140_000
