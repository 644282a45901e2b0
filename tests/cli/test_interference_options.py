"""Interference through the commands: files, audio, SigMF, exports and networks."""

import json
import wave
from pathlib import Path

import numpy as np
import pytest
from gnuradio import chanlab

from helpers import db, error_db, power, white_noise
from validation.interference_laws import bpsk_beside_a_tone, voltage_deviation_db

COUNT, AUDIO_HZ = 96_000, 8000
TONE = {"kind": "tone", "sir_db": 10, "offset_hz": 1000}
FILES = "in.cf32", "out.cf32", "--rate", "96k"


@pytest.fixture
def sent(command):
    samples = (0.02 * white_noise(COUNT)).astype(np.complex64)
    samples.tofile("in.cf32")
    return samples


def added(command, sent, *options):
    command.json("emulate", *FILES, "--seed", 1, *options)
    return np.fromfile("out.cf32", np.complex64) - sent


def save(name, **keys):
    Path(name).write_text(json.dumps({"profile": "AWGN", **keys}))
    return name


def test_a_tone_in_bursts_is_set_against_the_measured_input(command, sent):
    options = "--tone", "-12k", "--sir", 6, "--on-off", "10ms", "15ms"
    tone, times = added(command, sent, "--profile", "AWGN", *options), np.arange(COUNT)
    exact = np.exp(-2j * np.pi * times / 8) * (times % 2400 < 960) * tone[0]
    assert error_db(tone, exact) < -100
    assert db(power(sent) / abs(tone[0]) ** 2) == pytest.approx(6, abs=0.001)


def test_a_band_lies_between_its_edges(command, sent):
    band = added(command, sent, "--profile", "AWGN", "--noise-band", "-30k", "-20k", "--sir", -3)
    spectrum, hz = abs(np.fft.fft(band)) ** 2, np.fft.fftfreq(COUNT, 1 / 96e3)
    assert spectrum[abs(hz + 25e3) < 5.2e3].sum() > 0.999 * spectrum.sum()
    assert db(power(sent) / power(band)) == pytest.approx(-3, abs=0.2)


def test_impulses_have_their_voltage_deviation(command, sent):
    options = "--impulses", "20us", "--vd", 5, "--sir", 0
    impulses = added(command, sent, "--profile", "AWGN", *options)
    assert voltage_deviation_db(impulses) == pytest.approx(5, abs=0.15)


def test_sigmf_metadata_repeats_a_run_with_a_recording(command, sent):
    np.rint(900 * white_noise(5000).astype(np.complex64).view("f4")).astype("<i2").tofile("raw")
    options = "--interferer", "raw", "--interferer-rate", "40k", "--interferer-format", "ci16"
    line = "emulate", "in.cf32", "out.sigmf-meta", "--rate", "96k", "--profile", "AWGN"
    command.json(*line, *options, "--sir", 8)
    stored = json.loads(Path("out.sigmf-meta").read_text())["global"]
    scenario = chanlab.Scenario.from_dict(stored["chanlab:scenario"])
    scenario.save("again.yaml")
    assert chanlab.Scenario.load("again.yaml") == scenario
    output = np.fromfile("out.sigmf-data", np.complex64)
    assert db(power(sent) / power(output - sent)) == pytest.approx(8, abs=0.05)
    command.json("emulate", *FILES, "--scenario", "again.yaml", "--seed", stored["chanlab:seed"])
    assert np.array_equal(np.fromfile("out.cf32", np.complex64), output)


def test_flags_add_to_a_scenario_and_sir_alone_replaces_its_ratio(command, sent):
    scenario = "--scenario", save("s.yaml", interference=[TONE])
    assert db(power(sent) / power(added(command, sent, *scenario, "--sir", 20))) == pytest.approx(
        20, abs=0.01
    )
    both = added(command, sent, *scenario, "--tone", 5000, "--sir", 10)
    assert power(both) / power(sent) == pytest.approx(0.2, rel=1e-3)


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ("--tone 1k", "give --sir"),
        ("--sir 3", "--sir needs an interferer"),
        ("--on-off 1 1", "--on-off needs an interferer"),
        ("--impulses 1ms --sir 3", "needs --vd"),
        ("--tone 1k --sir 3 --vd 8", "--vd is for --impulses"),
        ("--noise-band 2k 1k --sir 3", "its lower edge"),
        ("--tone 433.9M --sir 3", "between -48000 and 48000 Hz"),
        ("--interferer in.cf32 --sir 3", "give --interferer-rate"),
        ("--interferer out.cf32 --interferer-rate 96k --sir 3", "out.cf32"),
    ],
)
def test_a_mistake_is_named_and_nothing_is_written(command, sent, options, words):
    sent[:9].tofile("out.cf32")
    assert command("emulate", *FILES, "--profile", "AWGN", *options.split()) == 2
    assert words in command.err and Path("out.cf32").stat().st_size == 72


