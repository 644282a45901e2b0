"""`emulate` and `network` as commands, driven by Remote and by PyVISA, with their log and taps."""

import contextlib
import json
import socket

import numpy as np
import pandas
import pytest
import pyvisa
import yaml
import zmq
from gnuradio import chanlab
from scipy.io import wavfile
from sigmf import sigmffile

from helpers import (
    LiveCommand,
    band_limited_noise,
    db,
    error_db,
    exchange_as_srsran,
    finish,
    free_addresses,
    power,
    simulated,
    start_command,
    wait_until,
)

RATE_HZ, FADE = 1e6, 5000


def port_of(address):
    return int(address.rpartition(":")[2])


def tapped(name):
    return sigmffile.fromfile(str(name)).read_samples()


@pytest.fixture(scope="module")
def instrument():
    """An emulator that waits for its first sample, and PyVISA's own client."""
    source, sink, control = free_addresses(3)
    ends = source, sink, "--rate", RATE_HZ, "--timeout", 0, "--control", f"scpi:{port_of(control)}"
    with LiveCommand("emulate", *ends, "--profile", "EPA", "--doppler", 5) as command:
        command.wait_for_port(control)
        name = f"TCPIP::127.0.0.1::{port_of(control)}::SOCKET"
        with contextlib.closing(pyvisa.ResourceManager("@py")) as manager:
            fader = manager.open_resource(name, read_termination="\n", timeout=30_000)
            fader.port = port_of(control)
            yield fader


@pytest.fixture
def fader(instrument):
    instrument.write("*RST;*CLS")
    return instrument


def test_it_is_an_instrument(fader):
    assert fader.query("*IDN?").split(",")[::3] == ["gr-chanlab", chanlab.__version__]
    assert fader.query("*OPC?;*TST?;:SYST:VERS?;:SYSTem:ERRor:NEXT?") == '1;0;1999.0;0,"No error"'
    fader.write("*ESE 33;*OPC")
    assert fader.query("*STB?;*ESR?;*ESR?") == "32;1;0"


def test_settings_take_both_forms_and_units_and_are_reset(fader):
    fader.write('CHANnel:PROFile "ETU";DOPP 0.3 kHz;spr 300ns;:chan:snr 12 dB;BAND 1MHZ;FRE ON')
    question = "PROF?;DOPP?;SPR?;SNR?;BAND?;FRE?"
    assert fader.query(question) == '"ETU";300;3E-07;12;1000000;1'
    fader.write("PATH '[{delay_s: 0}, {delay_s: 1e-6, power_db: -3}]';SNR OFF")
    paths = json.loads(fader.query("PATH?")[1:-1].replace('""', '"'))
    assert paths == [{}, {"delay_s": 1e-6, "power_db": -3}]
    fader.write("AT 1 s;GAIN -3;AT 2;GAIN -6")
    assert fader.query_ascii_values("GAIN?;PEND?", separator=";") == [0, 2]
    assert fader.query("AT 3;*RST;PEND?") == "3"
    assert fader.query("POW 0.25;POW?;LINK?") == '0.25;"forward"'
    fader.write("*RST")
    assert fader.query(question + ";PEND?") == '"EPA";5;9.91E37;9.91E37;9.91E37;0;0'
    assert fader.query("SYST:ERR?") == '0,"No error"'


@pytest.mark.parametrize(
    ("line", "number", "words"),
    [
        ("GAIN -3;DOPL 5", -113, "DOPL"),
        ("AT 2", -221, "own line"),
        ("GAIN", -109, "GAIN"),
        ("GAIN 1,2", -108, "2"),
        ("GAIN loud", -104, "loud"),
        ("DOPP 5 ms;GAIN -3", -131, "HZ"),
        ("GAIN -3;PROF 'EVA", -151, "quote"),
        ("GAIN -3;DOPP 1e9", -224, "Doppler limit"),
        ("GAIN 1e999", -224, "gain_db"),
        ("GAIN -3;CHAN:CHAN '{scenario_file: a.yaml}'", -224, "file"),
        ("DIR REV;GAIN -3", -224, "only one"),
        pytest.param("GAIN -3;" + "GAIN -3;" * 20_000, -363, "65536", id="long"),
    ],
)
def test_an_error_is_queued_and_its_line_changes_nothing(fader, line, number, words):
    fader.write(line)
    first, text = fader.query("SYST:ERR?").split(",", 1)
    assert (int(first), words in text) == (number, True), text
    assert fader.query("SYST:ERR?;DIR BOTH;GAIN?") == '0,"No error";0'


def test_the_error_queue_is_bounded(fader):
    for _ in range(40):
        fader.write("NOPE")
    numbers = [int(fader.query("SYST:ERR?").split(",")[0]) for _ in range(33)]
    assert numbers == [-113] * 31 + [-350, 0]


