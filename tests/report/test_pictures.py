"""What the report draws and says, against channels that are made here."""

import io
import re
from pathlib import Path

import numpy as np
import pandas
import pytest
from gnuradio import chanlab
from gnuradio.chanlab.analysis.instruments.imported_file import ImportOptions
from gnuradio.chanlab.base.notices import PYTHON
from gnuradio.chanlab.report import html
from gnuradio.chanlab.report.analysis_page import analysis_page
from gnuradio.chanlab.report.figures import file_of
from gnuradio.chanlab.sounder.analyze import analyze
from scipy.signal import find_peaks

from helpers import db, sweep, through_paths, white_noise

RATE_HZ, CODE = 1e6, "--degree 7 --sps 2"
PROBE = chanlab.Probe.m_sequence(7, samples_per_chip=2)
PERIOD_S = len(PROBE) / RATE_HZ
DELAY, POWER = "Delay after the first arrival (µs)", "Relative power (dB)"


@pytest.fixture(autouse=True)
def without_pixels(monkeypatch):
    """Drawing takes most of a report's time, and these tests read its numbers."""
    monkeypatch.setattr(html, "file_of", lambda figure, kind: b"")


def repeated(paths, periods, probe=PROBE):
    return np.tile(through_paths(probe.samples, paths), periods)


def page_of(path, **options):
    return analysis_page(analyze(Path(path), ImportOptions(**options), None, 20, -10), None, PYTHON)


def sounded(command, samples, options=CODE, noise=1e-3):
    (samples + noise * white_noise(samples.shape)).astype(np.complex64).tofile("rx.cf32")
    assert command("sound", "rx.cf32", "--rate", RATE_HZ, "--out", "run", *options.split()) == 0
    return page_of("run")


def data(page, name, series=None):
    table = pandas.read_csv(io.BytesIO(file_of(page.plots[name], "csv")))
    return table[table["Series"] == series] if series else table


def main_figures(page):
    table = re.search("Main figures.*?</table>", page.text(), re.DOTALL)[0]
    rows = [re.findall("<td>(.*?)</td>", row) for row in table.split("<tr>")[2:]]
    return {name: cells for name, *cells in rows}


@pytest.mark.parametrize(
    ("options", "probe"),
    sweep(
        [
            (CODE, PROBE),
            ("--degree 9 --max-delay 5e-6", chanlab.Probe.m_sequence(9)),
            ("--degree 9", chanlab.Probe.m_sequence(9)),
            ("--degree 7 --sps 8", chanlab.Probe.m_sequence(7, samples_per_chip=8)),
            ("--code zadoff-chu --length 251", chanlab.Probe.zadoff_chu(251)),
        ],
        quick=2,
    ),
)
def test_one_path_is_one_peak_in_every_picture(command, options, probe):
    page = sounded(command, repeated([(10.5, 0.5)], 60, probe), options, noise=1e-4)
    profile = data(page, "power-delay-profile", "tapered profile, less the noise")
    assert profile[POWER].max() == pytest.approx(0, abs=0.3)
    assert data(page, "power-delay-profile", "paths")[[DELAY, POWER]].values.tolist() == [[0, 0]]
    for table in (profile, data(page, "waterfall"), data(page, "scattering-function")):
        levels_db = table.groupby(DELAY)[POWER].max()
        (peak,), _ = find_peaks(np.pad(levels_db, 1, constant_values=-300), -50)
        assert abs(levels_db.index[peak - 1]) <= 0.51


def test_the_waterfall_and_the_level_show_the_whole_run_and_its_holes(command):
    """An echo comes only in the last part, after a silence and a loss of samples."""
    early, late = repeated([(10, 1)], 1500), repeated([(10, 1), (30, 0.5)], 800)
    silence = np.zeros(300 * len(PROBE))
    page = sounded(command, np.concatenate([early, silence, early[: 200 * len(PROBE) + 99], late]))
    table = data(page, "waterfall", "map")
    echo = table[abs(table[DELAY] - 20) < 0.5].set_index("Time (ms)")[POWER]
    periods = echo.index / 1e3 / PERIOD_S
    assert periods[-1] == pytest.approx(2800, abs=10) and len(echo) <= 512
    assert periods[echo.isna()][[0, -1]].tolist() == pytest.approx([1500, 1800], abs=16)
    assert echo[periods < 1990].max() < -45
    assert echo[periods > 2020].values == pytest.approx(-6, abs=0.2)
    gaps = data(page, "waterfall", "gap")["Time (ms)"] / 1e3 / PERIOD_S
    assert gaps.max() == pytest.approx(2000, abs=16)
    title = page.plots["waterfall"].axes[0].get_title()
    assert "whole run, in means of 8 snapshots" in title and "Grey is time without" in title
    level_db = data(page, "level-against-time", "mean")["Gain (dB)"].values
    assert level_db[[1, -2]] == pytest.approx([0, db(1.25)], abs=0.1)


