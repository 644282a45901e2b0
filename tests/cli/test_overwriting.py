"""No command loses a measurement, an input or a stranger's file."""

import json
import shutil
from pathlib import Path

import numpy as np
import pytest
from gnuradio import blocks, chanlab, gr

from helpers import ROOT, white_noise

PROBE = chanlab.Probe.m_sequence(6)
RECEIVED = (np.tile(PROBE.samples, 40) + 0.01 * white_noise(40 * 63)).astype(np.complex64)
SOUND = "sound", "rx.cf32", "--rate", 1e6, "--degree", 6


@pytest.fixture(autouse=True)
def recording(command):
    RECEIVED.tofile("rx.cf32")


def contents(folder="."):
    return {file: file.read_bytes() for file in Path(folder).rglob("*") if file.is_file()}


def assert_refused(command, *line, saying):
    before = contents()
    assert command(*line) == 2 and saying in command.err, command.err
    assert contents() == before


def record(folder):
    graph, recorder = gr.top_block(), chanlab.recorder(PROBE, 1e6, folder)
    graph.connect(
        blocks.vector_source_c(RECEIVED), chanlab.sliding_correlator(PROBE, 1e6), recorder
    )
    graph.run()
    return recorder.folder


def released(folder, **summary_keys):
    shutil.copytree(ROOT / "tests/released/dd7abdf/soundings/echo", folder)
    summary = Path(folder, "summary.json")
    summary.write_text(json.dumps(json.loads(summary.read_text()) | summary_keys))
    return summary


def stranger(folder, name="summary.json"):
    Path(folder).mkdir()
    Path(folder, name).write_text("mine")


PRECIOUS = {
    "of a flowgraph": record,
    "of an array": lambda folder: chanlab.sound(RECEIVED, PROBE, 1e6).save(folder),
    "released, of a radio": lambda folder: released(folder, overflows=0),
    "released, killed": lambda folder: released(folder).unlink(),
    "released, damaged": lambda folder: released(folder).write_text("{"),
    "copied": lambda folder: (
        released("first", overflows=0),
        chanlab.Sounding.load("first").save(folder),
    ),
    "a stranger's summary": stranger,
    "a stranger's picture": lambda folder: stranger(folder, "scattering.png"),
}


@pytest.mark.parametrize("make", PRECIOUS.values(), ids=PRECIOUS)
def test_what_cannot_be_made_again_needs_force(command, make):
    make("kept")
    assert_refused(command, *SOUND, "--out", "kept", saying="--force")
    assert command(*SOUND, "--out", "kept", "--force") == 0
    assert command.json("analyze", "kept")["probe"] == PROBE.description


def test_a_files_sounding_may_be_replaced_by_a_files(command):
    released("old")
    chanlab.sound("rx.cf32", PROBE, 1e6).save("saved")
    stranger("notes", "notes.txt")
    for folder in ("old", "old", "saved", "notes"):
        assert command(*SOUND, "--out", folder) == 0
    assert Path("notes/notes.txt").read_text() == "mine"
    line = "sound", "zmq:2000", *SOUND[2:], "--out", "old"
    assert_refused(command, *line, saying="another sounding")


@pytest.mark.parametrize(
    "inputs",
    [
        ("rx.cf32", "--degree", 6, "--calibration", "cable"),
        ("rx.cf32", "--degree", 6, "--calibration", "link"),
        ("rx.cf32", "--probe", "cable/probe"),
        ("cable/probe.sigmf-data", "--degree", 6),
    ],
)
def test_force_never_replaces_an_input(command, inputs):
    command.json(*SOUND, "--out", "cable")
    Path("link").symlink_to("cable")
    line = "sound", *inputs, "--rate", 1e6, "--out", "cable/", "--force"
    assert_refused(command, *line, saying="is the input")


def test_no_named_output_replaces_part_of_a_sounding(command):
    command.json(*SOUND, "--out", "a")
    command.json(*SOUND, "--out", "b")
    Path("t.csv").write_text("distance_m,loss_db\n1,40\n10,70\n100,99\n")
    Path("alias.yaml").symlink_to("a/summary.json")
    for line in (
        "emulate rx.cf32 a/responses.sigmf-data --rate 1e6 --profile AWGN",
        "emulate zmq:2000 a/responses.sigmf-meta --rate 1e6 --profile AWGN",
        "probe a/probe.sigmf-meta --degree 5",
        "analyze b --report a/summary.json",
        "analyze b --every 1 --csv a/snapshots.csv",
        "fit b --out alias.yaml",
        "pathloss t.csv --plot a/profile.png",
        "demo --out a --force",
    ):
        assert_refused(command, *line.split(), saying="sounding")
    with pytest.raises(chanlab.InputError, match="stored sounding"):
        chanlab.Scenario.from_profile("EPA").save("a/summary.json")
    for _ in range(2):
        command.json("fit", "a", "--out", "a/fit.yaml")
        command.json("probe", "responses.sigmf-meta", "--degree", 5)


def test_the_demo_keeps_a_strangers_scenario(command):
    stranger("mine", "scenario.yaml")
    assert_refused(command, "demo", "--out", "mine", saying="scenario.yaml")


def test_the_recorder_steps_past_a_strangers_files():
    stranger("roof")
    assert record("roof") == Path("roof-2")
    assert contents("roof") == {Path("roof/summary.json"): b"mine"}


@pytest.mark.parametrize("is_in_a_file", [False, True])
def test_a_network_keeps_a_links_ray_file(command, is_in_a_file):
    Path("rays.csv").write_text("delay_s,real,imag\n0,1,0\n")
    Path("link.yaml").write_text("imported: {file: rays.csv}")
    channel = "scenario: link.yaml" if is_in_a_file else "imported: {file: rays.csv}"
    Path("net.yaml").write_text(
        "sample_rate_hz: 1e6\nnodes: {a: {sends: rx.cf32}, b: {receives: rays.csv}}\n"
        f"links: [{{from: a, to: b, {channel}}}]"
    )
    assert_refused(command, "network", "net.yaml", saying="rays.csv")


def test_fit_keeps_a_backup_of_all_but_its_own_untouched_files(command):
    command.json(*SOUND, "--out", "room")
    line, file = ("fit", "room", "--out", "s.yaml"), Path("s.yaml")
    file.write_text(by_hand := "profile: EVA  # my own\n")
    assert "kept as s.yaml.bak" in command.json(*line)["warnings"][-1]
    assert "backup_kept" not in command.json(*line, "--replay")["warning_codes"]
    file.write_text(edited := file.read_text().replace("true", "false"))
    assert "kept as s.yaml.2.bak" in command.json(*line)["warnings"][-1]
    assert [Path(name).read_text() for name in ("s.yaml.bak", "s.yaml.2.bak")] == [by_hand, edited]
    assert chanlab.Scenario.load(file).paths
