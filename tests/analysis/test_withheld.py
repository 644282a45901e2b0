"""Every null has its reason: in JSON, in text and in the report."""

import csv
from pathlib import Path

import numpy as np
import pytest
from gnuradio import chanlab

from helpers import white_noise
from validation.air import Air

SHORT = chanlab.Probe.m_sequence(7, 0, 2)


def count_explained_nulls(result):
    """Asserts that each object has a reason for each of its nulls, and for nothing else."""
    if isinstance(result, list):
        return sum(map(count_explained_nulls, result))
    if not isinstance(result, dict):
        return 0
    reasons = result.get("withheld", {})
    assert reasons.keys() == {key for key, value in result.items() if value is None}
    assert all(len(reason.split()) > 3 for reason in reasons.values())
    return len(reasons) + count_explained_nulls(list(result.values()))


@pytest.mark.parametrize(("periods", "doppler_hz"), [(5, 100), (24, 100), (600, 10), (600, 0)])
def test_a_short_or_slow_sounding_has_every_key_and_every_reason(periods, doppler_hz):
    air = Air(periods, periods, SHORT)
    fading = air.rayleigh(doppler_hz) if doppler_hz else 1
    result = air.sound(air.through() * fading + air.noise(30)).statistics()
    assert count_explained_nulls(result) >= 3
    assert result.keys() >= {"doppler_spread_hz", "k_factor_db", "stationary_time_s"}


def test_steps_without_the_probe_or_off_the_track_say_so(command):
    air = Air(1, 900, SHORT)
    is_on = np.abs(air.times_s - 0.045) > 0.02
    air.sound(air.through() * is_on + air.noise(30)).save("walk")
    Path("track.csv").write_text("time_s,distance_m\n0,10\n0.02,20\n")
    options = "--every", 0.01, "--positions", "track.csv", "--csv", "steps.csv"
    result = command.json("analyze", "walk", *options)
    assert count_explained_nulls(result) > 20 and result["path_loss"] is None
    silent = result["timeline"][4]["withheld"]
    assert "not heard" in silent["total_gain_db"] and "track" in silent["distance_m"]
    rows = list(csv.DictReader(Path("steps.csv").read_text().splitlines()))
    assert "total_gain_db: the probe was not heard" in rows[4]["withheld"]
    assert command("analyze", "walk", *options) == 0 and "probe was not heard" in command.out


def test_a_file_without_times_names_the_option_everywhere(command):
    np.save("h.npy", white_noise((50, 1)) * np.eye(64)[9] + 1e-3 * white_noise((50, 64)))
    line = "analyze", "h.npy", "--tap-spacing", 1e-8, "--delay-axis", 1
    result = command.json(*line, "--report", "r.html")
    assert count_explained_nulls(result) and command(*line) == 0
    for text in (result["withheld"]["doppler_spread_hz"], command.out, Path("r.html").read_text()):
        assert "--interval" in text
