"""Each example is compiled by grcc, run, and judged on what it measured."""

import contextlib
import importlib.util
import os
import subprocess
import sys

import numpy as np
import pytest
import yaml
from gnuradio import blocks, chanlab
from PyQt5 import QtWidgets

from helpers import (
    BIN,
    GRCC,
    ROOT,
    STOCK_BLOCKS,
    db,
    exchange_as_srsran,
    free_addresses,
    needs_gnuradio,
    power,
    running,
    simulated,
    through_paths,
    wait_until,
)

PROBE = chanlab.Probe.m_sequence(9, samples_per_chip=2)


@pytest.fixture(scope="module")
def compile_with_grcc(tmp_path_factory, application):
    """Returns a function that compiles flowgraph files and gives their classes by name."""
    needs_gnuradio("grc", "qtgui", "soapy")
    home = tmp_path_factory.mktemp("home")
    blocks_path = f"{chanlab.__path__[0]}/share/grc"
    environment = {**os.environ, "HOME": str(home), "GRC_BLOCKS_PATH": blocks_path}

    def compile_files(*files):
        line = [sys.executable, GRCC, "-o", home, *files]
        done = subprocess.run(line, env=environment, capture_output=True, text=True)
        assert done.returncode == 0, done.stdout + done.stderr
        classes = {}
        sys.path.append(str(home))  # an embedded Python block is a module beside its flowgraph
        for file in files:
            spec = importlib.util.spec_from_file_location(file.stem, home / f"{file.stem}.py")
            module = importlib.util.module_from_spec(spec)
            spec.loader.exec_module(module)
            classes[file.stem] = getattr(module, file.stem)
        sys.path.remove(str(home))
        return classes

    return compile_files


@pytest.fixture(scope="module")
def examples(compile_with_grcc):
    return compile_with_grcc(*sorted((ROOT / "examples").glob("*.grc")))


@contextlib.contextmanager
def showing(graph):
    """Runs an example in its window, in which something must come to move."""
    graph.show()
    QtWidgets.QApplication.processEvents()
    with running(graph):
        at_first = graph.grab().toImage()
        yield
        wait_until(lambda: graph.grab().toImage() != at_first, QtWidgets.QApplication.processEvents)
    graph.hide()


def figures(block, condition=lambda figures: True):
    def ready():
        latest = block.figures()
        return latest if latest.get("paths") and condition(latest) else None

    return wait_until(ready, QtWidgets.QApplication.processEvents)


def test_emulate_and_sound(examples):
    graph = examples["emulate_and_sound"]()
    with showing(graph):
        first = figures(graph.sounder)
        assert first["rms_delay_spread_s"] == pytest.approx(991e-9, rel=0.15)
        graph.set_doppler(30)
        graph.set_gain(-20)
        # The window that holds the change may withhold its Doppler.
        later = figures(graph.sounder, lambda now: (now["doppler_spread_hz"] or np.inf) < 25)
        graph.set_profile("COST207_HT6")
        last_echo_s = pytest.approx(17.2e-6, abs=0.2e-6)
        assert figures(graph.sounder, lambda now: now["paths"][-1]["delay_s"] == last_echo_s)
    assert first["doppler_spread_hz"] == pytest.approx(100 / np.sqrt(2), rel=0.15)
    assert later["total_gain_db"] == pytest.approx(-20, abs=2)


def test_transmitter_and_receiver(examples, tmp_path):
    air = f"d{os.getpid()}"
    transmitter = examples["sounder_transmitter"](radio=simulated(air=air))
    radio = simulated(air=air, cfo_hz=12e3, clock_ppm=13)
    receiver = examples["sounder_receiver"](radio=radio, folder=str(tmp_path / "result"))
    with showing(transmitter), showing(receiver):
        result = figures(receiver.sounder)
    assert (result["cfo_hz"], result["clock_offset_ppm"]) == pytest.approx((12e3, 13), abs=0.5)
    assert result["total_gain_db"] == pytest.approx(-10, abs=0.2)
    assert (tmp_path / "result/summary.json").exists()


def test_a_real_radio_gets_no_default_frequency_or_gain(examples):
    for name in ("sounder_transmitter", "sdr_emulator"):
        with pytest.raises(chanlab.InputError, match="frequency"):
            examples[name](radio="soapy:driver=absent")


@pytest.mark.paced
def test_sdr_emulator(examples):
    first, second = f"e{os.getpid()}", f"f{os.getpid()}"
    graph = examples["sdr_emulator"](radio=simulated(rx_air=first, tx_air=second))
    statistics = chanlab.statistics(PROBE, 5e6)
    graph.connect(
        chanlab.pn_source(PROBE), chanlab.radio_sink(simulated(air=first), 5e6, 915e6, -10)
    )
    source = chanlab.radio_source(simulated(air=second), 5e6, 915e6)
    graph.connect(source, chanlab.sliding_correlator(PROBE, 5e6), statistics)
    with showing(graph):
        result = figures(statistics, lambda now: now["snapshots"] > 3000)
    assert result["rms_delay_spread_s"] == pytest.approx(991e-9, rel=0.25)
    assert result["total_gain_db"] == pytest.approx(-22, abs=1.5)


