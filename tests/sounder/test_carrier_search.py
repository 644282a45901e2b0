"""The default carrier search, where a recording gives its frequency."""

import json

import numpy as np
import pytest
from gnuradio import chanlab

from helpers import between_radios, through_paths, white_noise

RATE_HZ = 2e6


def recording(folder, samples, frequency_hz):
    samples.astype(np.complex64).tofile(folder / "a.sigmf-data")
    meta = {
        "global": {
            "core:datatype": "cf32_le",
            "core:sample_rate": RATE_HZ,
            "core:version": "1.0.0",
        },
        "captures": [{"core:sample_start": 0, "core:frequency": frequency_hz}],
        "annotations": [],
    }
    (folder / "a.sigmf-meta").write_text(json.dumps(meta))
    return folder / "a.sigmf-meta"


def received(probe, periods, cfo_hz, snr_db=20, silent=0):
    period, count = through_paths(probe.samples, [(0, 1), (7, 0.4)]), periods * len(probe)
    samples = between_radios(period, count, start=99, cfo=cfo_hz / RATE_HZ, ppm=-cfo_hz / 2.4e3)
    samples[: silent * len(probe)] = 0
    return samples + 10 ** (-snr_db / 20) * white_noise(count)


@pytest.mark.filterwarnings("ignore:the dynamic range")
@pytest.mark.parametrize(
    ("degree", "periods", "cfo_hz", "conditions", "options"),
    [
        (5, 400, 100e3, {}, {}),
        (9, 30, -110e3, {}, {}),
        (12, 14, 60e3, {}, {}),
        (9, 300, 100e3, {"silent": 200}, {}),
        (9, 400, -100e3, {"silent": 200, "snr_db": -5}, {}),
        (9, 100, 100e3, {"snr_db": -18}, {"averages": 20}),
    ],
)
def test_two_cheap_radios_at_2_4_ghz(tmp_path, degree, periods, cfo_hz, conditions, options):
    probe = chanlab.Probe.m_sequence(degree, samples_per_chip=2)
    file = recording(tmp_path, received(probe, periods, cfo_hz, **conditions), 2.4e9)
    summary = chanlab.sound(file, probe, **options).summary()
    assert summary["cfo_hz"] == pytest.approx(cfo_hz, abs=0.02 * RATE_HZ / len(probe))
    sent = periods - conditions.get("silent", 0)
    assert summary["snapshots"] * summary["averages"] >= 0.75 * sent


def test_the_search_follows_the_frequency_unless_it_is_given(tmp_path, command):
    samples = received(chanlab.Probe.m_sequence(9, samples_per_chip=2), 30, 100e3)
    line = "sound", recording(tmp_path, samples, 915e6), "--degree", 9, "--sps", 2
    assert command(*line) == 1 and "±45750 Hz" in command.err
    recording(tmp_path, samples, 5.8e9)
    assert command.json(*line)["cfo_hz"] == pytest.approx(100e3, abs=10)
    assert command(*line, "--max-cfo", 5e3) == 1 and "±5000 Hz" in command.err


def test_a_tone_is_found_as_far(tmp_path):
    probe = chanlab.Probe.cw(1000)
    samples = between_radios(probe.samples, 100_000, cfo=90e3 / RATE_HZ) + 0.1 * white_noise(
        100_000
    )
    summary = chanlab.sound(recording(tmp_path, samples, 2.4e9), probe).summary()
    assert summary["cfo_hz"] == pytest.approx(90e3, abs=10)
