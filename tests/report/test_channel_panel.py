"""The Channel Panel on the real engine, against closed forms and what the stream really got."""

import numpy as np
import pytest
from gnuradio import blocks, chanlab, gr
from gnuradio.chanlab.report.live.channel import controls, watch
from gnuradio.chanlab.report.live.saving import Moment, save_picture
from PyQt5 import QtCore, QtTest, sip

from helpers import db

RATE_HZ, LIGHT_M_S = 2e4, 299_792_458
STATIC = {"spectrum": "static"}
ROAD = {
    "sample_rate_hz": RATE_HZ,
    "carrier_hz": 9e8,
    "path_loss": {"model": "free_space"},
    "nodes": {
        "mast": {"position_m": [0, 0], "noise_db": -110, "antennas": 2},
        "<b>car": {"track_m": [[0, 100, 0], [50, 1100, 0]], "noise_db": -120},
    },
    "links": [{"between": ["mast", "<b>car"], "reciprocal": True, "profile": "AWGN"}],
}


class Bench:
    """A channel whose flowgraph runs for a set time at each call, and its panel."""

    def __init__(self, channel):
        self.channel, self.panel = channel, chanlab.channel_panel(channel)
        self.view, self.graph = self.panel.widget, gr.top_block()
        self.sources = [
            blocks.vector_source_c([]) for _ in range(channel.input_signature().min_streams())
        ]
        self.sinks = [
            blocks.vector_sink_c() for _ in range(channel.output_signature().min_streams())
        ]
        for port, source in enumerate(self.sources):
            self.graph.connect(source, (channel, port))
        for port, sink in enumerate(self.sinks):
            self.graph.connect((channel, port), sink)
        self.view.resize(1280, 700)
        self.view.show()

    def run(self, seconds, levels=(1,)):
        """Sends a steady value into each input, and draws a frame."""
        for port, source in enumerate(self.sources):
            level = levels[port] if port < len(levels) else 0
            source.set_data(np.full(round(seconds * RATE_HZ), level, np.complex64))
        self.graph.run()
        self.view.refresh()
        self.view.grab()

    def heard(self, port=0):
        return np.array(self.sinks[port].data())

    def reads(self, name):
        return self.view._readouts.values[name].text()

    def said(self):
        return " ".join(message.text for message in self.view._messages.messages)

    def choose(self, chooser, text):
        chooser.setCurrentText(text)
        chooser.activated[int].emit(chooser.currentIndex())
        chooser.textActivated.emit(text)

    def enter(self, field, text):
        field.selectAll()
        QtTest.QTest.keyClick(field, QtCore.Qt.Key_Delete)
        QtTest.QTest.keyClicks(field, text + "\r")


@pytest.fixture
def bench(application, monkeypatch):
    monkeypatch.setattr(watch, "_SPECTRUM_EVERY_S", 0)
    made = []

    def make(channel=None, **keys):
        channel = channel or chanlab.fading_channel(chanlab.Scenario(**keys), RATE_HZ, 7)
        made.append(Bench(channel))
        return made[-1]

    yield make
    for each in made:
        sip.delete(each.view)


def test_trace_is_the_chosen_links_output_through_a_change(bench):
    link = bench(profile="Rayleigh", max_doppler_hz=10, antennas={"tx": 2, "rx": 2})
    link.choose(link.view._ports, "Tx 1 to Rx 0")
    link.run(1.7, (0, 1))
    link.channel.set_gain_db(-20)
    link.run(0.8, (0, 1))
    curve = link.view.trace.curves["centre of the band"]
    step = round((curve.x[1] - curve.x[0]) * RATE_HZ)
    samples = (50_000 - 1) // step * step + np.rint(curve.x * RATE_HZ).astype(int)
    # The stream starts each run empty, and glides to the new gain.
    plain = (abs(samples - 34_000) > 300) & (samples < 49_900)
    heard = link.heard()[samples[plain] + link.channel.latency_samples]
    assert 10 ** (curve.y[plain] / 20) == pytest.approx(abs(heard), abs=0.005)
    assert plain.sum() > 550


def test_profile_and_response_of_two_rays(bench):
    link = bench(paths=[STATIC, {**STATIC, "delay_s": 4e-4, "power_db": -6}], normalize=False)
    link.run(10.5)
    delays_us, means_db = link.view.profile.means.getData()
    assert delays_us == pytest.approx([0, 400]) and means_db == pytest.approx([0, -6], abs=1e-3)
    assert link.reads("Delay spread") == "160 µs" and link.reads("Gain now") == "1.0 dB"
    fading = link.view._sight.fading
    expected = abs(1 + 10**-0.3 * np.exp(-2j * np.pi * fading.frequencies_hz * 4e-4)) ** 2
    assert abs(fading.response_db - db(expected)).max() < 0.01
    assert fading.frequencies_hz[0] == -RATE_HZ / 2


