"""GNU Radio's real Soapy blocks on the simulated radio, and ZeroMQ on loopback."""

import os
import re
import resource
import signal
from pathlib import Path

import numpy as np
import pytest
from gnuradio import blocks, chanlab, gr
from gnuradio.chanlab.sounder.store.sounding_folder import StoredSounding
from gnuradio.chanlab.sounder.store.stored_figures import measure_stored

from helpers import (
    band_limited_noise,
    finish,
    free_addresses,
    running,
    simulated,
    start_command,
    wait_until,
)

PROBE = ("--degree", 9, "--sps", 2)
TUNED = ("--rate", 1e6, "--frequency", 915e6)


def sound_own_probe(address, *options, **process):
    line = "sound", address, "--transmit", address, "--tx-gain", -10, *TUNED, *PROBE, "--json"
    return start_command(*line, *options, **process)


def test_one_process_transmits_and_receives():
    radio = simulated(cfo_hz=4321, clock_ppm=-20, dc_db=-40, overflow_every_s=0.7, rate_step_hz=3e5)
    screenless = {k: v for k, v in os.environ.items() if not re.search("DISPLAY|QT_QPA", k)}
    options = "--duration", 2, "--antenna", "B", "--clock-source", "external", "--live"
    result, err = finish(sound_own_probe(radio, *options, env=screenless))
    assert result["sample_rate_hz"] == 9e5 and "runs at 900000 Hz" in err
    assert result["cfo_hz"] == pytest.approx(4321, abs=1)
    assert result["clock_offset_ppm"] == pytest.approx(-20, abs=0.1)
    assert result["total_gain_db"] == pytest.approx(-10, abs=0.1)
    assert min(result["overflows"], result["gaps"]) >= 2 and result["lost_samples"] >= 2000
    assert "Locked  level -10.0 dB" in err and "carrier offset 4.32" in err and "sO" not in err


def test_every_overflow_is_accounted_for():
    source = chanlab.radio_source(simulated(overflow_every_s=0.11, overflow_samples=77), 2e6, 1e9)
    graph = gr.top_block()
    graph.connect(source, blocks.head(8, 2_100_000), blocks.null_sink(8))
    graph.run()
    truth = {
        name: source._driver.block.read_setting(name) for name in ("overflows", "lost_samples")
    }
    assert truth["overflows"] >= 5
    # The device may have dropped one more run after the last samples that it gave.
    assert 0 <= truth["overflows"] - source.status()["overflows"] <= 1
    assert source.status()["lost_samples"] >= 77 * source.status()["overflows"]
    if truth["overflows"] == source.status()["overflows"]:
        assert source.status()["lost_samples"] == truth["lost_samples"]


@pytest.mark.paced
def test_transmitter_emulator_and_sounder_in_three_processes(tmp_path):
    (tmp_path / "s.yaml").write_text(
        "paths: [{spectrum: static}, {spectrum: static, delay_s: 9e-6, power_db: -7}]\n"
        "normalize: false"
    )
    first, second = f"a{os.getpid()}", f"b{os.getpid()}"
    relay, gains = simulated(rx_air=first, tx_air=second), ("--gain", 0, "--tx-gain", 0)
    others = [
        start_command("probe", simulated(air=first), *TUNED, "--gain", 0, *PROBE, "--json"),
        start_command(
            *("emulate", relay, relay, *TUNED, *gains, "--scenario", tmp_path / "s.yaml"),
            *("--low-latency", "--json"),
        ),
    ]
    folder = tmp_path / "result"
    sounder = start_command(
        "sound", simulated(air=second), *TUNED, *PROBE, "--out", folder, "--json"
    )
    try:
        table = folder / "snapshots.csv"
        wait_until(lambda: table.exists() and table.stat().st_size > 30_000)
    finally:
        for process in (sounder, *others):
            process.send_signal(signal.SIGINT)
    result, sent, relayed = (finish(process)[0] for process in (sounder, *others))
    assert [path["delay_s"] for path in result["paths"]] == pytest.approx([0, 9e-6], abs=2e-8)
    assert result["total_gain_db"] == pytest.approx(0.79 - 12, abs=0.1)
    assert (sent["clipped_values"], relayed["clipped_values"], relayed["headroom_db"]) == (0, 0, 12)
    assert (folder / "profile.png").exists()


@pytest.mark.paced
def test_clipping_and_underflows_are_reported(tmp_path):
    (3 * band_limited_noise(1_000_000)).astype(np.complex64).tofile(tmp_path / "loud.cf32")
    line = "emulate", tmp_path / "loud.cf32", simulated(), "--profile", "EPA", "--doppler", 50
    result, err = finish(start_command(*line, *TUNED, "--gain", 0, "--json"))
    assert result["samples"] == 1_000_000
    assert result["clipped_values"] > 1000 and "raise --headroom" in err

    relay = simulated(overflow_every_s=0.5, overflow_samples=200_000)
    line = "emulate", relay, relay, "--profile", "EPA", "--tx-gain", 0, "--duration", 1.2
    result, err = finish(start_command(*line, *TUNED, "--json"))
    assert result["overflows"] >= 2 and result["underflows"] >= 1