def test_sounder_file(examples, tmp_path):
    period = through_paths(PROBE.samples, [(5, 1), (15, 1)])
    np.tile(period, 100).astype(np.complex64).tofile(tmp_path / "rx.cf32")
    graph = examples["sounder_file"](recording=str(tmp_path / "rx.cf32"))
    with showing(graph):
        assert figures(graph.sounder)["rms_delay_spread_s"] == pytest.approx(1e-6, rel=0.01)


def test_classical_correlator(examples):
    graph = examples["classical_correlator"]()
    with showing(graph):
        sweep = np.array(
            wait_until(lambda: any(graph.last_sweep.level()) and graph.last_sweep.level())
        )
    assert sweep[[61, 101, 211]] - sweep.max() == pytest.approx([0, -6, -15], abs=1)


def test_polarization_diversity(examples):
    graph, levels = examples["polarization_diversity"](), blocks.vector_sink_f(3)
    graph.connect(graph.decibels, levels)
    graph.throttle.set_sample_rate(1e8)
    with showing(graph):
        wait_until(lambda: levels.nitems_read(0) > 500_000)
    co_polar, cross_polar, combined = np.reshape(levels.data(), (-1, 3)).T
    assert np.median(cross_polar) - np.median(co_polar) == pytest.approx(-3, abs=1)
    assert np.quantile(combined, 0.01) - np.quantile(co_polar, 0.01) > 7  # 10.3 dB in theory


def test_replay_sounding(examples, tmp_path):
    period = through_paths(PROBE.samples, [(5, 1), (15, 1)])
    chanlab.sound(np.tile(period, 100), PROBE, 5e6).save(tmp_path / "room")
    graph = examples["replay_sounding"](folder=str(tmp_path / "room"))
    with showing(graph):
        assert figures(graph.sounder)["rms_delay_spread_s"] == pytest.approx(1e-6, rel=0.02)


def gathered(graph, block, count):
    """So many floats from a block, as fast as they come."""
    sink = blocks.vector_sink_f()
    graph.connect(block, sink)
    graph.throttle.set_sample_rate(1e9)
    with showing(graph):
        wait_until(lambda: sink.nitems_read(0) > count)
    return np.array(sink.data()[:count])


def test_packet_modem(examples):
    def lost_percent(profile, ebn0_db):
        graph = examples["packet_modem"]()
        graph.set_profile(profile)
        graph.set_ebn0(ebn0_db)
        graph.set_doppler(5)
        return gathered(graph, graph.error_rate, 3000)[600:].mean()

    assert (lost_percent("AWGN", 25), lost_percent("AWGN", 3)) == (0, 100)
    # The modem loses half of its packets at 10.3 dB, and Rayleigh fading lies 11.7 dB under its
    # mean for 6.5% of the time. Some 20 such fades tell that to within a factor of two.
    assert 6.5 / 2 < lost_percent("Rayleigh", 22) < 6.5 * 2


def test_qpsk_fading(examples):
    def symbols_with(**changes):
        graph, sink = examples["qpsk_fading"](), blocks.vector_sink_c()
        graph.channel.request(**changes)
        graph.connect(graph.matched, sink)
        with showing(graph):
            wait_until(lambda: sink.nitems_read(0) > 40_000)
        return np.array(sink.data()[20_000:40_000])

    def errors_db(symbols):
        """Returns the scatter about the four points, and their level against what was sent."""
        turned = symbols * np.exp(-1j * np.angle(np.mean(symbols**4)) / 4)
        folded = turned * (-1j) ** np.round(np.angle(turned) / (np.pi / 2))
        return db(np.var(folded) / power(folded)), db(power(folded) / 0.2**2)

    # The matched filter keeps out three quarters of the noise.
    assert errors_db(symbols_with(profile="AWGN", max_doppler_hz=None)) == pytest.approx(
        (-25 - db(4), 0), abs=0.5
    )
    assert errors_db(symbols_with(profile="ETU", max_doppler_hz=100))[0] > -10


def test_hf_audio(examples):
    graph = examples["hf_audio"]()
    assert (graph.channel.scenario.profile, graph.channel.scenario.max_doppler_hz) == (
        "CCIR_poor",
        None,
    )
    graph.channel.request(profile="AWGN", snr_db=10)
    spectrum = np.abs(np.fft.rfft(gathered(graph, graph.audio, 96_000)[16_000:])) ** 2
    # The bins are 0.1 Hz apart, and 30,000 of them hold the noise in 3 kHz.
    noise_per_bin = spectrum[5000:29_000].reshape(-1, 1000)[:, 1:].mean()
    assert db(spectrum[::1000].sum() / (30_000 * noise_per_bin)) == pytest.approx(10, abs=0.2)


