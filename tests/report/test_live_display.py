"""The live display, against paths that are made here."""

import os
import re
import sys
import time
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas
import pytest
from gnuradio import chanlab
from gnuradio.chanlab.analysis.summaries import DopplerFigures, LiveFigures
from gnuradio.chanlab.base.notices import Notice
from gnuradio.chanlab.base.results import Figure, as_json
from gnuradio.chanlab.blocks.display import display_parts
from gnuradio.chanlab.probing.setup import sent_periods, setup_of
from gnuradio.chanlab.probing.snapshots import Snapshots
from gnuradio.chanlab.recordings.recording import Chunk
from gnuradio.chanlab.report.live import feed, status
from gnuradio.chanlab.report.live.saving import Moment, save_picture
from gnuradio.chanlab.sounder.pipeline import Pipeline, fed_pipeline
from PyQt5 import QtCore, QtGui, QtWidgets, sip
from scipy.signal import find_peaks

from helpers import db, run_program, through_paths, white_noise

PROBE, RATE_HZ, INTERVAL_S = chanlab.Probe.m_sequence(8, samples_per_chip=2), 1e6, 0.1
# The first path is not the strongest, which is the one that the correlator locks to.
PATHS = [(10, 0.25), (22.5, 0.5), (41, 0.05)]
DELAYS_US, POWERS = np.array([0, 12.5, 31]), np.array([0.25, 0.5, 0.05]) ** 2
SPREAD_US = np.sqrt(np.cov(DELAYS_US, aweights=POWERS, ddof=0))


def received(paths=PATHS, periods=450, noise=0.003, sent=PROBE.samples):
    samples = np.tile(through_paths(sent, paths), periods)
    return samples + noise * white_noise(len(samples))


class Bench:
    """A display that is fed by hand, on a clock that is set by hand."""

    def __init__(self, probe, **options):
        self.setup = setup_of(probe, RATE_HZ, **options)
        self.windows, self.view, self.take = display_parts(self.setup, INTERVAL_S)
        self.panels, self.published, self.now_s = self.view._canvas.panels, [], 0.0
        self.view.resize(1280, 680)
        self.view.show()

    def sound(self, samples):
        batches = []
        store = type("Store", (), {"add": staticmethod(batches.append)})
        chunk = Chunk(np.atleast_2d(samples).astype(np.complex64), 0)
        fed_pipeline([chunk], self.setup, store)
        self.whole = Snapshots(*(np.concatenate([each[i] for each in batches]) for i in (0, 1)))
        return self.whole

    def show(self, snapshots):
        for first in range(0, max(1, len(snapshots.records)), 10):
            if figures := self.take(snapshots.part(first, first + 10), False):
                self.published.append(as_json(figures))
        self.view.refresh()
        QtWidgets.QApplication.processEvents()

    def hear_nothing(self, seconds):
        self.now_s += seconds
        self.show(self.whole.part(0, 0))

    def readout(self, name):
        return self.view._readouts.values[name].text()

    @property
    def notices(self):
        return " ".join(notice.text for notice in self.view._messages.messages)


@pytest.fixture
def bench(application, monkeypatch):
    made = []

    def make(probe=PROBE, **options):
        made.append(Bench(probe, **options))
        monkeypatch.setattr(time, "monotonic", lambda: made[-1].now_s)
        return made[-1]

    yield make
    for each in made:
        sip.delete(each.view)


def numbers(text):
    return [float(each) for each in re.findall(r"-?\d+\.?\d*", text)]