@pytest.mark.paced
@pytest.mark.parametrize("fault", ["silent_after_s", "vanish_after_s"])
def test_a_device_that_dies_ends_in_a_message(tmp_path, fault):
    options = "--timeout", 1, "--out", tmp_path / "result"
    result, err = finish(sound_own_probe(simulated(**{fault: 1}), *options), status=1)
    assert "no samples passed" in err and len(err.splitlines()) < 20
    assert (
        measure_stored(StoredSounding(tmp_path / "result")).summary.main.snapshots
        == result["snapshots"]
        > 100
    )


@pytest.mark.parametrize(
    ("line", "status", "message"),
    [
        ("probe SIM --frequency 1e9", 2, "nothing is sent"),
        ("probe SIM --gain 0", 2, "nothing is sent"),
        ("sound SIM --transmit SIM --frequency 1e9 --gain 0", 2, "--tx-gain"),
        ("probe SIM --frequency 915 --gain 0", 2, "900e6"),
        ("probe SIM --frequency 1e9 --gain 99", 2, "gain is 99"),
        ("sound SIM --frequency 1e9 --antenna C", 2, "A, B"),
        ("sound SIM", 2, "--frequency"),
        ("sound soapy: --frequency 1e9", 2, "driver=NAME"),
        ("sound SIM,cfo=1 --frequency 1e9", 1, "unknown argument cfo"),
        ("sound soapy:driver=absent --frequency 1e9", 1, "cannot open"),
        ("sound SIM --frequency 1e9 --duration 0.2", 1, "no probe found"),
        ("sound SOCKET --timeout 0.3", 1, "no samples passed"),
        ("probe zmq:port", 2, "zmq:PORT"),
    ],
)
def test_refusals(line, status, message):
    line = line.replace("SIM", simulated()).replace("SOCKET", *free_addresses(1))
    assert message in finish(start_command(*line.split(), "--rate", 1e6, *PROBE), status)[1]


@pytest.mark.parametrize("ending", ["kill", "full disk"])
def test_what_was_measured_still_opens(tmp_path, ending):
    def limit_file_size():
        resource.setrlimit(resource.RLIMIT_FSIZE, (20_000_001, 20_000_001))

    folder, data = tmp_path / "result", tmp_path / "result/responses.sigmf-data"
    process = sound_own_probe(simulated(), "--out", folder, preexec_fn=limit_file_size)
    if ending == "kill":
        wait_until(lambda: data.exists() and data.stat().st_size > 3_000_000)
        process.kill()
    _, err = finish(process, -signal.SIGKILL if ending == "kill" else 1)
    for leftover in Path("/dev/shm").glob(
        f"chanlab-sim-*{re.search('air=(.*)', process.args[2])[1]}*"
    ):
        leftover.unlink()
    assert ending == "kill" or "what came before is kept" in err
    summary = chanlab.Sounding.load(folder).summary()
    assert summary["snapshots"] == data.stat().st_size // (8 * 1022)
    assert summary["total_gain_db"] == pytest.approx(-10, abs=0.1)
    assert "name a new folder" in finish(sound_own_probe(simulated(), "--out", folder), 2)[1]


def test_sink_holds_samples_within_full_scale():
    air = f"c{os.getpid()}"
    sink = chanlab.radio_sink(simulated(air=air), 1e5, 1e9, -20)
    source, level = (
        chanlab.radio_source(simulated(air=air, noise_db=-200), 1e5, 1e9),
        blocks.probe_signal_c(),
    )
    graph = gr.top_block()
    graph.connect(blocks.vector_source_c([5 - 0.5j] * 100, True), sink)
    graph.connect(source, level)
    with running(graph):
        wait_until(lambda: abs(level.level() - (0.1 - 0.05j)) < 1e-4)
    assert sink.status()["clipped_values"] == sink.status()["samples"]
    with pytest.raises(chanlab.InputError, match="nothing is sent"):
        chanlab.radio_sink(simulated(), 1e5, 1e9)


def test_a_live_sounding_is_replaced_only_by_force(command):
    def sound_live(*options):
        address = simulated(noise_db=-50)
        line = "sound", address, "--transmit", address, "--tx-gain", -10, *TUNED, *PROBE
        return start_command(*line, "--duration", 0.3, "--out", "roof", *options)

    command.json("probe", "tx.cf32", *PROBE, "--periods", 50)
    of_a_file = "sound", "tx.cf32", "--rate", 1e6, *PROBE, "--out", "roof"
    command.json(*of_a_file, "--max-delay", 2e-5)
    finish(sound_live("--force"))
    assert not Path("roof/profiles.sigmf-data").exists()
    measured = Path("roof/responses.sigmf-data").read_bytes()
    assert command(*of_a_file) == 2 and "cannot be made again" in command.err
    finish(sound_live(), status=2)
    assert Path("roof/responses.sigmf-data").read_bytes() == measured
