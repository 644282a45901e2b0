"""A recording as an interferer, against the formula of the signal that was recorded."""

import json
import wave
from pathlib import Path

import numpy as np
import pytest
from gnuradio import chanlab
from gnuradio.chanlab.base import memory
from gnuradio.chanlab.scenario.schema import files_played

from helpers import error_db, power, white_noise

LASTS_S = 0.04
CYCLES = np.array([-139, -60, 3, 77, 141])  # in that time, so up to 3525 Hz
WEIGHTS = np.array([1, 0.5j, -0.8, 0.3, 0.6 - 0.2j])
pytestmark = pytest.mark.usefixtures("command")  # for its folder


def chord(times_s, cycles=CYCLES):
    values = np.exp(2j * np.pi * np.outer(times_s, cycles) / LASTS_S) @ WEIGHTS
    return values / np.linalg.norm(WEIGHTS)


def record_chord(rate_hz, cycles=CYCLES):
    samples = 300 * chord(np.arange(round(LASTS_S * rate_hz)) / rate_hz, cycles)
    samples.astype(np.complex64).tofile("other.cf32")
    return {"file": "other.cf32", "sample_rate_hz": rate_hz}


def heard(keys, rate_hz, count):
    interferer = {"kind": "recording", "sir_db": 0, **keys}
    emulator = chanlab.Emulator(
        chanlab.Scenario(profile="AWGN", interference=[interferer]), rate_hz
    )
    return emulator.process(np.zeros(count + emulator.latency_samples))[emulator.latency_samples :]


def turned_error_db(output, expected):
    """The seed gives each output a phase."""
    return error_db(output, expected * np.exp(1j * np.angle(np.vdot(expected, output))))


@pytest.mark.parametrize(
    ("own_hz", "rate_hz", "offset_hz"),
    [
        (8e3, 8e3, 0),
        (8e3, 8e3, 333),
        (8e3, 8000.4, 0),
        (7125, 44.1e3, -17e3),
        (8e3, 1e6 / 3, 1e5),
        (250e3, 7777, 0),
        (48e3, 11_025, 1500),
    ],
)
def test_it_loops_at_its_true_speed_at_any_rate(own_hz, rate_hz, offset_hz):
    times_s = np.arange(round(7.3 * LASTS_S * rate_hz)) / rate_hz
    output = heard(record_chord(own_hz) | {"offset_hz": offset_hz}, rate_hz, len(times_s))
    assert turned_error_db(output, chord(times_s) * np.exp(2j * np.pi * offset_hz * times_s)) < -65


def test_at_its_own_rate_every_sample_is_kept():
    recorded = white_noise(1000)
    np.save("other.npy", recorded)
    output = heard({"file": "other.npy", "sample_rate_hz": 1e6, "sir_db": 20}, 1e6, 2500)
    assert turned_error_db(output, np.resize(recorded, 2500) / power(recorded) ** 0.5 / 10) < -120


@pytest.mark.parametrize("rate_hz", [10e3, 9e3, 96e3])
def test_without_a_loop_it_plays_once_from_its_start(rate_hz):
    def pulse(times_s):
        return np.exp(-(((times_s - 0.02) / 0.003) ** 2) + 2j * np.pi * 2100 * times_s)

    recorded = pulse(np.arange(400) / 10e3)
    np.save("other.npy", np.append(recorded, np.ones(100)))
    keys = {"file": "other.npy", "sample_rate_hz": 10e3, "duration_s": 0.04}
    times_s = np.arange(round(0.3 * rate_hz)) / rate_hz
    output = heard(keys | {"loop": False, "start_s": 0.1}, rate_hz, len(times_s))
    assert turned_error_db(output, pulse(times_s - 0.1) / power(recorded) ** 0.5) < -55
    assert not output[(times_s < 0.1) | (times_s > 0.145)].any()


def test_a_mono_wav_is_its_analytic_signal_at_the_rate_that_it_states():
    cycles = abs(CYCLES)
    with wave.open("other.wav", "wb") as file:
        file.setparams((1, 2, 8000, 0, "NONE", ""))
        file.writeframes(np.rint(9e3 * chord(np.arange(320) / 8e3, cycles).real).astype("<i2"))
    output = heard({"file": "other.wav"}, 48e3, 9000)
    assert turned_error_db(output, chord(np.arange(9000) / 48e3, cycles)) < -65


