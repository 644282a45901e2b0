"""--frequency, --speed and --duration mean the same in every command."""

import json
from pathlib import Path

import numpy as np
import pytest
import sigmf
from gnuradio import chanlab
from gnuradio.chanlab.cli.commands import COMMANDS
from scipy.constants import c

from helpers import band_limited_noise, error_db, finish, simulated, start_command

DOPPLER_HZ = 25 * 1.8e9 / c  # of 90 km/h
MOVING = "--speed", "90km/h", "--frequency", "1.8GHz"


def emulated(command, *options, source="in.cf32"):
    band_limited_noise(20_000).astype(np.complex64).tofile("in.cf32")
    command.json("emulate", source, "out.cf32", "--rate", "1M", "--seed", 4, *options)
    return np.fromfile("out.cf32", np.complex64)


def test_a_speed_at_a_frequency_is_its_doppler_shift(command):
    expected = emulated(command, "--profile", "EVA", "--doppler", DOPPLER_HZ)
    assert error_db(emulated(command, "--profile", "EVA", *MOVING), expected) < -100
    Path("own.yaml").write_text("{profile: EVA, carrier_hz: 900e6, speed_m_s: 25}")
    for options in ("--frequency", "1.8G"), ("--speed", 50):
        assert error_db(emulated(command, "--scenario", "own.yaml", *options), expected) < -100


def test_a_speed_takes_the_frequency_of_a_recording(command):
    expected = emulated(command, "--profile", "EVA", "--doppler", DOPPLER_HZ)
    Path("in.sigmf-data").write_bytes(Path("in.cf32").read_bytes())
    captures = [{"core:sample_start": 0, "core:frequency": 1.8e9}]
    meta = {"global": {"core:datatype": "cf32_le"}, "captures": captures}
    Path("in.sigmf-meta").write_text(json.dumps(meta))
    found = emulated(command, "--profile", "EVA", "--speed", 25, source="in.sigmf-meta")
    assert error_db(found, expected) < -100


@pytest.mark.parametrize(("own", "carrier_hz"), [("", 915e6), (", carrier_hz: 2.6e9", 2.6e9)])
def test_a_radios_frequency_does_not_replace_the_scenarios_carrier(command, own, carrier_hz):
    Path("own.yaml").write_text(f"{{profile: EPA{own}}}")
    ends = simulated(), "out.sigmf-meta"
    line = "--scenario own.yaml --speed 3 --frequency 915M --rate 2M --duration 20ms --json"
    finish(start_command("emulate", *ends, *line.split()))
    stored = sigmf.fromfile("out.sigmf-meta").get_global_field("chanlab:scenario")
    assert (stored["carrier_hz"], stored["speed_m_s"]) == (carrier_hz, 3)


def test_export_and_bench_take_a_speed(command, monkeypatch):
    line = "--profile", "EPA", "--duration", "20ms", "--interval", "1ms", "--seed", 2
    command.json("export", "speed.npz", *line, *MOVING)
    command.json("export", "shift.npz", *line, "--doppler", DOPPLER_HZ)
    assert np.allclose(np.load("speed.npz")["a"], np.load("shift.npz")["a"], atol=1e-5)
    monkeypatch.setattr("gnuradio.chanlab.emulator.run.bench._SECONDS", 0.02)
    assert "150.1 Hz" in command.json("bench", *MOVING)["channel"]


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("bench --speed 3", "without --frequency"),
        ("plan --bandwidth 1M --max-delay 1us --speed 3", "without --frequency"),
        ("bench --speed 3 --frequency 1G --doppler 5", "not allowed with"),
        ("bench --speed 3 --frequency 1G --profile AWGN", "--speed"),
        ("probe x.cf32 --degree 5 --duration 1", "give --rate"),
        ("probe x.cf32 --degree 5 --frequency 1G", "is for a radio"),
    ],
)
def test_what_would_do_nothing_is_refused(command, line, message):
    assert command(*line.split()) == 2 and message in command.err


@pytest.mark.parametrize(("duration", "periods"), [("3.1ms", 100), ("3.11ms", 101), ("1ns", 1)])
def test_a_probe_lasts_its_duration_in_whole_periods(command, duration, periods):
    line = "probe", "x.cf32", "--degree", 5, "--rate", "1M", "--duration", duration
    assert command.json(*line)["samples"] == 31 * periods == Path("x.cf32").stat().st_size / 8


def test_a_duration_takes_the_start_of_a_file(command):
    command.json("probe", "tx.sigmf-meta", "--degree", 7, "--rate", "1M", "--periods", 100)
    assert command.json("sound", "tx", "--duration", "5.08ms")["snapshots"] == 40
    assert command.json("sound", "tx", "--duration", "1h", "--frequency", "2G")["snapshots"] == 100
    meta = json.loads(Path("tx.sigmf-meta").read_text())
    meta["annotations"] = [
        {"core:sample_start": start, "core:sample_count": 1500} for start in (0, 1000, 2000)
    ]
    Path("tx.sigmf-meta").write_text(json.dumps(meta))
    command.json("emulate", "tx", "rx.sigmf-meta", "--profile", "AWGN", "--duration", "2ms")
    stored = sigmf.fromfile("rx.sigmf-meta")
    assert [each["core:sample_count"] for each in stored.get_annotations()] == [1500, 1000]
    sent = np.tile(chanlab.Probe.m_sequence(7).samples, 100)
    assert np.allclose(stored.read_samples(), sent[:2000], atol=1e-6)


def test_released_spellings_work_but_are_in_no_help(command):
    plan = "plan", "--bandwidth", "1M", "--max-delay", "1us", "--speed", 25
    assert command.json(*plan, "--carrier", 1.8e9)["max_doppler_hz"] == pytest.approx(DOPPLER_HZ)
    for flag in "--format", "--out-format":
        command.json("probe", "x.bin", "--degree", 5, flag, "ci8")
        assert Path("x.bin").stat().st_size == 2 * 31
    assert command("probe", "--help") == 0 and "--format" not in command.out
    for name in COMMANDS:
        assert command(name, "--help") == 0 and "--carrier" not in command.out
