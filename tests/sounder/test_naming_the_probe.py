"""A probe that the recording names, and one that the user names wrongly."""

import json
from pathlib import Path

import numpy as np
import pytest
from gnuradio import chanlab

from helpers import finish, simulated, start_command, sweep, white_noise
from validation.air import Air

WIRE = "paths: [{spectrum: static}, {spectrum: static, delay_s: 7e-6, power_db: -6}]"


@pytest.mark.parametrize(
    "options",
    [
        "--degree 8 --mask 0xb8 --sps 3 --rolloff 0.4",
        "--code gold --degree 9 --index 4 --sps 2 --rolloff none",
        "--code gold --degree 9 --transmitters 2 --only 1",
        "--code zadoff-chu --length 353 --root 5",
        "--code pulse --length 200 --sps 2",
        "--code cw --length 512",
        "--probe own.cf32",
    ],
)
def test_the_code_goes_through_emulate(command, options):
    np.sign(white_noise(300).real).astype(np.complex64).tofile("own.cf32")
    Path("wire.yaml").write_text(WIRE)
    command.json("probe", "tx.sigmf-meta", *options.split(), "--periods", 30, "--rate", 1e6)
    command.json("emulate", "tx.sigmf-meta", "rx.sigmf", "--scenario", "wire.yaml", "--snr", 30)
    named = options.replace("--transmitters 2 --only 1", "--index 1").split()
    assert command.json("sound", "rx.sigmf") == command.json("sound", "rx.sigmf", *named)


def test_two_transmitters_the_library_and_a_campaign_read_it_too(command):
    Path("site").mkdir()
    Path("two.yaml").write_text(WIRE + "\nantennas: {tx: 2, rx: 1}")
    command.json(
        "probe", "tx.sigmf-meta", "--degree", 9, "--transmitters", 2, "--periods", 20, "--rate", 1e6
    )
    command.json("emulate", "tx", "site/rx.sigmf-meta", "--scenario", "two.yaml", "--snr", 30)
    assert len(chanlab.sound("site/rx.sigmf-meta").summary()["links"]) == 2
    assert command.json("campaign", "site", "--out", "result")["recordings"][0]["paths"] == 2


@pytest.mark.parametrize(
    "sent",
    [3, {"probes": []}, {"probes": [{"kind": "load"}]}, {"probes": [{"kind": "gold", "x": 1}]}],
)
def test_damaged_metadata_is_refused_and_options_overrule_it(command, sent):
    command.json("probe", "tx.sigmf-meta", "--degree", 7, "--periods", 9, "--rate", 1e6)
    metadata = json.loads(Path("tx.sigmf-meta").read_text())
    metadata["global"]["chanlab:sent"] = sent
    Path("tx.sigmf-meta").write_text(json.dumps(metadata))
    assert command("sound", "tx") == 2 and "chanlab:sent" in command.err
    assert command("sound", "tx", "--degree", 7) == 0


@pytest.mark.parametrize("snr_db", sweep([0, 30]))
@pytest.mark.parametrize(
    ("code", "true", "given"),
    [
        *(
            ("--degree 9", true, given)
            for true, given in ((2, 1), (2, 4), (1, 2), (4, 2), (3, 2), (1, 8))
        ),
        ("--degree 6", 2, 4),
        ("--code gold --degree 9", 4, 1),
        ("--code zadoff-chu --length 353", 2, 1),
        ("--code pulse --length 300", 2, 4),
    ],
)
def test_the_wrong_samples_per_chip_are_refused_with_the_right_ones(
    command, code, true, given, snr_db
):
    command.json("probe", "probe.cf32", *code.split(), "--sps", true)
    air = Air(1, 200, chanlab.load_probe("probe.cf32"), true)
    air.clock_offset /= 10
    (air.paths(*air.three_paths()) + air.noise(snr_db)).astype(np.complex64).tofile("rx.cf32")
    line = "sound", "rx.cf32", "--rate", 2.5e6, *code.split(), "--out", "site", "--sps"
    assert command(*line, given) == 1 and command.err.strip().endswith(f"give --sps {true}")
    assert not Path("site").exists()
    assert command(*line, true) == 0


def test_a_radio_is_told_too():
    radio = simulated(), "--rate", 1e6, "--frequency", 915e6, "--gain", 10, "--degree", 9
    sender = start_command("probe", *radio, "--sps", 2)
    try:
        _, said = finish(start_command("sound", *radio, "--duration", 4), 1)
    finally:
        sender.kill()
        sender.communicate()
    assert "give --sps 2" in said


def test_an_input_under_one_step_is_told_to_raise_the_gain(command):
    np.round(0.3 * white_noise(50_000).view(float)).astype(np.int8).tofile("rx.ci8")
    assert command("sound", "rx.ci8", "--rate", 1e6, "--degree", 9) == 1
    assert "raise the gain" in command.err