def moments(curve):
    powers = 10 ** (curve.y / 10)
    mean = np.average(curve.x, weights=powers)
    return powers.sum(), mean, np.average((curve.x - mean) ** 2, weights=powers) ** 0.5


def test_each_path_has_its_own_spectrum(bench):
    lobe = {"spectrum": "gaussian", "sigma_hz": 20, "doppler_shift_hz": -90, "delay_s": 1e-3}
    link = bench(paths=[{}, lobe], max_doppler_hz=200)
    for _ in range(20):
        link.run(0.3)
    link.choose(link.view._path, "Path 1")
    # The 20 segments hold some 600 independent values of the first path, and 200 of the second.
    power, mean_hz, spread_hz = moments(link.view.spectra.curves["one path"])
    assert power == pytest.approx(0.5, rel=0.15) and abs(mean_hz) < 20
    assert spread_hz == pytest.approx(200 / 2**0.5, rel=0.08)
    link.choose(link.view._path, "Path 2")
    assert moments(link.view.spectra.curves["one path"])[1:] == pytest.approx((-90, 20), abs=5)


def test_a_tracks_shift_is_told_and_taken_out_of_the_spectrum(bench):
    track = {"range_m": [[0, 5e5], [10, 5e5 - 4e3], [20, 5e5 - 8e3]], "whole_delay": True}
    path = {**STATIC, "doppler_shift_hz": 12}
    link = bench(paths=[path], carrier_hz=2e9, track=track)
    link.run(9)
    assert link.view.spectra.title.endswith(f"around {400 * 2e9 / LIGHT_M_S / 1e3:.4g} kHz")
    assert moments(link.view.spectra.curves["all paths"]) == pytest.approx((1, 12, 0), abs=0.2)
    assert link.view.profile.title.endswith(f"after {(5e5 - 3600) / LIGHT_M_S * 1e3:.3g} ms")


def test_a_timeline_shows_the_stage_that_is_playing(bench):
    echoes = [STATIC, {**STATIC, "delay_s": 2e-3}]
    link = bench(
        timeline=[{"paths": [STATIC], "duration_s": 1}, {"paths": echoes, "duration_s": 1}]
    )
    link.run(0.5)
    assert list(link.view._sight.paths.numbers) == [1]
    link.run(1)
    assert list(link.view._sight.paths.numbers) == [2, 3] and link.reads("Delay spread") == "1.0 ms"


def test_levels_and_clipping(bench):
    link = bench(profile="AWGN", gain_db=12)
    assert "Waiting for the first samples" in link.said()
    link.run(1, (0.1,))
    assert [link.reads(name) for name in ("Input", "Output")] == ["-20.0 dBFS", "-8.0 dBFS"]
    assert link.reads("Clipped out") == "0"
    link.run(1, (0.5,))
    clipped = np.sum(abs(link.heard().real[:-189]) > 1)  # The last 10 ms are not whole yet.
    assert (link.reads("Clipped in"), link.reads("Clipped out")) == ("0", f"{clipped:,}")
    assert link.reads("Output peak") == "6.0 dBFS" and clipped > 19_000


def test_controls_change_the_stream(bench):
    link = bench(profile="AWGN")
    knobs = link.view.controls
    link.choose(knobs.profile, "CCIR_poor")
    for field, text in (knobs.doppler, "0.02 kHz"), (knobs.spread, "250us"), (knobs.snr, "17"):
        link.enter(field, text)
    knobs.gain.stepBy(-3)
    keys = {"max_doppler_hz": 20, "delay_spread_s": 250e-6, "noise": {"snr_db": 17}, "gain_db": -3}
    assert link.channel.scenario == chanlab.Scenario.from_profile("CCIR_poor", **keys)
    link.enter(knobs.snr, "")
    knobs.freeze.click()
    link.run(0.5)
    assert np.ptp(abs(link.heard()[-5000:])) < 1e-4 and link.reads("Channel") == "Frozen"
    assert link.view._sight.spectra.is_one_line
    knobs.bypass.click()
    link.run(0.5)
    assert link.heard()[-5000:] == pytest.approx(10**-0.15) and link.reads("Gain now") == "-3.0 dB"