def test_a_web_page_cannot_drive_it_and_a_script_that_leaves_at_once_can(fader):
    for lines in b"POST / HTTP/1.1\r\nHost: a\r\n\r\nGAIN -9\n", b"SNR 7\r\n":
        with socket.create_connection(("127.0.0.1", fader.port)) as other:
            other.sendall(lines)
    wait_until(lambda: fader.query("SNR?") == "7")
    assert fader.query("GAIN?;SYST:ERR:COUN?") == "0;0"


def test_remote_drives_a_modem_in_lock_step_and_the_log_and_the_taps_agree(tmp_path):
    source, sink, control = free_addresses(3)
    line = source, sink, "--rate", RATE_HZ, "--profile", "EVA", "--doppler", 30, "--seed", 4
    files = "--log", tmp_path / "log.csv", "--tap", tmp_path / "run", "--control", control
    sent = 0.1 * band_limited_noise(300_000)
    with (
        LiveCommand("emulate", *line, *files, "--headroom", 6, "--timeout", 0) as command,
        chanlab.Remote(control, 60) as remote,
    ):
        remote.set(bypass=True, at_s=0)
        assert remote.set(bypass=False, rewind=True, at_s=0.1)["late_s"] == 0
        remote.set(snr_db=np.float32(10), gain_db=-20, at_s=0.2)
        with pytest.raises(chanlab.InputError, match="did you mean snr_db"):
            remote.set(snr=3)
        heard = exchange_as_srsran(source, sink, np.split(sent, 30))
        with pytest.warns(UserWarning, match="late"):
            assert remote.set(gain_db=0, at_s=0.25)["late_s"] == pytest.approx(0.05, abs=1e-3)
        assert remote.get()["signal_power"] == pytest.approx(power(sent), rel=0.05)

    assert np.array_equal(tapped(tmp_path / "run-input"), sent.astype(np.complex64))
    assert np.array_equal(tapped(tmp_path / "run-output")[: len(heard)], heard)
    lag = int(np.abs(np.correlate(heard[9000:12_000], sent[9000:11_000])).argmax())
    heard, gain = heard[lag:], 10 ** (-6 / 20)
    assert error_db(heard[FADE:100_000], gain * sent[FADE:100_000]) < -100
    eva = chanlab.Emulator(chanlab.Scenario(profile="EVA", max_doppler_hz=30), RATE_HZ, 4)
    faded = gain * eva.process(sent[100_000:])[eva.latency_samples :]
    assert error_db(heard[100_000 + FADE : 200_000], faded[FADE:100_000]) < -55
    noise = heard[210_000:290_000] - 0.1 * faded[110_000:190_000]
    assert db(power(noise) / power(sent)) == pytest.approx(-36, abs=0.25)

    log = pandas.read_csv(tmp_path / "log.csv")
    changes, levels = log[log.change.notna()], log[log.change.isna()].set_index("sample")
    assert log["sample"].is_monotonic_increasing
    assert list(changes["sample"][:3]) == [0, 100_000, 200_000]
    assert json.loads(changes.change.iloc[2]) == {"snr_db": 10, "gain_db": -20, "at_s": 0.2}
    rows = heard[:290_000].reshape(29, -1)
    assert np.allclose(levels.output_db[:29], db(power(rows, axis=1)), atol=2e-3)
    assert np.allclose(
        levels.input_db[:29], db(power(sent.reshape(30, -1), axis=1))[:29], atol=2e-3
    )
    assert levels.gain_db[150_000] == pytest.approx(
        db(np.sum(np.abs(gain * eva.true_gains([50_000])) ** 2)), abs=2e-3
    )
    assert command.codes == {"changes_unused"}


def test_a_network_takes_the_same_changes(tmp_path):
    source, sink, control = free_addresses(3)
    nodes = {"=a": {"sends": source}, "b": {"receives": sink}}
    link = {"from": "=a", "to": "b", "profile": "AWGN"}
    file = tmp_path / "net.yaml"
    file.write_text(yaml.safe_dump({"sample_rate_hz": RATE_HZ, "nodes": nodes, "links": [link]}))
    files = "--log", tmp_path / "log.csv", "--tap", tmp_path / "run.cf32", "--control", control
    with LiveCommand("network", file, *files), chanlab.Remote(control, 60) as remote:
        remote.set(sender="=a", receiver="b", gain_db=-20, at_s=0.03)
        remote.set(receiver="b", noise_db=-50, at_s=0.06)
        heard = exchange_as_srsran(source, sink, [np.ones(10_000)] * 10)
        assert remote.get(sender="=a", receiver="b")["snr_db"] == pytest.approx(30)
        assert set(remote.status()["nodes"]) == {"=a", "b"}
    tap = np.fromfile(tmp_path / "run-b-heard.cf32", np.complex64)
    assert np.flatnonzero(np.abs(tap[20_000:] - 1) > 1e-5)[0] + 20_000 == 30_000 + 48 + 1
    assert heard[20_000:90_000].tobytes() in tap.tobytes()
    assert db(np.var(heard[70_000:])) == pytest.approx(-50, abs=0.15)
    log = pandas.read_csv(tmp_path / "log.csv")
    levels = log[log.change.isna()]
    assert set(log.link) == {"'=a to b"}
    assert list(levels.gain_db[:5]) == [0, 0, 0, -20, -20]


