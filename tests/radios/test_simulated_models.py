"""The simulated models through GNU Radio's own Soapy blocks, with none of our care."""

import importlib
import time
import uuid

import numpy as np
import pmt
import pytest
from gnuradio import blocks, chanlab, gr

from helpers import db, needs_gnuradio, power, running, simulated, wait_until

needs_gnuradio("soapy")
soapy = importlib.import_module("gnuradio.soapy")


def bare(kind, rate_hz, **arguments):
    block = kind(simulated(**arguments).removeprefix("soapy:"), "fc32", 1, "", "", [""], [""])
    block.set_sample_rate(0, rate_hz)
    return block


def capture(source, count, sent=None, rate_hz=2e6, air=None):
    """The last `count` samples of a capture that has outlasted the sender's lead, and all tags."""
    graph, sink = gr.top_block(), blocks.vector_sink_c()
    graph.connect(source, sink)
    if sent is not None:
        graph.connect(blocks.vector_source_c(sent, True), bare(soapy.sink, rate_hz, air=air))
    with running(graph):
        wait_until(lambda: sink.nitems_read(0) >= count + (sent is not None) * 0.1 * rate_hz)
    return np.array(sink.data()[-count:]), sink.tags()


@pytest.mark.parametrize(
    ("model", "asked_hz", "read_hz"),
    [
        ("b210", 2.4e6, 2399999.9925),
        ("b210", 23.04e6, 23040000.17),
        ("pluto", 1e6 + 0.9, 1e6),
        ("airspy", 2.5e6, 2.5e6),
        ("airspy_mini", 6e6, 6e6),
        ("rtlsdr", 0.25e6, 0.25e6),
    ],
)
def test_rates_that_are_read_back(model, asked_hz, read_hz):
    taken_hz = bare(soapy.source, asked_hz, model=model).get_sample_rate(0)
    assert taken_hz == pytest.approx(read_hz, abs=0.003)


@pytest.mark.parametrize(
    ("model", "rate_hz"), [("rtlsdr", 0.5e6), ("hackrf", 2.5e6), ("airspy", 3e6), ("bladerf", 5e5)]
)
def test_rates_that_are_refused(model, rate_hz):
    with pytest.raises(ValueError, match="Unsupported sample rate"):
        bare(soapy.source, rate_hz, model=model)


def test_bandwidths_at_the_start():
    models = "rtlsdr", "hackrf", "lime", "bladerf", "b210"
    found = [bare(soapy.source, 2e6, model=model).get_bandwidth(0) for model in models]
    assert found == [2e6, 1.5e6, 2e6, 18e6, 56e6]


@pytest.mark.parametrize(("model", "after_a_gain"), [("rtlsdr", False), ("bladerf", True)])
def test_agc_is_on_at_the_start(model, after_a_gain):
    source = bare(soapy.source, 2e6, model=model, noise_db=-40)
    assert db(power(capture(source, 60_000)[0][-20_000:])) == pytest.approx(-12, abs=1)
    source.set_gain(0, 10)
    assert source.get_gain_mode(0) == after_a_gain


@pytest.mark.parametrize(
    ("model", "order", "bandwidth_hz", "bits"), [("rtlsdr", 4, 2e6, 8), ("bladerf", 3, 18e6, 12)]
)
def test_noise_follows_the_gain_once_the_agc_is_off(model, order, bandwidth_hz, bits):
    source, count = bare(soapy.source, 2e6, model=model, noise_db=-40), 100_000
    source.set_gain_mode(0, False)
    source.set_gain(0, 10)

    # The filter is a Butterworth, which a cosine closes between 0.4 and 0.5 of the rate.
    cycles = np.linspace(0, 0.5, 5001)
    closing = np.cos(np.pi / 2 * np.clip((cycles - 0.4) / 0.1, 0, 1)) ** 4
    passed = closing / (1 + (2 * cycles * 2e6 / bandwidth_hz) ** (2 * order))
    step = 2.0 ** (1 - bits)
    expected = 1e-3 * passed.mean() + (0.6 * step) ** 2 + step**2 / 6

    # The host's clock picks the stretch of noise, so each run is a new draw.
    sigma = np.sqrt(np.mean(passed**2) / count) / passed.mean()
    assert np.var(capture(source, count)[0]) == pytest.approx(expected, rel=6 * sigma)


@pytest.mark.paced
@pytest.mark.parametrize(
    ("model", "letters", "speed"),
    [
        ("rtlsdr", "OsO", 2),
        ("hackrf", "OsO", None),
        ("pluto", "", None),
        ("lime", "", 1),
        ("bladerf", "sO", 1),
        ("b210", "sO", 1),
    ],
)
def test_what_is_told_of_an_overflow(capfd, model, letters, speed):
    source = bare(soapy.source, 3e6, model=model, overflow_every_s=0.04, overflow_samples=5000)
    _, tags = capture(source, 200_000)
    err = capfd.readouterr().err
    assert source.read_setting("overflows") >= 1
    assert err == letters * int(source.read_setting("overflows"))
    times = [(tag.offset, pmt.to_python(tag.value)) for tag in tags if str(tag.key) == "rx_time"]
    assert bool(times) == (speed is not None)
    if letters and times:
        offset, time = times[1]
        assert sum(time) * 3e6 == pytest.approx(speed * (offset + 5000), abs=0.1)
    else:
        assert len(times) <= 1


