"""--max-delay. The signals are made in NumPy."""

import json
from pathlib import Path

import numpy as np
import pytest
from gnuradio import chanlab

from helpers import error_db, finish, start_command
from validation.air import Air

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")
CODE = ("--degree", 9, "--sps", 2)
FIGURES = ("dynamic_range_db", "threshold_db", "total_gain_db", "rms_delay_spread_s")


def received(kind, air):
    if kind == "room":
        return air.paths(*air.room(2))
    if kind == "fading":
        return air.through() * air.rayleigh(100) + 0.3 * air.through(delay=9.3) * air.rayleigh(100)
    return air.paths([0, 18, 22], [0.1, 1, 0.3])  # the strongest is not the first


@pytest.mark.parametrize("kind", ["room", "fading", "early path"])
def test_a_window_gives_the_whole_soundings_figures(command, sound, kind):
    air = Air(1, 600)
    samples = received(kind, air) + air.noise(25)
    whole = sound(samples, *CODE, rate_hz=air.rate_hz)
    first = sound(samples, *CODE, "--max-delay", 20e-6, "--out", "site", rate_hz=air.rate_hz)
    again = command.json("analyze", "site", "--report", "report.html")
    for key in FIGURES:
        if key == "threshold_db" and kind == "fading":
            # The floor that motion adds cannot be taken out of taps that were not stored.
            assert whole["dynamic_range_db"] - 13 < first[key] <= whole[key]
        else:  # The floor's roughness is read from all responses, and not from the kept ones.
            share = 0.06 if key == "threshold_db" else 0.01
            assert first[key] == pytest.approx(whole[key], rel=share)
        assert again[key] == pytest.approx(first[key], rel=1e-3), key
    assert not again["warnings"] and len(again["paths"]) == len(whole["paths"])
    stored = sum(file.stat().st_size for file in Path("site").glob("*.sigmf-data"))
    assert stored < 0.16 * Path("capture.cf32").stat().st_size


def test_the_library_gives_and_saves_the_window(tmp_path):
    air = Air(2, 300)
    samples = air.paths([0, 4], [1, 0.5]) + air.noise(40)
    whole = air.sound(samples)
    air.sound(samples, max_delay_s=5e-6).save(tmp_path / "first")
    chanlab.Sounding.load(tmp_path / "first").save(tmp_path / "second")
    window = chanlab.Sounding.load(tmp_path / "second")
    inside = np.abs(whole.delays_s[:, None] - window.delays_s).argmin(axis=0)
    assert np.array_equal(window.responses, whole.responses[:, inside]) and len(inside) < 80
    assert window.summary()["noise_floor_db"] == pytest.approx(
        whole.summary()["noise_floor_db"], abs=0.01
    )
    assert error_db(window.frequency_response()[1], whole.frequency_response()[1]) < -35
    replay = chanlab.Scenario(replay={"sounding": str(tmp_path / "second")})
    again = air.summary(
        chanlab.Emulator(replay, air.rate_hz).process(np.tile(air.probe.samples, 50))
    )
    assert again["rms_delay_spread_s"] == pytest.approx(1.6 * air.chip_s, rel=0.02)


def test_a_path_outside_is_told_also_from_a_live_run(command):
    air = Air(3, 300)
    (air.paths([0, 100], [1, 0.1]) + air.noise(30)).astype(np.complex64).tofile("rx.cf32")
    line = "sound", "rx.cf32", "--rate", air.rate_hz, *CODE, "--max-delay", 10e-6, "--live"
    live = finish(start_command(*line, "--out", "site", "--json"))[0]
    for result in (live, command.json("analyze", "site")):
        assert (
            len(result["paths"]) == 1
            and "-20 dB outside the window, at 80 µs" in result["warnings"][0]
        )


@pytest.mark.parametrize("second_gain", [0.3, 3])
def test_two_transmitters_on_one_probe(command, sound, second_gain):
    air = Air(4, 40)
    samples = air.paths([0, 5, 0.4 * 511], [1, 0.5, second_gain]) + air.noise(30)
    options = *CODE, "--transmitters", 2
    whole = sound(samples, *options)["links"]
    sound(samples, *options, "--max-delay", 20e-6, "--out", "site")
    for link, expected in zip(command.json("analyze", "site")["links"], whole, strict=True):
        assert link["total_gain_db"] == pytest.approx(expected["total_gain_db"], abs=0.05)
        assert len(link["paths"]) == len(expected["paths"])


def test_only_a_window_takes_the_new_version_and_its_profiles_are_needed(command, sound):
    samples = Air(5, 20).through()
    for options, version in (((), 1), (("--max-delay", 1e-5), 2)):
        sound(samples, *CODE, *options, "--out", "site")
        fields = json.loads(Path("site/responses.sigmf-meta").read_text())["global"]
        assert fields["chanlab:version"] == version
    Path("site/profiles.sigmf-data").write_bytes(b"")
    assert command("analyze", "site") == 2 and "profiles.sigmf-data is damaged" in command.err
    assert command("sound", "capture.cf32", "--rate", 1e6, *CODE, "--max-delay", 20) == 2
    assert "give seconds" in command.err
