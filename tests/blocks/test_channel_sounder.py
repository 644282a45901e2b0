"""The sounder as one block, and single blocks that disagree with their correlator."""

import time

import numpy as np
import pmt
import pytest
from gnuradio import blocks, chanlab, gr
from gnuradio.chanlab.blocks import recorder
from PyQt5 import QtWidgets
from scipy.signal import resample

from helpers import db, power, running, through_paths, wait_until, white_noise

PROBE, RATE_HZ = chanlab.Probe.gold(9, 0, samples_per_chip=2), 1e6
OTHER = chanlab.Probe.gold(9, 1, samples_per_chip=2)
# Powers of 0.8 and 0.2, 10 µs apart, have a spread of 4 µs.
PERIOD = through_paths(PROBE.samples, [(10, 1), (20, 0.5)])
# A Gold code's sidelobes add to what two still paths pass of it.
GAIN = power(PERIOD) / power(PROBE.samples)


def received(period=PERIOD, periods=100, seed=0):
    return np.tile(period, periods) + 1e-3 * white_noise(periods * len(period), seed)


def run_into(block, *inputs):
    graph = gr.top_block()
    for port, samples in enumerate(inputs):
        graph.connect(blocks.vector_source_c(samples), (block, port))
    graph.run()


@pytest.mark.parametrize("view", [False, True])
def test_it_measures_stores_and_shows(application, tmp_path, view):
    sounder = chanlab.channel_sounder(
        PROBE, RATE_HZ, view=view, folder=tmp_path / "room", frequency_hz=9e8, receivers=2
    )
    run_into(sounder, received(), 0.5 * received(seed=1))
    stored = chanlab.Sounding.load(sounder.folder)
    for figures in (sounder.figures(), stored.summary()):
        assert figures["rms_delay_spread_s"] == pytest.approx(4e-6, rel=1e-3)
        gains_db = [link["total_gain_db"] for link in figures["links"]]
        assert gains_db == pytest.approx([db(GAIN), db(GAIN / 4)], abs=0.05)
    assert (sounder.widget is not None, sounder.error) == (view, "")


def test_two_that_begin_at_once_do_not_share_a_folder(tmp_path, monkeypatch):
    def slowly(folder, look=recorder.taken_files):
        taken = look(folder)
        time.sleep(0.05)  # so that the other looks before either has written
        return taken

    monkeypatch.setattr(recorder, "taken_files", slowly)
    graph, source = gr.top_block(), blocks.vector_source_c(received())
    sounders = [chanlab.channel_sounder(PROBE, RATE_HZ, folder=tmp_path / "room") for _ in "ab"]
    for sounder in sounders:
        graph.connect(source, sounder)
    graph.run()
    assert {each.folder.name for each in sounders} == {"room", "room-2"}
    assert [len(chanlab.Sounding.load(each.folder).times_s) for each in sounders] == [99, 99]


def test_it_publishes_its_figures():
    sounder = chanlab.channel_sounder(PROBE, RATE_HZ, interval_s=0.01)
    graph, messages = gr.top_block(), blocks.message_debug()
    graph.connect(blocks.vector_source_c(received(), True), sounder)
    graph.msg_connect(sounder, "figures", messages, "store")
    with running(graph):
        wait_until(messages.num_messages)
    assert len(pmt.to_python(messages.get_message(0))["paths"]) == 2 and sounder.folder is None


def test_its_figures_know_of_the_calibration(tmp_path):
    radios = np.fft.fft([0.05, 0.02j, -0.01], len(PROBE))
    cable, air = (np.fft.ifft(np.fft.fft(each) * radios) for each in (PROBE.samples, PERIOD))
    chanlab.sound(np.tile(cable, 50), PROBE, RATE_HZ).save(tmp_path / "cable")
    calibration = chanlab.load_calibration(tmp_path / "cable", 0)
    sounder = chanlab.channel_sounder(PROBE, RATE_HZ, calibration=calibration)
    run_into(sounder, np.tile(air, 50))
    gains_db = [path["gain_db"] for path in sounder.figures()["paths"]]
    assert gains_db == pytest.approx([0, -6.02], abs=0.05)


