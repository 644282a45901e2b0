"""Our blocks and commands, on simulated radios that behave as real ones do."""

import os
import shlex
import time
import uuid

import numpy as np
import pytest
from gnuradio import blocks, chanlab, gr
from gnuradio.chanlab.analysis.input_report import InputReport
from gnuradio.chanlab.base.results import as_json
from gnuradio.chanlab.probing.setup import SounderSetup
from gnuradio.chanlab.radios.native_output import NativeOutput
from gnuradio.chanlab.recordings.recording import Chunk
from gnuradio.chanlab.sounder.pipeline import fed_pipeline

from helpers import db, finish, running, simulated, start_command, wait_until, white_noise

LINK = "--rate 2e6 --frequency 915e6 --gain 0 --tx-gain -10 --degree 9 --sps 2 --duration 1"
SLOW = pytest.mark.slow


@pytest.mark.parametrize(
    "model",
    [
        "pluto",
        *(
            pytest.param(each, marks=[SLOW, pytest.mark.paced], id=f"{each} in real time")
            for each in ("pluto", "lime", "bladerf", "b210")
        ),
    ],
)
def test_the_first_measurement(tmp_path, command, model):
    radio = simulated(model=model, noise_db=-50)
    line = "sound", radio, "--transmit", radio, *LINK.split(), "--json"
    cable, _ = finish(start_command(*line, "--out", tmp_path / "cable"))
    assert cable["total_gain_db"] == pytest.approx(-10, abs=0.1)
    assert (len(cable["paths"]), cable["gaps"], cable["warnings"]) == (1, 0, [])
    assert (
        cable["overflows"] == cable["lost_samples"] == (None if model in ("pluto", "lime") else 0)
    )
    assert cable["underflows"] == (0 if model == "b210" else None)

    stored = command.json("analyze", tmp_path / "cable")
    for key in ("overflows", "lost_samples", "underflows", "rx_gain_db", "rx_bandwidth_hz"):
        assert stored[key] == cable[key]
    assert command("analyze", tmp_path / "cable", "--every", 0.5) == 0
    assert ("not reported" in command.out) == (model != "b210")

    calibration = "--calibration", tmp_path / "cable", "--attenuation", 30
    again, _ = finish(start_command(*line, *calibration))
    assert [path["gain_db"] for path in again["paths"]] == pytest.approx([-30], abs=0.05)
    assert not again["warnings"]
    changes = "--tx-gain", -20, "--frequency", 2.4e9, "--duration", 0.2
    _, err = finish(start_command(*line, *calibration, *changes))
    assert "--tx-gain -10 (not -20)" in err and "--frequency 9.15e+08 (not 2.4e+09)" in err


@pytest.mark.parametrize("model", ["rtlsdr", "bladerf"])
def test_fading_is_not_flattened(model):
    air, graph, sink = uuid.uuid4().hex, gr.top_block(), blocks.vector_sink_c()
    levels = np.repeat([0.5, 0.05], 20_000)
    graph.connect(
        blocks.vector_source_c(levels, True), chanlab.radio_sink(simulated(air=air), 2e6, 1e9, 0)
    )
    graph.connect(chanlab.radio_source(simulated(air=air, model=model, dc_db=-300), 2e6, 1e9), sink)
    with running(graph):
        wait_until(lambda: sink.nitems_read(0) > 250_000)
    low, high = np.percentile(np.abs(sink.data()[-80_000:]) ** 2, [25, 75])
    assert db(high / low) == pytest.approx(20, abs=0.5)


def test_what_a_radio_does_otherwise_than_asked_is_a_warning():
    with pytest.warns(UserWarning, match="refuses to turn its AGC off"):
        chanlab.radio_source(simulated(model="bladerf", agc="stuck"), 2e6, 1e9)
    with pytest.warns(UserWarning, match=r"bandwidth of 2\.25 MHz, where 1 MHz was"):
        chanlab.radio_source(simulated(model="airspy"), 2.5e6, 1e9, bandwidth_hz=1e6)


@pytest.mark.parametrize(
    ("model", "asked_hz", "taken_hz"),
    [("hackrf", None, 2.5e6), ("pluto", None, 2e6), ("b210", None, 2e6), ("lime", 5e6, 5e6)],
)
def test_the_bandwidth_is_set(model, asked_hz, taken_hz):
    for kind in (chanlab.radio_source, chanlab.radio_sink):
        assert (
            kind(simulated(model=model), 2e6, 1e9, 0, bandwidth_hz=asked_hz).bandwidth_hz
            == taken_hz
        )


