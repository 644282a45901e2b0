"""A file, a live run, a flowgraph and a stored sounding tell the same of the same samples."""

import json
from pathlib import Path

import numpy as np
import pmt
import pytest
from gnuradio import blocks, chanlab, gr
from gnuradio.chanlab import _native
from gnuradio.chanlab.probing.setup import setup_of
from gnuradio.chanlab.probing.snapshots import RECORD
from gnuradio.chanlab.sounder.correlator_spec import correlator_spec

from helpers import (
    between_radios,
    finish,
    run_chain,
    start_command,
    through_paths,
    time_tag,
    white_noise,
)

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")

PROBE, RATE_HZ, CODE = chanlab.Probe.m_sequence(8, 0, 2), 1e6, ("--degree", 8, "--sps", 2)
LOST_AT, LOST = 150_000, 3066
PERIOD = through_paths(PROBE.samples, [(10, 1), (22.5, 0.5)])
CLEAN = between_radios(PERIOD, 400_000, cfo=1e-3, ppm=30) + 0.05 * white_noise(400_000)
CLIPPED = np.clip(CLEAN.view(float), -0.8, 0.8).view(complex)
SAMPLES = np.delete(CLIPPED, slice(LOST_AT, LOST_AT + LOST)).astype(np.complex64)


def through_flowgraph(sink):
    graph, tags = gr.top_block(), [time_tag(0, 0, RATE_HZ), time_tag(LOST_AT, LOST, RATE_HZ)]
    source = blocks.vector_source_c(SAMPLES, tags=tags)
    graph.connect(source, chanlab.sliding_correlator(PROBE, RATE_HZ), sink)
    graph.run()
    return sink


def by_the_recorder(_):
    folder = through_flowgraph(chanlab.recorder(PROBE, RATE_HZ, "recorded")).folder
    return json.loads((folder / "summary.json").read_text())


def by_the_stored_live_run(command):
    finish(start_command("sound", "in.sigmf-meta", *CODE, "--live", "--out", "live"))
    return command.json("analyze", "live")


WAYS = {
    "library": lambda _: chanlab.sound("in.sigmf-meta", PROBE).summary(),
    "live": lambda _: finish(start_command("sound", "in.sigmf-meta", *CODE, "--live", "--json"))[0],
    "stored": lambda command: command.json("analyze", "file"),
    "stored live": by_the_stored_live_run,
    "recorder": by_the_recorder,
    "statistics": lambda _: through_flowgraph(chanlab.statistics(PROBE, RATE_HZ, 10)).figures(),
}


@pytest.fixture
def from_file(command):
    SAMPLES.tofile("in.sigmf-data")
    captures = [
        {"core:sample_start": start, "core:global_index": index}
        for start, index in ((0, 0), (LOST_AT, LOST_AT + LOST))
    ]
    fields = {"core:datatype": "cf32_le", "core:sample_rate": RATE_HZ, "core:version": "1.0.0"}
    metadata = {"global": fields, "captures": captures, "annotations": []}
    Path("in.sigmf-meta").write_text(json.dumps(metadata))
    return command.json("sound", "in.sigmf-meta", *CODE, "--out", "file")


@pytest.mark.parametrize("way", WAYS)
def test_every_way_gives_the_files_figures_and_faults(way, from_file, command):
    summary = WAYS[way](command)
    assert (summary["lost_samples"], summary["gaps"]) == (LOST, 1)
    assert f"{LOST} samples lost" in summary["warnings"][-1]
    assert summary["warning_codes"][-2] == "input_clipping"
    assert summary["warnings"][:-1] == from_file["warnings"][:-1]
    for key in ("snapshots", "rms_delay_spread_s", "total_gain_db", "cfo_hz", "clock_offset_ppm"):
        assert summary[key] == pytest.approx(from_file[key], rel=1e-4), key