def test_two_cells(examples):
    graph = examples["two_cells"]()
    network = graph.air.network
    with showing(graph):
        wait_until(lambda: graph.air.nitems_written(0) > 300_000)
        graph.set_jamming(-7)
    heard_db = {link["from"]: link["received_db"] for link in network.status()["links"]}
    assert heard_db["west"] > heard_db["east"] + 15  # it starts ten times nearer to the west
    assert network.link_scenario("jammer", "phone").gain_db == -7


def test_zeromq_link(examples):
    names = ["downlink_in", "downlink_out", "uplink_in", "uplink_out"]
    addresses = free_addresses(4)
    graph = examples["zeromq_link"](**dict(zip(names, addresses, strict=True)))
    with showing(graph):
        for channel, ends in ((graph.downlink, addresses[:2]), (graph.uplink, addresses[2:])):
            output = exchange_as_srsran(*ends, np.full((4, 11_520), 200))
            clean = chanlab.Emulator(channel.scenario.replace(noise=None), 11.52e6, channel.seed)
            noise = output[37:] - clean.process(np.full(len(output) - 37, 200))
            assert db(200**2 / power(noise[1000:])) == pytest.approx(30, abs=0.2)


def block(name, kind, /, **parameters):
    states = {"coordinate": [0, 0], "rotation": 0, "state": "enabled"}
    return {
        "name": name,
        "id": kind,
        "parameters": {k: str(v) for k, v in parameters.items()},
        "states": states,
    }


def test_options_that_no_example_uses(compile_with_grcc, tmp_path):
    chanlab.Scenario(paths=[{"spectrum": "static"}], antennas={"tx": 2, "rx": 2}).save(
        tmp_path / "s.yaml"
    )
    options = block("", "options", id="options_graph", generate_options="no_gui", run_options="run")
    flowgraph = {
        "options": {"parameters": options["parameters"], "states": options["states"]},
        "blocks": [
            block("samp_rate", "variable", value=1e6),
            block("probe", "variable_chanlab_probe", kind="zadoff_chu", length=255, index=2),
            block("first", "chanlab_pn_source", periods=50),
            block("second", "chanlab_pn_source", periods=50, shifted=True),
            block(
                "channel",
                "chanlab_fading_channel",
                profile="file",
                scenario_file=tmp_path / "s.yaml",
                inputs=2,
                outputs=2,
                gain_db=-6,
                gains_every=100,
                aligned=True,
                length_tag="",
                paths=1,
            ),
            block("truth", "blocks_vector_sink_x", type="complex", vlen=4),
            block("correlator", "chanlab_sliding_correlator", receivers=2, tracking=False),
            block("statistics", "chanlab_statistics", receivers=2, shifted=True),
            block("profile", "chanlab_power_delay_profile"),
        ],
        "connections": [
            line.split()
            for line in (
                *("first 0 channel 0", "second 0 channel 1", "channel 2 truth 0"),
                *("channel 0 correlator 0", "channel 1 correlator 1", "correlator 0 profile 0"),
                *("correlator 0 statistics 0", "correlator 1 statistics 1"),
            )
        ],
        "metadata": {"file_format": 1},
    }
    (tmp_path / "options_graph.grc").write_text(yaml.safe_dump(flowgraph))
    graph = compile_with_grcc(tmp_path / "options_graph.grc")["options_graph"]()
    graph.run()
    assert graph.channel.latency_samples == 0
    links = graph.statistics.figures()["links"]
    assert [link["total_gain_db"] for link in links] == pytest.approx([-6] * 4, abs=0.05)
    assert graph.truth.data() == pytest.approx([10 ** (-6 / 20)] * 4 * 255, rel=1e-4)
    assert len(graph.profile.summary()["paths"]) == 2


def test_blocks_have_documentation_and_checks():
    definitions = [yaml.safe_load(file.read_text()) for file in ROOT.glob("grc/*.yml")]
    assert all(each["documentation"] and each["asserts"] for each in definitions)


def test_no_example_has_a_deprecated_block():
    """It bites on the newest GNU Radio, which knows the most successors."""
    used = {
        block["id"]
        for file in ROOT.glob("examples/*.grc")
        for block in yaml.safe_load(file.read_text())["blocks"]
    }
    stock = [file for name in used if (file := STOCK_BLOCKS / f"{name}.block.yml").exists()]
    assert len(stock) > 20
    for file in stock:
        block = yaml.safe_load(file.read_text())
        assert "deprecated" not in f"{block.get('flags')} {block.get('category')}".lower(), file


def test_grc_command_finds_the_blocks(tmp_path):
    needs_gnuradio("grc")
    environment = {**os.environ, "HOME": str(tmp_path), "GRC_BLOCKS_PATH": ""}
    line = [BIN / "chanlab", "grc", "sounder_file", "--compile", tmp_path / "out"]
    assert subprocess.run(line, env=environment, capture_output=True).returncode == 0
    assert "chanlab.channel_sounder" in (tmp_path / "out/sounder_file.py").read_text()