@pytest.mark.paced
@pytest.mark.parametrize(
    ("model", "channels", "tells_length"),
    [("rtlsdr", 1, True), ("hackrf", 1, False), ("bladerf", 2, False)],
)
def test_a_burst_of_overflows_is_counted(model, channels, tells_length):
    radio = simulated(model=model, overflow_every_s=0.012, overflow_samples=1000)
    graph, source = gr.top_block(), chanlab.radio_source(radio, 3e6, 1e9, channels=channels)
    for channel in range(channels):
        graph.connect((source, channel), blocks.null_sink(8))
    with running(graph):
        wait_until(lambda: source.status()["overflows"] >= 20)
    status = source.status()
    # The device may have dropped more after the last samples that were passed on.
    assert 0 <= source._driver.block.read_setting("overflows") - status["overflows"] <= 2
    assert status["lost_samples"] == (1000 * status["overflows"] if tells_length else None)


@pytest.mark.paced
def test_an_rtl_sdr_that_is_kept_waiting_tells_what_it_dumped():
    class Pause(gr.sync_block):
        def __init__(self):
            super().__init__("pause", [np.complex64], None)

        def work(self, inputs, _):
            if not self.nitems_read(0):
                wait_until(lambda: source._driver.time_s() > 2 * 1.0)
            return len(inputs[0])

    graph, pause = gr.top_block(), Pause()
    graph.connect(source := chanlab.radio_source(simulated(model="rtlsdr"), 3.2e6, 1e9), pause)
    with running(graph):
        wait_until(lambda: source.status()["overflows"])
    lost = source._driver.block.read_setting("lost_samples")
    assert source.status()["lost_samples"] == lost >= 15 * 131072


@pytest.mark.parametrize(
    ("claimed", "counts", "told", "is_doubted"),
    [
        (777, {"input_level_db": -20}, 777, False),
        (2400, {"input_level_db": -20}, None, True),
        (2400, {"input_level_db": -20, "underflows": 1}, 2400, False),
        (2400, {}, 2400, True),
    ],
    ids=["right", "a radio's", "the transmitter ran dry", "a file's"],
)
def test_claimed_losses_are_checked_against_the_probe(claimed, counts, told, is_doubted):
    probe = chanlab.Probe.m_sequence(8, samples_per_chip=2)
    samples = np.tile(probe.samples, 100) + 0.01 * white_noise(100 * len(probe))
    chunks = [Chunk(samples[None, :20_000], 0), Chunk(samples[None, 20_777:], claimed)]
    pipeline = fed_pipeline(chunks, SounderSetup((probe,), 1e6))
    summary = as_json(pipeline.figures(report=InputReport(claimed, counts=counts)).summary)
    assert (summary["gaps"], len(summary["paths"]), summary["lost_samples"]) == (1, 1, told)
    assert ("time_tags_misfit" in summary["warning_codes"]) == is_doubted


def test_marks_are_counted_between_a_drivers_own_letters(capfd):
    with NativeOutput() as output:
        for text in (b"OsO" * 20, b"sU", b"O", b"sOsU", b"UsU", b"Unplugged: USB\n"):
            os.write(2, text)
            time.sleep(0.002)
    assert output.underflows == 3 and capfd.readouterr().err == "Unplugged: USB\n"


@pytest.mark.paced
@pytest.mark.parametrize("length", [("--periods", 300), ("--duration", 300 * 1022 / 4e6)])
def test_a_finite_probe_arrives_whole_from_a_hackrf(length):
    air, probe = uuid.uuid4().hex, chanlab.Probe.m_sequence(9, samples_per_chip=2)
    graph, sink = gr.top_block(), blocks.vector_sink_c()
    source = chanlab.radio_source(simulated(air=air), 4e6, 1e9)
    graph.connect(source, chanlab.sliding_correlator(probe, 4e6, tracking=False), sink)
    with running(graph):
        line = "probe", simulated(air=air, model="hackrf"), "--degree", 9, "--sps", 2, *length
        out, _ = finish(start_command(*line, "--rate", 4e6, "--frequency", 1e9, "--gain", 0))
    assert "does not report underflows" in out
    assert 299 <= len(sink.data()) // probe.taps <= 300


HACKRF, PLUTO, B210, RTLSDR = (
    simulated(model=each) for each in ("hackrf", "pluto", "b210", "rtlsdr")
)