def test_it_takes_another_rate_and_stores_a_window(tmp_path):
    options = {"tx_rate_hz": RATE_HZ, "max_delay_s": 20e-6, "folder": tmp_path / "room"}
    sounder = chanlab.channel_sounder(PROBE, 1.5 * RATE_HZ, **options)
    run_into(sounder, received(resample(PERIOD, len(PERIOD) * 3 // 2)))
    assert sounder.figures()["rms_delay_spread_s"] == pytest.approx(4e-6, rel=1e-3)
    assert (sounder.folder / "responses.sigmf-data").stat().st_size < 100 * 100 * 8


def test_it_warns_of_offsets_that_a_chirp_cannot_tell_apart():
    with pytest.warns(UserWarning, match="give max_cfo_hz"):
        chanlab.channel_sounder(chanlab.Probe.zadoff_chu(255), RATE_HZ)


def test_its_errors_name_its_own_arguments():
    with pytest.raises(chanlab.InputError, match="max_delay_s is 20 s"):
        chanlab.channel_sounder(PROBE, RATE_HZ, max_delay_s=20)


def run_after_correlator(block, repeat=False, **options):
    graph, correlator = gr.top_block(), chanlab.sliding_correlator(PROBE, RATE_HZ, **options)
    between = blocks.copy(gr.sizeof_gr_complex)
    graph.connect(blocks.vector_source_c(received(), repeat), correlator, between, block)
    graph.run()


MISMATCHES = [
    (PROBE, 2e6, "sample_rate_hz is 2000000, but the correlator's is 1000000"),
    (chanlab.Probe.m_sequence(10, samples_per_chip=2), RATE_HZ, "2046 samples, but .* 1022"),
    (chanlab.Probe.m_sequence(9), RATE_HZ, "511 samples"),
    (OTHER, RATE_HZ, "not the one"),
    (chanlab.Probe.from_samples(PROBE.samples), RATE_HZ, "pulse is"),
]


@pytest.mark.parametrize(("probe", "rate_hz", "message"), MISMATCHES)
@pytest.mark.parametrize("kind", ["statistics", "display", "power_delay_profile"])
def test_a_mismatch_ends_even_an_endless_stream(application, kind, probe, rate_hz, message):
    block = getattr(chanlab, kind)(probe, rate_hz)
    run_after_correlator(block, repeat=True)
    with pytest.raises(chanlab.InputError, match=message):
        block.summary() if kind == "power_delay_profile" else block.figures()


def test_the_display_says_why_it_stopped(application):
    display = chanlab.display(PROBE, 2e6)
    run_after_correlator(display)
    display.widget.refresh()
    labels = display.widget.findChildren(QtWidgets.QLabel)
    assert any("the correlator's is 1000000" in each.text() for each in labels)


def test_a_recorder_with_other_averages_stores_nothing(tmp_path):
    block = chanlab.recorder(PROBE, RATE_HZ, tmp_path / "room")
    run_after_correlator(block, averages=4)
    assert "averages is 1, but the correlator's is 4" in block.error
    assert not list(tmp_path.glob("room/*"))


def test_a_probe_that_went_through_a_file_is_no_mismatch():
    probe = chanlab.Probe.m_sequence(9, samples_per_chip=2)
    rounded = chanlab.Probe.from_samples(np.round(probe.samples * 20_000) / 32_768)
    graph, statistics = gr.top_block(), chanlab.statistics(rounded, RATE_HZ * (1 + 2e-6))
    source = blocks.vector_source_c(received(through_paths(probe.samples, [(10, 1), (20, 0.5)])))
    graph.connect(source, chanlab.sliding_correlator(probe, RATE_HZ), statistics)
    graph.run()
    assert statistics.figures()["rms_delay_spread_s"] == pytest.approx(4e-6, rel=1e-2)


def test_a_block_may_take_one_output_of_several():
    graph, correlator = gr.top_block(), chanlab.sliding_correlator([OTHER, PROBE], RATE_HZ)
    statistics = chanlab.statistics(PROBE, RATE_HZ)
    graph.connect(blocks.vector_source_c(received(PERIOD + OTHER.samples)), correlator)
    graph.connect((correlator, 0), blocks.null_sink(gr.sizeof_gr_complex))
    graph.connect((correlator, 1), statistics)
    graph.run()
    assert statistics.figures()["paths"]
