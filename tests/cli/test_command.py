import itertools
import json
import subprocess
from pathlib import Path

import numpy as np
import pytest
import sigmf
from gnuradio import chanlab

from helpers import BIN, band_limited_noise, db, error_db, power, run_python

PROBE = ("--degree", 8, "--sps", 2)
WIRE = "paths: [{spectrum: static}]"


def test_demo_prints_truth_beside_measurement(tmp_path):
    done = subprocess.run([BIN / "chanlab", "demo"], cwd=tmp_path, capture_output=True, text=True)
    assert (done.returncode, done.stderr) == (0, "")
    assert "357 ns" in done.stdout
    summary = json.loads((tmp_path / "chanlab-demo/summary.json").read_text())
    assert summary["rms_delay_spread_s"] == pytest.approx(357e-9, rel=0.1)
    assert len(summary["paths"]) == 9
    assert (tmp_path / "chanlab-demo/profile.png").read_bytes().startswith(b"\x89PNG")


def test_probe_emulate_sound_on_sigmf(command):
    Path("two.yaml").write_text(
        "paths: [{spectrum: static}, {spectrum: static, delay_s: 7.5e-6, power_db: -8}]"
    )
    assert command("probe", "tx.sigmf-meta", *PROBE, "--periods", 50, "--rate", 2e6) == 0
    assert command("emulate", "tx", "rx.sigmf-data", "--scenario", "two.yaml", "--snr", 30) == 0
    result = command.json("sound", "rx.sigmf-meta", *PROBE, "--out", "a/b")
    assert result["snapshots"] == 50
    echo = result["paths"][1]
    assert (echo["delay_s"], echo["power_db"]) == pytest.approx((7.5e-6, -8), rel=0.01)
    assert json.loads(Path("a/b/summary.json").read_text()) == result
    assert Path("a/b/profile.png").stat().st_size > 5000

    for name in ("tx", "rx", "a/b/probe", "a/b/responses"):
        stored = sigmf.fromfile(f"{name}.sigmf-meta")
        stored.validate()
    responses = stored.read_samples().reshape(50, stored.get_global_field("chanlab:taps"))
    lead = stored.get_global_field("chanlab:lead_taps")
    assert db(power(responses[:, lead + 15]) / power(responses[:, lead])) == pytest.approx(
        -8, abs=0.1
    )


@pytest.mark.parametrize("count", [1, 5, 300_000])
def test_emulated_file_is_aligned_and_as_long(command, count):
    signal = band_limited_noise(count).astype(np.complex64)
    signal.tofile("in.cf32")
    Path("wire.yaml").write_text(WIRE)
    assert command("emulate", "in.cf32", "out.cf32", "--scenario", "wire.yaml", "--rate", 1e6) == 0
    assert np.array_equal(np.fromfile("out.cf32", np.complex64), signal)


def test_snr_is_against_the_files_own_power(command):
    signal = 0.01 * band_limited_noise(200_000).astype(np.complex64)
    signal.tofile("in.cf32")
    Path("wire.yaml").write_text(WIRE)
    command.json(
        "emulate", "in.cf32", "out.cf32", "--scenario", "wire.yaml", "--rate", 1e6, "--snr", -3
    )
    assert error_db(np.fromfile("out.cf32", np.complex64), signal) == pytest.approx(3, abs=0.05)


def test_the_printed_seed_repeats_the_channel(command):
    signal = band_limited_noise(5000).astype(np.complex64)
    signal.tofile("in.cf32")
    options = "--profile", "etu", "--doppler", 300, "--rate", 1e7
    seed = command.json("emulate", "in.cf32", "out.cf32", *options)["seed"]
    emulator = chanlab.Emulator(chanlab.Scenario.from_profile("ETU", max_doppler_hz=300), 1e7, seed)
    expected = emulator.process(signal)[emulator.latency_samples :]
    assert error_db(np.fromfile("out.cf32", np.complex64)[: len(expected)], expected) < -100


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("emulate in.cf32 old.cf32 --rate 1e6 --profile XYZ", "XYZ"),
        ("emulate in.cf32 old.cf32 --profile EVA", "--rate"),
        ("emulate in.cf32 old.cf32 --rate nan --profile EVA", "nan"),
        ("emulate in.cf32 old.cf32 --rate 30.72 --profile EVA", "30.72e6"),
        ("emulate in.cf32 old.cf32 --rate 1e6 --profile EVA --doppler 1e5", "100000 Hz"),
        ("emulate in.cf32 old.cf32 --rate 1e6 --profile EVA --snr nan", "nan"),
        ("emulate in.cf32 old.cf32 --rate 1e6 --scenario none.yaml", "none.yaml"),
        ("emulate in.cf32 ./in.cf32 --rate 1e6 --profile EVA", "is the input"),
        ("emulate in.cf32 link.cf32 --rate 1e6 --profile EVA", "is the input"),
        ("emulate in.cf32 no/where.cf32 --rate 1e6 --profile EVA", "no/where.cf32"),
        ("emulate none.cf32 old.cf32 --rate 1e6 --profile EVA", "none.cf32"),
        ("emulate empty.cf32 old.cf32 --rate 1e6 --profile EVA", "no samples"),
        ("sound in.cf32 --degree 5", "--rate"),
        ("sound in.cf32 --rate 1e6 --degree 5 --format wide", "wide"),
        ("sound in.cf32 --rate 1e6 --degree 5 --out old.cf32", "old.cf32"),
        ("sound in.cf32 --rate 1e6 --probe in.cf32 --sps 2", "--sps"),
        ("probe old.cf32 --degree 25", "25"),
        ("probe old.cf32 --degree 5 --sps 0", "--sps is 0"),
        ("probe old.cf32 --degree 5 --periods 0", "--periods"),
        ("probe in.cf32 --probe in.cf32", "is the input"),
    ],
)
def test_bad_input_is_named_and_changes_nothing(command, tmp_path, line, message):
    np.tile(chanlab.Probe.m_sequence(5).samples, 20).tofile("in.cf32")
    Path("old.cf32").write_bytes(b"precious")
    Path("empty.cf32").touch()
    Path("link.cf32").symlink_to("in.cf32")
    before = {path: path.read_bytes() for path in tmp_path.iterdir()}
    assert command(*line.split()) == 2
    assert message in command.err
    assert {path: path.read_bytes() for path in tmp_path.iterdir()} == before