def test_doppler_and_both_correlations_follow_two_rays(command):
    moving = repeated([(14, 0.5)], 1500)
    moving *= np.exp(2j * np.pi * 200 / RATE_HZ * np.arange(len(moving)))
    page = sounded(command, repeated([(10, 1)], 1500) + moving, f"{CODE} --no-tracking")
    spectrum = data(page, "doppler-spectrum").set_index("Doppler shift (Hz)")[POWER]
    powers, is_moving = 10 ** (spectrum / 10), spectrum.index > 100
    assert powers[is_moving].sum() / powers[~is_moving].sum() == pytest.approx(0.25, rel=0.03)
    assert np.average(powers.index, weights=powers) == pytest.approx(200 / 5, rel=0.03)
    for name, apart, turns in (
        ("correlation-over-time", "Time apart (ms)", 200e-3),
        ("correlation-over-frequency", "Frequency apart (kHz)", 4e-3),
    ):
        table = data(page, name, "correlation")
        truth = np.abs(1 + 0.25 * np.exp(2j * np.pi * turns * table[apart].values)) / 1.25
        assert table["Magnitude of the correlation"].values == pytest.approx(truth, abs=0.02)
    assert table[apart].max() <= 625  # The probe's band ends there.


def test_every_link_is_drawn_on_one_scale_and_a_deaf_one_is_named(command):
    links = [repeated([(10, 1)], 80), repeated([(10, 0.1), (18, 0.1)], 80), repeated([(0, 0)], 80)]
    samples = np.array(links) + 1e-3 * white_noise(np.shape(links))
    with pytest.warns(UserWarning):
        chanlab.sound(samples, PROBE, sample_rate_hz=RATE_HZ).save("run")
    page = page_of("run")
    paths = data(page, "profiles-of-all-links", "paths")
    assert list(paths["Panel"].str[-1]) == ["0", "1", "1"]
    assert paths[[DELAY, POWER]].values == pytest.approx(
        np.array([[0, 0], [0, -20], [8, -20]]), abs=0.1
    )
    for name in ("waterfall", "scattering-function"):
        peaks_db = data(page, name, "map").groupby("Panel")[POWER].max()
        assert list(peaks_db) == pytest.approx([0, -20], abs=0.5)
    assert data(page, "doppler-spectrum")["Series"].nunique() == 2
    assert re.search("<td>0</td><td>2</td>(<td>withheld</td>)+<td>[A-Z]", page.text())


def test_the_report_opens_with_a_picture_and_the_main_figures(command):
    scenario = chanlab.Scenario(paths=[{}, {"delay_s": 8e-6}], max_doppler_hz=100)
    page = sounded(
        command, chanlab.Emulator(scenario, RATE_HZ, 1).process(repeated([(0, 1)], 2000))
    )
    text, figures = page.text(), main_figures(page)
    assert text.index("<img") < text.index("Main figures") < text.index("Paths")
    value, unit = figures["RMS delay spread"][0].split()
    assert (float(value), unit) == (pytest.approx(4, rel=0.1), "µs")
    low, high = (float(each.split()[0]) for each in figures["RMS Doppler spread"][1].split(" to "))
    assert 50 < low < float(figures["RMS Doppler spread"][0].split()[0]) < high < 90


def test_a_tone_has_no_delays_to_show(command):
    tone = chanlab.Probe.cw(128)
    page = sounded(command, 0.1 * np.tile(tone.samples, 300), "--code cw --length 128")
    figures = main_figures(page)
    assert figures["Total gain"][0] == "-20.0 dB"
    assert figures["RMS delay spread"][0] == "withheld" and "tone" in figures["RMS delay spread"][2]
    assert next(iter(page.plots)) == "level-against-time" and "waterfall" not in page.plots
    assert data(page, "level-against-time")["Gain (dB)"].values == pytest.approx(-20, abs=0.1)