def write_audio(name, samples):
    with wave.open(name, "wb") as file:
        file.setparams((1, 2, AUDIO_HZ, 0, "NONE", ""))
        file.writeframes(np.rint(32767 * samples).astype("<i2"))


def read_audio(name):
    with wave.open(name) as file:
        return np.frombuffer(file.readframes(file.getnframes()), "<i2") / 32768


@pytest.mark.parametrize(
    ("keys", "tolerance_db"),
    [
        ({"kind": "tone", "offset_hz": 700}, 0.02),
        ({"kind": "noise"}, 0.1),
        ({"kind": "noise", "offset_hz": 1500, "bandwidth_hz": 2400}, 0.1),
        ({"kind": "impulses", "impulse_s": 2e-4, "impulsive_index": 0.1}, 0.3),
        ({"kind": "recording", "file": "other.wav"}, 0.02),
    ],
)
def test_audio_gets_the_ratio_in_its_real_samples_and_does_not_clip(command, keys, tolerance_db):
    audio = 0.9 * np.sin(2 * np.pi * 1234 * np.arange(20 * AUDIO_HZ) / AUDIO_HZ)
    write_audio("in.wav", audio)
    write_audio("other.wav", 0.1 * white_noise(AUDIO_HZ).real)
    scenario = save("s.yaml", interference=[keys | {"sir_db": -4}])
    result = command.json("emulate", "in.wav", "out.wav", "--scenario", scenario, "--seed", 1)
    output = read_audio("out.wav")
    # The headroom lets one value in two million clip, which is up to 0.1 of them here.
    assert result["clipped_values"] <= 2 and abs(output).max() > 0.4
    others = output * 10 ** (result["headroom_db"] / 20) - audio
    assert db(power(audio) / power(others)) == pytest.approx(-4, abs=tolerance_db)


@pytest.mark.parametrize(
    "options",
    [
        "--tone 0",
        "--tone -500",
        "--noise-band -100 900",
        "--interferer iq.cf32 --interferer-rate 8k",
    ],
)
def test_audio_has_no_negative_frequencies(command, options):
    write_audio("in.wav", np.sin(np.arange(9000)) / 2)
    white_noise(900).astype(np.complex64).tofile("iq.cf32")
    line = "emulate", "in.wav", "out.wav", "--profile", "AWGN", "--sir", 3
    assert command(*line, *options.split()) == 2
    assert "the sampled band" in command.err


def test_bpsk_beside_a_tone_has_the_error_rate_of_its_closed_form(command):
    modem = "--modulation", "bpsk", "--symbol-rate", "10k", "--ebn0", 6, "--bits", 50_000
    result = command.json("ber", *modem, "--profile", "AWGN", "--tone", 53, "--sir", 5)
    (point,), expected = result["points"], bpsk_beside_a_tone(6, 5)
    assert point["ber"] == pytest.approx(expected, rel=4 / (expected * point["bits"]) ** 0.5)
    assert "theory" not in point  # That of noise alone would mislead.


def test_an_export_says_that_it_leaves_interference_out(command):
    scenario = save("s.yaml", interference=[TONE | {"offset_hz": 1e9}])
    result = command.json("export", "o.npz", "--scenario", scenario, "--duration", 0.01)
    assert result["warnings"] == ["the file holds only the paths, without the interference"]


@pytest.mark.parametrize("keys", [TONE, {"kind": "recording", "sir_db": 0, "file": "absent.cf32"}])
def test_a_network_refuses_it_with_the_remedy(command, keys):
    link = {"from": "a", "to": "b", "scenario": save("s.yaml", interference=[keys])}
    network = {"sample_rate_hz": 1e6, "nodes": {"a": {}, "b": {}}, "links": [link]}
    Path("n.yaml").write_text(json.dumps(network))
    assert command("network", "n.yaml", "--check") == 2
    assert "add a node that sends the interferer" in command.err