def test_samples_come_in_whole_transfers_of_whole_steps():
    source, graph, sink = (
        bare(soapy.source, 1e6, model="hackrf"),
        gr.top_block(),
        blocks.vector_sink_c(),
    )
    graph.connect(source, sink)
    began = time.monotonic()
    with running(graph):
        wait_until(lambda: sink.nitems_read(0))
        assert time.monotonic() - began > 0.131
        wait_until(lambda: sink.nitems_read(0) >= 131072)
    steps = 128 * np.array(sink.data())
    assert np.array_equal(steps, np.round(steps)) and len(np.unique(steps.real)) > 2


def test_filter_dc_and_image():
    air, bins = uuid.uuid4().hex, 1000
    source = bare(soapy.source, 2e6, model="hackrf", air=air)
    tones = sum(0.3 * np.exp(2j * np.pi * k * np.arange(bins) / bins) for k in (50, 375))
    samples, _ = capture(source, 40 * bins, tones, air=air)
    levels = db(np.abs(np.fft.fft(samples.reshape(-1, bins)) / bins) ** 2).mean(axis=0)
    assert levels[50] == pytest.approx(db(0.09), abs=0.2)
    assert levels[375] - levels[50] == pytest.approx(-3, abs=0.1)  # at 0.75 of the rate, in all
    assert levels[0] == pytest.approx(-30, abs=0.1)
    image = ((10 ** (0.2 / 20) - 1) ** 2 + np.radians(1.5) ** 2) / 4
    assert levels[-50] - levels[50] == pytest.approx(db(image), abs=0.5)


def test_the_emulators_faults_are_there_too():
    air = uuid.uuid4().hex
    source = bare(soapy.source, 2e6, air=air, noise_db=-200, linewidth_hz=1e3)
    samples, _ = capture(source, 50_000, [0.5] * 100, air=air)
    steps = np.angle(samples[1:] / samples[:-1])
    assert np.var(steps) == pytest.approx(2 * np.pi * 1e3 / 2e6, rel=4 * np.sqrt(2 / 50_000))


@pytest.mark.paced
@pytest.mark.parametrize(("model", "letters"), [("b210", "sU"), ("pluto", ""), ("bladerf", "")])
def test_what_is_told_of_an_underflow(capfd, model, letters):
    graph, sink = gr.top_block(), bare(soapy.sink, 2e6, model=model)
    graph.connect(blocks.null_source(8), blocks.throttle(8, 5e5), sink)
    with running(graph):
        wait_until(lambda: sink.read_setting("underflows") >= 3)
    assert set(capfd.readouterr().err) == set(letters)


@pytest.mark.parametrize("late", ["sender", "listener"])
def test_the_virtual_clock_waits_for_a_program_that_is_late(late):
    """The pause is longer than any queue, and than the air can hold for a listener."""

    class Pause(gr.sync_block):
        def __init__(self):
            super().__init__("pause", [np.complex64], [np.complex64])
            self.has_paused = False

        def work(self, inputs, outputs):
            if self.nitems_read(0) > 1_500_000 and not self.has_paused:
                self.has_paused = True
                time.sleep(0.8)
            outputs[0][:] = inputs[0][: len(outputs[0])]
            return len(outputs[0])

    air, period, rate_hz = uuid.uuid4().hex, 1009, 4e6
    tone = 0.5 * np.exp(2j * np.pi * np.arange(period) / period)
    sink = chanlab.radio_sink(simulated(air=air), rate_hz, 1e9, 0)
    source = chanlab.radio_source(simulated(air=air, noise_db=-200), rate_hz, 1e9, 0)
    sending, hearing = [blocks.vector_source_c(tone, True), sink], [source, blocks.vector_sink_c()]
    (sending if late == "sender" else hearing).insert(1, Pause())
    graph = gr.top_block()
    for chain in (sending, hearing):
        graph.connect(*chain)
    with running(graph):
        wait_until(lambda: hearing[-1].nitems_read(0) > 5_500_000)
    heard = np.array(hearing[-1].data(), np.complex64)[:5_500_000]
    heard = heard[np.argmax(np.abs(heard) > 0.4) + 1000 :]
    assert len(heard) > 3_000_000 and np.abs(heard[period:] - heard[:-period]).max() < 1e-3


def test_a_second_pluto_is_the_first():
    first = bare(soapy.source, 1e6, model="pluto", noise_db=-20)
    samples, _ = capture(bare(soapy.source, 1e6, model="pluto", noise_db=-60), 10_000)
    assert db(power(samples)) > -30 and first.get_sample_rate(0) == 1e6