def test_a_little_outside_the_band_is_cut_off_and_not_folded_in():
    times_s = np.arange(4000) / 100e3
    np.save("other.npy", chord(times_s) + 0.09 * np.exp(2j * np.pi * 30e3 * times_s))
    output = heard({"file": "other.npy", "sample_rate_hz": 100e3}, 9e3, 2000)
    assert turned_error_db(output, chord(np.arange(2000) / 9e3)) < -65


@pytest.mark.parametrize(("rate_hz", "offset_hz"), [(6e3, 0), (8e3, 600), (8e3, -600)])
def test_more_outside_the_band_is_refused(rate_hz, offset_hz):
    with pytest.raises(chanlab.InputError, match="of the recording's power lies outside"):
        heard(record_chord(8e3) | {"offset_hz": offset_hz}, rate_hz, 1)


@pytest.mark.parametrize(
    ("samples", "keys", "words"),
    [
        (np.ones(9, complex), {"sample_rate_hz": None}, "give sample_rate_hz in Hz"),
        (np.zeros(9, complex), {}, "all zeros"),
        (np.ones((2, 90), complex), {}, "has 2 channels"),
        (np.ones(9, complex), {"sample_rate_hz": 1e9}, "give a longer one"),
        (np.ones(9, complex), {"file": "absent.cf32"}, "no such file"),
    ],
)
def test_a_recording_that_cannot_be_played_is_refused(samples, keys, words):
    np.save("other.npy", samples)
    with pytest.raises(chanlab.InputError, match=rf"^interference\[0\]: .*{words}"):
        heard({"file": "other.npy", "sample_rate_hz": 8e3} | keys, 8e3, 1)


def test_one_too_large_for_the_memory_is_refused_before_it_is_read(monkeypatch):
    with Path("other.cf32").open("wb") as file:
        file.truncate(8 * 10**8)
    monkeypatch.setattr(memory, "free_bytes", lambda: 1e9)
    with pytest.raises(chanlab.InputError, match="give the interferer a duration_s"):
        heard({"file": "other.cf32", "sample_rate_hz": 1e6}, 1e6, 1)


def test_its_readers_warnings_are_passed_on():
    np.array([1, np.nan, 1j], np.complex64).tofile("other.cf32")
    with pytest.warns(UserWarning, match=r"^interference\[0\]: 1 NaN"):
        assert np.isfinite(heard({"file": "other.cf32", "sample_rate_hz": 8e3}, 8e3, 9)).all()


def test_a_file_that_has_changed_is_read_again():
    times_s = np.arange(500) / 8e3
    for cycles in CYCLES, -CYCLES:
        output = heard(record_chord(8e3, cycles), 8e3, 500)
        assert turned_error_db(output, chord(times_s, cycles)) < -100
        Path("other.cf32").rename(f"kept{cycles[0]}")


def test_its_name_counts_from_the_scenario_and_both_sigmf_files_are_guarded(command):
    Path("lab").mkdir()
    command.json("probe", "lab/other.sigmf-meta", "--degree", 5, "--periods", 9, "--rate", 1e5)
    interferer = {"kind": "recording", "sir_db": 3, "file": "other.sigmf-meta"}
    Path("lab/s.yaml").write_text(json.dumps({"profile": "AWGN", "interference": [interferer]}))
    played = files_played(chanlab.Scenario.load("lab/s.yaml"))
    assert played == [Path(f"lab/other.sigmf-{part}").absolute() for part in ("meta", "data")]
    before = played[1].read_bytes()
    np.ones(900, np.complex64).tofile("in.cf32")
    options = "--scenario", "lab/s.yaml", "--rate", 1e6
    assert command("emulate", "in.cf32", "lab/other.sigmf-data", *options) == 2
    assert played[1].read_bytes() == before
    assert command.json("emulate", "in.cf32", "out.cf32", *options)["samples"] == 900