def test_the_plots_and_figures_show_the_paths(bench):
    display = bench()
    samples = received()
    display.show(display.sound(samples * np.exp(2j * np.pi * 1234e-6 * np.arange(len(samples)))))
    response, figures = display.panels.response, display.published[-1]
    delays_us, gains_db = response.paths.getData()
    assert delays_us == pytest.approx(DELAYS_US, abs=0.02)
    assert gains_db == pytest.approx(db(POWERS), abs=0.1)
    assert response.describe(31, db(POWERS[2])) == (
        "Path 3 of 3: delay 31.0 µs, gain -26.0 dB, 20.0 dB under the strongest"
    )
    threshold_db = db(POWERS[1]) - figures["threshold_db"]
    assert response.threshold.y == pytest.approx(threshold_db, abs=0.1)
    for curve in (response.now, response.averaged):
        assert np.interp(0, curve.x, curve.y) == pytest.approx(db(POWERS[0]), abs=1)

    curve = display.panels.frequency.curve
    frequencies_khz, gains_db = curve.x, curve.y
    truth = np.exp(-2e-3j * np.pi * np.outer(frequencies_khz, DELAYS_US)) @ np.sqrt(POWERS)
    assert gains_db == pytest.approx(db(np.abs(truth) ** 2), abs=0.5)
    assert display.panels.level.line.y == pytest.approx(db(POWERS.sum()), abs=0.1)
    assert display.panels.spread.line.y == pytest.approx(SPREAD_US, rel=0.01)
    shown = {name: display.readout(name) for name in ("Level", "Delay spread", "Carrier offset")}
    assert shown == {
        "Level": f"{db(POWERS.sum()):.1f} dB",
        "Delay spread": f"{SPREAD_US:.1f} µs",
        "Carrier offset": "1.23 kHz",  # a tenth of a second resolves 10 Hz
    }


def test_a_colour_reads_back_through_its_bar_as_the_true_gain(bench):
    display = bench()
    display.show(display.sound(received([(10, 1), (30, 0.1)])))
    waterfall, canvas = display.panels.waterfall, display.view._canvas
    picture = canvas.grab().toImage()

    def colour_at(point):
        return np.array(picture.pixelColor(canvas.mapFromScene(point)).getRgb())

    echo = colour_at(waterfall.box.mapViewToScene(QtCore.QPointF(20, -0.1)))
    axis = waterfall.colour_axis
    corner, heights = axis.scenePos(), np.arange(1, axis.height())
    bar = np.array([colour_at(corner + QtCore.QPointF(-5, height)) for height in heights])
    share = heights[np.abs(bar - echo).sum(axis=1).argmin()] / axis.height()
    assert np.interp(share, (0, 1), axis.range[::-1]) == pytest.approx(-20, abs=1)
    assert waterfall.colour_caption.text == "Gain (dB)"
    assert numbers(waterfall.describe(20, -0.1)) == pytest.approx([20, -0.1, -20], abs=0.2)
    assert waterfall.describe(20, -2).endswith("not measured")


def test_a_moving_echo_shows_at_its_doppler_shift(bench):
    display = bench(tracking=False)
    echo = received([(30, 0.1)], noise=0)
    echo *= np.exp(2j * np.pi * 150e-6 * np.arange(len(echo)))
    display.show(display.sound(received([(10, 1)]) + echo))
    readings = [numbers(display.panels.scattering.describe(20, hz)) for hz in range(-200, 200, 10)]
    delay_us, doppler_hz, power_db = max(readings, key=lambda reading: reading[2])
    assert (delay_us, power_db) == pytest.approx((20, -20), abs=1.5)
    assert doppler_hz == pytest.approx(150, abs=15)
    assert display.readout("Carrier offset") == "not tracked"