@pytest.mark.paced
def test_a_change_keeps_its_sample_on_the_way_to_a_radio(tmp_path):
    (control,) = free_addresses(1)
    np.full(4_000_000, 0.5, np.complex64).tofile(tmp_path / "in.cf32")
    line = tmp_path / "in.cf32", simulated(), "--rate", RATE_HZ, "--frequency", 9e8, "--gain", 0
    options = "--profile", "AWGN", "--control", control, "--tap", tmp_path / "run", "--duration", 3
    process = start_command("emulate", *line, *options)
    with chanlab.Remote(control, 60) as remote:
        begins = round(remote.set(gain_db=-200, at_s=2.5)["at_s"] * RATE_HZ)
    finish(process)
    output = np.abs(tapped(tmp_path / "run-output"))[11:] / (0.5 * 10 ** (-12 / 20))
    expected = 1 - np.clip((np.arange(len(output)) - begins) / FADE, 0, 1)
    assert len(output) > begins + FADE
    assert np.abs(output - expected)[100:].max() < 1e-4


def test_a_file_gets_every_row_of_its_log_however_fast_it_runs(tmp_path, command):
    np.ones(600_000, np.complex64).tofile(tmp_path / "in.cf32")
    ends = tmp_path / "in.cf32", tmp_path / "out.cf32", "--rate", 8000
    command.json("emulate", *ends, "--profile", "EPA", "--doppler", 1, "--log", tmp_path / "a.csv")
    log, output = pandas.read_csv(tmp_path / "a.csv"), np.fromfile(ends[1], np.complex64)
    assert list(log["sample"]) == list(range(0, 600_000, 80))
    gains = 10 ** (log.carrier_gain_db / 20) * np.exp(1j * np.radians(log.carrier_phase_deg))
    assert error_db(gains.to_numpy()[1:], output[80::80]) < -55


def test_the_log_of_audio_counts_the_real_samples(tmp_path, command):
    tone = 0.5 * np.cos(2 * np.pi * 1013 * np.arange(16_000) / 8000)
    wavfile.write(tmp_path / "in.wav", 8000, tone.astype(np.float32))
    line = tmp_path / "in.wav", tmp_path / "out.wav", "--profile", "AWGN", "--headroom", -8
    command.json("emulate", *line, "--log", tmp_path / "a.csv")
    log, rows = pandas.read_csv(tmp_path / "a.csv"), wavfile.read(line[1])[1].reshape(-1, 80)
    assert np.allclose(log.input_db, db(power(tone.reshape(-1, 80), axis=1)), atol=2e-3)
    assert list(log.clipped_values) == list(np.sum(np.abs(rows) >= 1, axis=1))


@pytest.mark.parametrize(
    ("options", "advice"),
    [
        (("--log", "in.cf32"), "is the input"),
        (("--log", "out.cf32"), "written twice"),
        (("--log", "nowhere/log.csv"), "folder that exists"),
        (("--log", "-"), "name a file"),
        (("--control", "zmq:2999", "--control", "scpi:5025"), "once"),
        (("--tap", "run"), "sockets and radios"),
        (("--control", "scpi:many"), "scpi:5025"),
        (("--control", "zmq:2000,2002"), "one port"),
    ],
)
def test_a_bad_option_is_refused_before_anything_is_written(
    tmp_path, monkeypatch, command, options, advice
):
    monkeypatch.chdir(tmp_path)
    np.ones(1000, np.complex64).tofile("in.cf32")
    assert (
        command(
            "emulate",
            "in.cf32",
            "out.cf32",
            "--rate",
            1e6,
            "--profile",
            "EPA",
            "--doppler",
            5,
            *options,
        )
        == 2
    )
    assert advice in command.err
    assert [(file.name, file.stat().st_size) for file in tmp_path.iterdir()] == [("in.cf32", 8000)]


def test_a_tap_does_not_replace_the_recording_that_interferes(tmp_path, command):
    band_limited_noise(1000).astype(np.complex64).tofile(earlier := tmp_path / "run-input.cf32")
    line = *free_addresses(2), "--rate", RATE_HZ, "--profile", "AWGN", "--timeout", 0.1
    interferer = "--interferer", earlier, "--interferer-rate", RATE_HZ, "--sir", 10
    assert command("emulate", *line, *interferer, "--tap", tmp_path / "run.cf32") == 2
    assert "is the input" in command.err


def test_remote_gives_up_and_its_request_does_not_reach_a_later_run():
    (control,) = free_addresses(1)
    remote = chanlab.Remote(control, timeout_s=0.05)
    with pytest.raises(chanlab.RunError, match="did not answer"):
        remote.set(gain_db=20)
    with pytest.raises(chanlab.InputError, match="fewer paths"):
        remote.set(paths=[{"delay_s": 1 / 3}] * 3000)
    with zmq.Context() as context, context.socket(zmq.REP) as later:
        later.bind(control)
        assert not later.poll(300)