@pytest.mark.parametrize(
    ("line", "status", "message"),
    [
        (f"sound {HACKRF} --transmit {HACKRF}", 2, "half duplex"),
        (f"emulate {HACKRF} {HACKRF}", 2, "half duplex"),
        (f"emulate {PLUTO} {simulated(model='pluto')}", 2, "two Plutos"),
        (f"sound {B210} --transmit {B210} --channels 2", 2, "receive on 2 and send on 1"),
        (f"sound {B210} --transmit {B210} --transmitters 2", 2, "receive on 1 and send on 2"),
        (f"sound {B210} --channels 2 --rate 40e6", 2, "up to 3.072e+07"),
        (f"sound {PLUTO} --channels 2", 2, "the Pluto has 1"),
        (f"probe {RTLSDR}", 2, "only receives"),
        (f"sound {RTLSDR} --rate 0.5e6", 2, "225001 to 300000 or 900001 to 3.2e+06"),
        (f"sound {RTLSDR} --clock-source external", 2, "no choice of clock"),
        (f"sound {B210},reference=absent --clock-source external", 1, "does not lock"),
        (f"sound {B210} --bandwidth 2", 2, "2 MHz is 2e6"),
        (f"emulate {B210} zmq:1 --relay-buffer 0.1", 2, "between two radios"),
        (f"sound {simulated(model='x')}", 1, "use one of: rtlsdr hackrf"),
    ],
    ids=lambda value: value if isinstance(value, str) and "soapy" not in value else "",
)
def test_refusals(command, monkeypatch, line, status, message):
    monkeypatch.setattr(chanlab.radios.driver, "_LOCKING_S", 0.1)
    name, *words = line.split()
    own = ("--profile", "AWGN") if name == "emulate" else ("--degree", 9)
    tuned = "--rate", 2e6, "--frequency", 1e9, "--gain", 0, "--tx-gain", 0
    assert command(name, *tuned, *own, *words) == status
    assert message in command.err


def test_a_half_duplex_radio_may_take_turns():
    address, graph = simulated(model="hackrf"), gr.top_block()
    graph.connect(
        source := chanlab.radio_source(address, 10e6, 1e9), blocks.head(8, 9), blocks.null_sink(8)
    )
    with pytest.raises(chanlab.InputError, match="half duplex"):
        chanlab.radio_sink(address, 10e6, 1e9, 0)
    assert chanlab.radio_sink(f"{address},serial=2", 10e6, 1e9, 0).gain_db == 0
    graph.run()
    assert chanlab.radio_sink(address, 10e6, 1e9, 0).gain_db == source.gain_db


@pytest.mark.paced
@pytest.mark.parametrize(
    ("model", "expected"),
    [
        ("rtlsdr", {"agc": "turned off", "overflows": 0, "dc_db": pytest.approx(-42, abs=0.5)}),
        pytest.param("lime", {"time_tags": "at the start only", "overflows": None}, marks=SLOW),
        pytest.param("airspy", {"time_tags": "none", "sample_rate_hz": 2.5e6}, marks=SLOW),
        pytest.param("b210", {"time_tags": "from hardware", "agc": "off"}, marks=SLOW),
    ],
)
def test_doctor(model, expected):
    address = simulated(model=model, noise_db=-30)
    result, _ = finish(start_command("doctor", "--radio", address, "--duration", 1, "--json"))
    assert {key: result[key] for key in expected} == expected
    assert ("twice real time" in result["time_tags"]) == (model == "rtlsdr")
    assert result["noise_floor_db"] == pytest.approx(-30, abs=0.6)
    assert result["measured_rate_hz"] == pytest.approx(result["sample_rate_hz"], rel=0.1)
    assert shlex.split(result["next_command"])[:3] == ["chanlab", "sound", address]
    assert {"name": "Radio blocks", "state": "ok", "found": "Soapy and UHD"} in result[
        "installation"
    ]


def test_two_channels_are_sent_in_step():
    """The second one's samples come late, and by another thread."""
    air, graph, ramp = uuid.uuid4().hex, gr.top_block(), np.arange(997) / 1000
    sink = chanlab.radio_sink(simulated(air=air), 2e5, 1e9, 0, channels=2)
    source = chanlab.radio_source(simulated(air=air, noise_db=-200), 2e5, 1e9, channels=2)
    graph.connect(blocks.vector_source_c(ramp, True), (sink, 0))
    graph.connect(blocks.vector_source_c(ramp, True), blocks.throttle(8, 2.5e5), (sink, 1))
    kept = [blocks.vector_sink_c() for _ in range(2)]
    for channel, each in enumerate(kept):
        graph.connect((source, channel), each)
    with running(graph):
        wait_until(lambda: kept[0].nitems_read(0) > 70_000)
    first, second = (np.array(each.data()[:60_000]) for each in kept)
    assert first.real.max() > 0.9 and np.abs(first - second).max() < 1e-3