def test_rewind_plays_the_fading_again(bench):
    link = bench(profile="Rayleigh", max_doppler_hz=5)
    link.run(1)
    link.view.controls.rewind.click()
    link.run(1)
    late = link.channel.latency_samples  # The change began at the next output.
    first, second = link.heard()[1000:19_000], link.heard()[21_000 - late : 39_000 - late]
    assert abs(second - first).max() < 0.002 and np.ptp(abs(first)) > 0.3


@pytest.mark.parametrize(
    ("text", "words"), [("9 kHz", "1000 Hz"), ("fast", "Max Doppler is 'fast'"), ("-4", "-4")]
)
def test_a_bad_value_is_told_and_its_control_goes_back(bench, text, words):
    link = bench(profile="EPA", max_doppler_hz=5)
    link.enter(link.view.controls.doppler, text)
    assert link.said().startswith("Nothing was changed") and words in link.said()
    assert link.view.controls.doppler.text() == "5 Hz" and link.channel.scenario.max_doppler_hz == 5


def test_controls_follow_other_changes_but_leave_what_is_being_typed(bench):
    link = bench(paths=[{}])
    knobs = link.view.controls
    assert knobs.profile.currentText() == "Own paths" and "frozen draw" in link.said()
    QtTest.QTest.keyClicks(knobs.snr, "1")
    link.channel.set_scenario(chanlab.Scenario.from_profile("ETU", max_doppler_hz=300, gain_db=-2))
    link.run(0.1)
    shown = knobs.profile.currentText(), knobs.doppler.text(), knobs.gain.text(), knobs.snr.text()
    assert shown == ("ETU", "300 Hz", "-2 dB", "1") and "frozen" not in link.said()


def test_steps_follow_one_two_five():
    assert [controls.stepped(70, steps) for steps in (-2, -1, 1, 3)] == [20, 50, 100, 500]
    assert controls.stepped(1e-6, -1) == 5e-7


def test_a_frames_work_is_bounded_however_far_the_stream_ran(bench, monkeypatch):
    link = bench(profile="Rayleigh", max_doppler_hz=900)
    view, asked = link.view._chosen.view, []
    true_paths = view.true_paths
    monkeypatch.setattr(view, "true_paths", lambda at: asked.append(len(at)) or true_paths(at))
    link.run(20)
    assert 600 < sum(asked) < 1000


def test_a_network_has_its_map_and_each_link(bench, tmp_path):
    link = bench(chanlab.network_channel(chanlab.Network(ROAD, seed=2)))
    view = link.view
    view.table.selectRow(1)
    view.table._due_s = np.inf
    link.run(5, (0, 0, 1))
    assert view.map.markers.getData()[0] == pytest.approx([0, 200], abs=0.1)
    assert "<b>car" in view.map._labels[1].toPlainText()
    assert [view._ports.itemText(index) for index in (0, 1)] == ["Tx 0 to Rx 0", "Tx 0 to Rx 1"]
    wavelength_m = LIGHT_M_S / 9e8
    assert link.reads("Gain now") == f"{db((wavelength_m / (4 * np.pi * 200)) ** 2):.1f} dB"
    mean_hz = moments(view.spectra.curves["all paths"])[1]
    assert mean_hz == pytest.approx(-20 / wavelength_m, abs=0.1)
    view.table._due_s = 0
    view.refresh()
    # The mean of 1 / d² from 100 m to 200 m is 1 / (100 m · 200 m).
    level_db = db((wavelength_m / (4 * np.pi)) ** 2 / 2e4)
    shown = [float(view.table.item(1, column).text().split()[0]) for column in (1, 2)]
    assert shown == pytest.approx([level_db, level_db + 110], abs=0.11)
    link.enter(view.controls.gain, "-7")
    assert link.channel.network.link_scenario("<b>car", "mast").gain_db == -7
    sketches = [sketch for area in view._areas for sketch in area.sketches()]
    save_picture(Moment(None, sketches, ""), str(tmp_path / "road.pdf"))
    assert "Map,<b>car" in (tmp_path / "road.csv").read_text()


def test_only_a_channel_is_taken(application):
    with pytest.raises(chanlab.InputError, match="fading_channel"):
        chanlab.channel_panel(blocks.copy(8))


def test_a_fault_in_a_frame_stops_only_the_panel(bench, monkeypatch):
    link = bench(profile="AWGN")
    monkeypatch.setattr(link.view._chosen.view, "now", lambda: 1 / 0)
    link.view._timer.timeout.emit()
    assert "the stream goes on" in link.said() and not link.view._timer.isActive()