def test_a_single_snapshot_and_a_list_of_paths_say_why_they_show_no_motion(command):
    Path("taps.csv").write_text("Delay (ns),Power (dB)\n0,0\n110,-9.7\n190,-19.2\n410,-22.8\n")
    one = sounded(command, repeated([(10, 1)], 2)[: len(PROBE) * 3 // 2])
    for page in (one, page_of("taps.csv")):
        assert list(page.plots) == ["power-delay-profile", "correlation-over-frequency"]
        value, _, reason = main_figures(page)["RMS Doppler spread"]
        assert value == "withheld" and reason and "pictures of Doppler are withheld" in page.text()


def test_imported_responses_are_drawn_against_time_with_their_holes(command):
    responses = 1e-3 * white_noise((300, 64))
    responses[:, 5] += 1
    responses[:, 15] += 0.3 * np.exp(2j * np.pi * 0.2 * np.arange(300))
    responses[100:110] = 0
    np.save("cir.npy", responses)
    assert "give interval_s" in page_of("cir.npy", tap_s=1e-6).text()
    page = page_of("cir.npy", tap_s=1e-6, interval_s=0.01)
    level = data(page, "level-against-time", "gain").set_index("Time (s)")["Gain (dB)"]
    assert list(level.index[level.isna()]) == pytest.approx(np.arange(100.5, 110) / 100)
    assert level.dropna().values == pytest.approx(db(1.09), abs=0.05)
    table = data(page, "scattering-function")
    echo = table.loc[table[table[DELAY] > 5][POWER].idxmax()]
    assert [echo[DELAY], echo["Doppler shift (Hz)"]] == pytest.approx([10, 20], abs=1)


def test_analyze_saves_each_plot_and_replaces_none_unasked(command):
    Path("taps.csv").write_text("Delay (ns),Power (dB)\n0,0\n110,-9.7\n190,-19.2\n410,-22.8\n")
    assert command("analyze", "taps.csv", "--plots", "a/b") == 0
    assert len(list(Path("a/b").iterdir())) == 6
    table = pandas.read_csv("a/b/power-delay-profile.csv").dropna()
    assert list(table["Delay after the first arrival (ns)"]) == pytest.approx([0, 110, 190, 410])
    assert command("analyze", "taps.csv", "--plots", "a/b", "--report", "r.html") != 0
    assert "--force" in command.err and not Path("r.html").exists()
    assert command("analyze", "taps.csv", "--force") != 0


def test_samples_that_are_known_to_be_lost_keep_their_time(command):
    sounded(command, repeated([(10, 1)], 101))
    table = pandas.read_csv("run/snapshots.csv")
    table.loc[60, ["gaps", "lost_samples"]] = 1, 40 * len(PROBE)
    table.to_csv("run/snapshots.csv", index=False)
    level = data(page_of("run"), "level-against-time", "gain")["Gain (dB)"]
    assert list(np.flatnonzero(level.isna())) == list(range(60, 100))


def test_the_sidelobes_of_a_code_make_no_spots_in_the_scattering_function(command):
    samples = repeated([(10, 1)], 600, chanlab.Probe.gold(7, 0, None, 2))
    page = sounded(command, samples, "--code gold --degree 7 --sps 2", noise=0.2)
    table = data(page, "scattering-function")
    assert table[abs(table[DELAY]) > 5][POWER].max() < -50 and table[POWER].max() == 0


def test_a_timeline_is_drawn_with_the_intervals_of_its_steps(command):
    scenario = chanlab.Scenario(paths=[{}, {"delay_s": 8e-6}], max_doppler_hz=200)
    sounded(command, chanlab.Emulator(scenario, RATE_HZ, 1).process(repeated([(0, 1)], 1500)))
    analysis = analyze(Path("run"), ImportOptions(), None, 20, -10, every_s=0.2)
    table = data(analysis_page(analysis, None, PYTHON), "timeline", "95% interval, upper end")
    upper_us = [
        1e6 * step.intervals["rms_delay_spread_interval_s"][1] for step in analysis.result.timeline
    ]
    assert list(table["RMS delay spread (µs)"].dropna()) == pytest.approx(upper_us)