def test_the_profile_block_gives_the_files_profile(from_file):
    summary = through_flowgraph(chanlab.power_delay_profile(PROBE, RATE_HZ, 10_000)).summary()
    for key in ("snapshots", "rms_delay_spread_s", "total_gain_db"):
        assert summary[key] == pytest.approx(from_file[key], rel=1e-4), key
    assert len(summary["paths"]) == len(from_file["paths"])
    assert "input_clipping" in summary["warning_codes"] and str(LOST) in str(summary["warnings"])


def test_times_count_the_lost_samples(from_file):
    periods = np.diff(chanlab.Sounding.load("file").times_s) * RATE_HZ / (len(PROBE) * (1 + 30e-6))
    assert np.abs(periods - np.rint(periods)).max() < 0.005
    assert periods.max() > LOST / len(PROBE)


def test_the_native_record_is_pythons():
    sounder = _native.Sounder(correlator_spec(setup_of(PROBE, RATE_HZ)), 1)
    assert sounder.add(SAMPLES[None]) > 1
    responses, records, power_sum = sounder.take()
    assert np.allclose(power_sum, np.sum(np.abs(responses) ** 2, axis=0), rtol=1e-4)
    assert records.dtype == RECORD


def test_every_tag_is_a_plain_number():
    tags = run_chain(SAMPLES, chanlab.sliding_correlator(PROBE, RATE_HZ))[1]
    assert all(pmt.is_number(tag.value) and tag.offset % len(PROBE) == 0 for tag in tags)
    assert "clipped_share" in {str(tag.key) for tag in tags}


def clipping_warnings(samples, probe):
    told = chanlab.sound(samples, probe, RATE_HZ).summary()["warnings"]
    return [each for each in told if "clipping" in each]


@pytest.mark.parametrize("limit", [0.4, 0.6, 0.75])
@pytest.mark.parametrize("count", [2000, 100_000])
def test_the_clipped_share_is_the_counted_one(limit, count):
    values = np.clip(CLEAN[:count].view(float), -limit, limit)
    (warning,) = clipping_warnings(values.view(complex), PROBE)
    told, share = float(warning.split("(")[1].split("%")[0]) / 100, np.mean(abs(values) == limit)
    assert told == pytest.approx(share, abs=4 * np.sqrt(share / 2048))  # the shortest look


@pytest.mark.parametrize("steps", [None, 8, 100])
@pytest.mark.parametrize("noise", [0, 0.03])
@pytest.mark.parametrize(
    "probe",
    [
        *(chanlab.Probe.m_sequence(degree, 0, 2) for degree in (4, 7, 10)),
        chanlab.Probe.m_sequence(7),
        chanlab.Probe.zadoff_chu(353),
        chanlab.Probe.pulse_train(64, 4),
        chanlab.Probe.cw(),
    ],
    ids=repr,
)
def test_a_signal_within_range_is_not_called_clipped(probe, noise, steps):
    samples = np.resize(probe.samples, 50_000) + noise * white_noise(50_000)
    assert not clipping_warnings(np.round(samples * steps) / steps if steps else samples, probe)


def test_a_plain_file_is_read_as_any_other_input(tmp_path):
    """Native code reads that one, and so has its own repair of samples."""
    probe = chanlab.Probe.m_sequence(8, samples_per_chip=2)
    samples = np.tile(through_paths(probe.samples, [(3, 1), (9.5, 0.5)]), 1100).astype(np.complex64)
    samples[[0, 8191, 8192, 300_000, -1]] = np.nan, np.inf, 1j * 1e13, complex(0, np.nan), -1e12
    samples.tofile(tmp_path / "plain.cf32")
    samples.astype(np.complex128).tofile(tmp_path / "wide.cf64")
    soundings = []
    for name in ("plain.cf32", "wide.cf64"):
        with pytest.warns(UserWarning, match="5 NaN or infinite samples"):
            soundings.append(chanlab.sound(tmp_path / name, probe, 1e6))
    assert len(soundings[0].responses) > 1090
    assert np.array_equal(*(each.responses for each in soundings))