def test_memory_does_not_grow_with_the_file(tmp_path):
    code = """
import resource
from gnuradio.chanlab.cli import main
for periods in (1000, 10_000):
    main(f"probe tx.cf32 --degree 10 --periods {periods}".split())
    main("emulate tx.cf32 rx.cf32 --rate 1e7 --profile EPA --doppler 5 --snr 30 --seed 1".split())
    assert main("sound rx.cf32 --rate 1e7 --degree 10 --out result".split()) == 0
    print("peak", resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * 1024)
"""
    lines = run_python(code, cwd=tmp_path).splitlines()
    short, long = (int(line.split()[1]) for line in lines if line.startswith("peak"))
    assert long - short < 0.4 * (tmp_path / "rx.cf32").stat().st_size


def test_bench_stays_within_the_engines_limits(command, monkeypatch):
    """A delay of one second allows 1 MS/s."""
    monkeypatch.setattr("gnuradio.chanlab.emulator.run.bench._SECONDS", 0.02)
    Path("far.yaml").write_text("paths: [{}, {delay_s: 1}]")
    result = command.json("bench", "--scenario", "far.yaml", "--rate", 1e3)
    assert 1e3 <= result["max_sample_rate_hz"] <= 1e6 and result["times_real_time"] > 1
    assert command("bench", "--rate", 30.72) == 2 and "30.72e6" in command.err


@pytest.mark.parametrize(
    ("rate_hz", "margin", "said"),
    [(2e7, 1.5, "keeps up at 20 MS/s with a margin of 150%"), (1e8, -0.5, "at 50% of real time")],
)
def test_bench_says_whether_it_keeps_up(command, monkeypatch, rate_hz, margin, said):
    def on_a_steady_pc(scenario, rate_hz, seed, threads):
        return 25e6 * threads

    monkeypatch.setattr("gnuradio.chanlab.emulator.run.bench.samples_per_second", on_a_steady_pc)
    result = command.json("bench", "--rate", rate_hz, "--threads", 2)
    assert result["real_time_margin"] == margin and result["keeps_up"] is (margin > 0)
    assert result["threads"] == 2 and 45e6 < result["max_sample_rate_hz"] <= 50e6
    assert command("bench", "--rate", rate_hz, "--threads", 2) == 0 and said in command.out
    assert "Timed: EVA, 1×1, with a Doppler of 70 Hz and no noise" in command.out
    assert "no maximum Doppler" in command.json("bench", "--profile", "ETU")["channel"]


def test_emulate_writes_the_same_file_on_any_number_of_threads(command):
    np.exp(1j * np.arange(400_000.0) ** 2).astype(np.complex64).tofile("in.cf32")
    channel = "--rate", 1e7, "--profile", "EVA", "--doppler", 300, "--snr", 20, "--seed", 1
    for name, threads in (("one", ["--threads", 1]), ("five", ["--threads", 5]), ("all", [])):
        assert command.json("emulate", "in.cf32", f"{name}.cf32", *channel, *threads)["samples"]
    alone = Path("one.cf32").read_bytes()
    assert len(alone) == 8 * 400_000
    assert Path("five.cf32").read_bytes() == alone == Path("all.cf32").read_bytes()


@pytest.mark.parametrize("failing_write", [1, 5])
def test_a_write_that_fails_in_its_thread_leaves_no_file(command, monkeypatch, failing_write):
    """The fifth is the last."""
    writes = itertools.count(1)

    def write(self, samples):
        if next(writes) == failing_write:
            raise OSError("No space left on device")

    monkeypatch.setattr("gnuradio.chanlab.recordings.iq_output.SampleWriter.write", write)
    np.ones(400_000, np.complex64).tofile("in.cf32")
    line = "emulate", "in.cf32", "out.cf32", "--rate", 1e7, "--profile", "AWGN", "--threads", 2
    assert command(*line) == 1 and "No space left" in command.err
    assert not Path("out.cf32").exists()