@pytest.mark.parametrize("shifted", [True, False])
def test_each_of_four_links_shows_its_own_paths(bench, shifted):
    probes = PROBE if shifted else [chanlab.Probe.gold(9, index, None, 2) for index in (0, 1)]
    display = bench(probes, receivers=2, shifted=shifted)
    sent = sent_periods(display.setup.probes, shifted)
    gains, echoes_us = [[0.6, 1], [0.8, 0.7]], [[8, 12], [16, 20]]

    def link(rx, tx):
        paths = [(10, gains[rx][tx]), (10 + echoes_us[rx][tx], gains[rx][tx] * 0.7)]
        return received(paths, 120_000 // sent.shape[1], sent=sent[tx])

    display.show(display.sound([link(rx, 0) + link(rx, 1) for rx in (0, 1)]))
    for rx, tx in np.ndindex(2, 2):
        display.view._link.setCurrentText(f"Tx {tx} to Rx {rx}")
        response, gain_db = display.panels.response, db(gains[rx][tx] ** 2)
        assert response.paths.getData()[0] == pytest.approx([0, echoes_us[rx][tx]], abs=0.6)
        now_db = np.interp([0, echoes_us[rx][tx]], response.now.x, response.now.y)
        assert now_db == pytest.approx([gain_db, gain_db - 3.1], abs=1.5)
        assert numbers(display.readout("Level")) == pytest.approx([gain_db + 1.7], abs=0.8)


def test_a_narrow_path_shows_where_many_taps_share_a_pixel(bench):
    probe = chanlab.Probe.m_sequence(13)
    display = bench(probe)
    paths = [(10, 1), (1011, 0.5), (3002, 0.5)]
    display.show(display.sound(received(paths, 20, sent=probe.samples)))
    drawn_db, colours = (
        display.panels.response.now._item.yData,
        display.panels.waterfall.image.image,
    )
    assert len(drawn_db) < 1500 and len(find_peaks(drawn_db, -7, distance=5)[0]) == 3
    assert colours.shape[1] < 500 and len(find_peaks(colours[-1], 200)[0]) == 3


def test_a_link_without_the_probe_borrows_no_figures(bench):
    display = bench(receivers=2)
    display.show(display.sound([received(), received([(0, 0)])]))
    assert "Warning: receiver 1 shows no probe" in display.notices
    display.view._link.setCurrentIndex(1)
    assert (display.readout("Level"), display.readout("Delay spread")) == ("no probe", "–")
    assert not len(display.panels.response.paths.getData()[0])
    assert not len(display.panels.level.points[""].getData()[0])
    assert display.panels.frequency.note.toPlainText() == "This link shows no probe."


def test_it_tells_of_searching_losing_and_finding_the_probe(bench):
    display = bench()
    whole = display.sound(received(periods=1200))
    assert display.readout("Sounder") == "Waiting"
    display.hear_nothing(5)
    display.hear_nothing(65)
    assert f"Searching for 1 min 5 s for the probe: {PROBE.description}, at 1 MS/s" in (
        display.notices
    )
    assert "Check that the transmitter" in display.notices
    display.show(whole.part(0, 400))
    assert display.readout("Sounder") == "Locked" and "Check" not in display.notices
    display.hear_nothing(3)
    assert "lost 3 s ago, so the pictures and figures are old" in display.notices
    assert display.panels.waterfall.plot.titleLabel.text == "Waterfall (old)"

    display.show(whole.part(800, 850))
    assert (display.readout("Sounder"), display.readout("Level")) == ("Locked", "–")
    assert display.panels.waterfall.describe(0, -0.1).endswith("not measured")
    display.show(whole.part(850, 1200))
    assert list(display.panels.level.line.joins_next) == [True, False, True, False]
    display.take(whole.part(0, 0), True)
    display.view.refresh()
    assert display.readout("Sounder") == "Ended"
    display.windows.begin_stream()
    display.view.refresh()
    assert display.panels.waterfall.image.image is None and display.readout("Level") == "–"


def test_it_says_why_the_pictures_stand_still_during_a_slow_analysis(bench, monkeypatch):
    display, said, figures = bench(), [], Pipeline.figures

    def slowly(*arguments):
        display.now_s += 4
        display.view.refresh()
        said.append((display.readout("Sounder"), display.notices))
        return figures(*arguments)

    whole = display.sound(received(periods=250))
    monkeypatch.setattr(Pipeline, "figures", slowly)
    display.show(whole)
    assert said[0][0] == "Locked" and "stood still for 4 s" in said[0][1]
    assert "stood still" not in display.notices


def test_a_spread_under_its_floor_is_shown_as_such(bench):
    display = bench()
    display.show(display.sound(received([(10, 1)])))
    floor_us, spread = 1e6 * display.published[-1]["spread_floor_s"], display.panels.spread
    assert display.readout("Delay spread") == f"under {round(1000 * floor_us, -1):.0f} ns"
    assert spread.points["under the floor of"].getData()[1] == pytest.approx(floor_us, rel=0.01)
    assert not len(spread.points[""].getData()[0]) and not spread.line.joins_next.any()
    assert f"under the floor of {floor_us:.2g} µs" in spread.describe(0.1, 0)


def test_a_warning_is_shown_and_stays_a_while(bench):
    display = bench()
    whole = display.sound(received([(10, 1), (30, 0.7)], periods=900))
    weak = whole.part(0, 200)
    display.show(weak._replace(responses=weak.responses + 0.15 * white_noise(weak.responses.shape)))
    assert "Warning: the dynamic range is only 17 dB" in display.notices
    assert display.readout("Delay spread").startswith("over 9.")
    display.show(whole.part(200, 400))
    assert "Earlier warning: the dynamic range" in display.notices
    display.now_s += 11
    display.show(whole.part(400, 600))
    assert "dynamic range" not in display.notices


def test_hold_freezes_the_picture_and_not_the_figures(bench):
    display = bench()
    whole = display.sound(np.concatenate([received(), received() / 2]))
    display.show(whole.part(0, 400))
    display.view._hold.click()
    QtWidgets.QApplication.processEvents()
    held = display.view.grab().toImage()
    display.show(whole.part(400, 900))
    assert display.view.grab().toImage() == held and display.readout("Sounder") == "Held"
    assert display.published[-1]["total_gain_db"] == pytest.approx(db(POWERS.sum() / 4), abs=0.1)
    display.view._hold.click()
    assert display.readout("Level") == f"{db(POWERS.sum() / 4):.1f} dB"


def test_cw_shows_level_and_doppler_and_no_delays(bench):
    tone = chanlab.Probe.cw(256)
    display = bench(tone, tracking=False)
    samples = 0.1 * np.tile(tone.samples, 500) * np.exp(2j * np.pi * 120e-6 * np.arange(128_000))
    display.show(display.sound(samples + 1e-4 * white_noise(128_000)))
    assert np.nanmedian(display.panels.fading.curve.y) == pytest.approx(-20, abs=0.1)
    spectrum = display.panels.spectrum.curve
    assert spectrum.x[spectrum.y.argmax()] == pytest.approx(120, abs=15)
    assert "Delay spread" not in display.view._readouts.values


def test_memory_is_bounded(bench, monkeypatch):
    monkeypatch.setattr(feed, "TREND_POINTS", 2)
    monkeypatch.setattr(feed, "_MOST_HELD_TAPS", 5 * PROBE.taps)
    display = bench()
    display.show(display.sound(received(periods=900)))
    frame = display.view._feed.frame()
    assert (len(display.published), len(frame.trend), len(frame.rows)) == (4, 2, 5)


def test_text_is_plain_and_a_narrow_window_leaves_whole_figures_out(bench):
    display = bench()
    display.view.show_setup_warnings([Notice.in_words("other", "<b>radio</b> " * 200)])
    display.view.resize(1, 1)
    display.show(display.sound(received([(10, 1)])))
    assert display.view.size() == display.view.minimumSize() and "<b>radio" in display.notices
    labels = display.view.findChildren(QtWidgets.QLabel)
    assert {label.textFormat() for label in labels} == {QtCore.Qt.PlainText}
    values = [label for label in display.view._readouts.values.values() if label.isVisible()]
    assert len(values) >= 6 and all(each.sizeHint().width() <= each.width() for each in values)


def test_the_status_line_has_measured_digits_and_fits_the_terminal():
    setup = setup_of(PROBE, 10e6)
    summary = fed_pipeline([Chunk(np.tile(PROBE.samples, 9)[None], 0)], setup).finish().summary
    delay = replace(
        summary.main.delay,
        total_gain_db=Figure("", "dB", -0.04),
        dynamic_range_db=Figure("", "dB", 48.4),
        rms_delay_spread_s=Figure("", "s", 347.8e-9),
    )

    def with_spread(spread_hz):
        moments = Notice("oscillator_wander") if spread_hz is None else (0, spread_hz, 0)
        main = replace(
            summary.main, snapshots=19_608, delay=delay, doppler=DopplerFigures.of(moments)
        )
        latest = replace(summary, main=main, cfo_hz=12001.56, clock_offset_ppm=8.0004)
        return LiveFigures(latest=latest, locked=True, total_snapshots=0, total_gaps=0)

    figures = with_spread(47.58)
    start = "Locked  level 0.0 dB  delay spread 350 ns  carrier offset 12.00 kHz"
    assert status.status_line(figures, setup) == (
        f"{start}  Doppler spread 48 Hz  dynamic range 48 dB  gaps 0  clock offset 8.0 ppm"
    )
    assert status.status_line(figures, setup, 80) == f"{start}  gaps 0"
    for spread_hz, text in ((None, "withheld"), (0.3, "under 1 Hz"), (2.34, "2 Hz"), (0, "0 Hz")):
        line = status.status_line(with_spread(spread_hz), setup)
        assert f"Doppler spread {text} " in line


def test_saving_replaces_nothing_and_tells_of_a_failure(application, tmp_path):
    picture = QtGui.QPixmap(30, 20)
    (tmp_path / "roof.png").write_text("mine")
    notice = save_picture(Moment(picture, [], ""), str(tmp_path / "roof"))
    assert "roof-2.png, because roof.png exists" in notice.text
    assert (tmp_path / "roof.png").read_text() == "mine"
    assert QtGui.QImage(str(tmp_path / "roof-2.png")).size() == picture.size()
    notice = save_picture(Moment(picture, [], ""), str(tmp_path / "gone" / "roof.png"))
    assert "not saved" in notice.text and "No such file or directory" in notice.text


@pytest.mark.parametrize("delay", [10, 10.5])
def test_one_path_is_one_peak_with_a_stem(bench, delay):
    display = bench()
    display.show(display.sound(received([(delay, 1)], noise=1e-4)))
    response = display.panels.response
    waterfall, scattering = (
        each._map.levels_db for each in (display.panels.waterfall, display.panels.scattering)
    )
    for levels_db in (response.now.y, response.averaged.y, waterfall[-1], scattering.max(axis=0)):
        assert len(find_peaks(levels_db, response.threshold.y[0])[0]) == 1
    assert response.stems.x == pytest.approx([0, 0]) and response.stems.joins_next[0]
    assert response.stems.y[0] == pytest.approx(0, abs=0.1)


def test_the_plots_are_saved_with_their_data_as_they_were_at_the_click(bench, tmp_path):
    display = bench()
    whole = display.sound(np.concatenate([received(), received() / 2]))
    display.show(whole.part(0, 400))
    display.view._save.click()
    display.show(whole.part(400, 900))
    (tmp_path / "roof.csv").write_text("mine")
    dialog = display.view._save_dialog
    dialog.selectNameFilter(next(each for each in dialog.nameFilters() if "SVG" in each))
    dialog.fileSelected.emit(str(tmp_path / "roof"))
    assert "roof-2.svg, and its data as roof-2.csv, because roof.csv exists" in display.notices
    assert {each.name for each in tmp_path.glob("roof*")} == {
        "roof.csv",
        "roof-2.svg",
        "roof-2.csv",
    }
    table = pandas.read_csv(tmp_path / "roof-2.csv")
    paths = table[table["Series"] == "paths"]
    assert list(paths["Delay (µs)"]) == pytest.approx(DELAYS_US, abs=0.02)
    assert list(paths["Gain (dB)"]) == pytest.approx(db(POWERS), abs=0.1)
    assert table["Panel"].nunique() == 6


def test_a_real_window_answers_the_mouse(x_display, tmp_path):
    folder = Path(__file__).parent
    on_x = {"DISPLAY": x_display, "QT_QPA_PLATFORM": "xcb", "PYTHONPATH": str(folder.parent)}
    at_home = {"XDG_CONFIG_HOME": str(tmp_path / "config")}  # Qt's file dialog keeps its history
    script, environment = folder / "use_a_real_window.py", os.environ | on_x | at_home
    run_program(sys.executable, script, env=environment, cwd=tmp_path, timeout=200)
    assert QtGui.QImage(str(*tmp_path.glob("chanlab-*.png"))).width() > 1000
