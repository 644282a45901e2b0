"""A file that changes under a channel, two callers, and changes in quick succession."""

import contextlib
import shutil
import threading
import time

import numpy as np
import pytest
from gnuradio import chanlab

from helpers import ROOT, error_db, run_chain, white_noise

RATE_HZ = 1e6


def played_file(kind, folder):
    """Returns the keys that play it, and what spoils it."""
    if kind == "replay":
        shutil.copytree(ROOT / "tests/released/dd7abdf/soundings/echo", folder / "echo")
        return {"replay": {"sounding": folder / "echo"}}, lambda: shutil.rmtree(folder / "echo")
    (file := folder / "rays.csv").write_text("delay_s,real,imag\n0,1,0\n2e-6,0,0.5\n")
    return {"imported": {"file": file}}, lambda: file.write_text("delay_s,real,imag\n0,-1,0\n")


def passed_through(form, keys, meanwhile):
    """Makes a channel, calls `meanwhile`, and then changes its gain."""
    sent = white_noise(20_000)
    if form == "network":
        link = {"from": "a", "to": "b", **keys}
        network = chanlab.Network(
            {"sample_rate_hz": RATE_HZ, "nodes": {"a": {}, "b": {}}, "links": [link]}, 1
        )
        meanwhile()
        network.set_link("a", "b", gain_db=-6)
        return network.process({"a": sent})["b"]
    channel = getattr(chanlab, form)(chanlab.Scenario(**keys), RATE_HZ, 1)
    meanwhile()
    channel.set_gain_db(-6)
    return channel.process(sent) if form == "Emulator" else run_chain(sent, channel)[0]


@pytest.mark.parametrize("form", ["Emulator", "fading_channel", "network"])
@pytest.mark.parametrize("kind", ["imported", "replay"])
def test_a_running_channel_reads_its_file_once(tmp_path, kind, form):
    keys, spoil = played_file(kind, tmp_path)
    expected = passed_through(form, keys, lambda: None)
    assert error_db(passed_through(form, keys, spoil), expected) < -100


def test_a_new_channel_of_the_same_scenario_reads_the_file_again(tmp_path):
    keys, spoil = played_file("imported", tmp_path)
    scenario = chanlab.Scenario(**keys)
    first = chanlab.Emulator(scenario, RATE_HZ)
    spoil()
    assert chanlab.Emulator(scenario, RATE_HZ).process(np.ones(99))[-1] == pytest.approx(
        -1, abs=1e-4
    )
    assert first.scenario == scenario


def test_a_second_caller_gets_an_error_and_spoils_nothing():
    scenario = chanlab.Scenario(profile="EVA", max_doppler_hz=500)
    emulator, sent, outputs = (
        chanlab.Emulator(scenario, RATE_HZ, 1, threads=2),
        white_noise(200_000),
        [],
    )
    is_refused = threading.Event()

    def intrude():
        while not is_refused.is_set():
            try:
                emulator.true_gains([0])
            except chanlab.InputError:
                is_refused.set()
            time.sleep(0.001)  # Otherwise the other thread may get its turn only inside the call.

    (intruder := threading.Thread(target=intrude, daemon=True)).start()
    while not (is_refused.is_set() and outputs):
        with contextlib.suppress(chanlab.InputError):
            outputs.append(emulator.process(sent))
    intruder.join()
    alone = chanlab.Emulator(scenario, RATE_HZ, 1)
    assert all(error_db(each, alone.process(sent)) < -100 for each in outputs)


@pytest.mark.parametrize("ppm", [0, 700, -700])
def test_keyed_noise_after_two_quick_changes_is_the_same_for_any_cuts(ppm):
    rng = np.random.default_rng(5)
    sent = white_noise(60_000) * np.repeat(rng.uniform(0.5, 3, 60), 1000)
    plain = chanlab.Scenario(profile="AWGN", radio={"clock_offset_ppm": ppm})

    def output(cuts):
        emulator = chanlab.Emulator(plain, RATE_HZ, 1)
        emulator.set_gain_db(-3)
        emulator.process(sent[:100])
        emulator.set_scenario(plain.replace(noise={"snr_db": 0}, signal_power="keyed"))
        return np.concatenate([emulator.process(part) for part in np.split(sent[100:], cuts)])

    whole = output([])
    for count in 3, 300:
        assert error_db(output(np.sort(rng.integers(0, 59_000, count))), whole) < -100
