"""How the examples first look to someone new: with a fresh home folder, on a small screen."""

import itertools
import json
import os
import re
import shlex
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
from gnuradio import chanlab
from PyQt5 import QtCore, QtWidgets

from helpers import (
    GRCC,
    ROOT,
    free_addresses,
    needs_gnuradio,
    run_program,
    simulated,
    wait_until,
)

EXAMPLES = sorted((ROOT / "examples").glob("*.grc"))
NOTHING_AMISS = {file.stem: [] for file in EXAMPLES}
# Companion shows so much of its canvas on a screen of 1366 by 768.
CANVAS_WIDTH, CANVAS_HEIGHT = 1170, 545


def environment(home, display=None):
    return {
        **{name: value for name, value in os.environ.items() if not name.startswith("XDG_")},
        "HOME": str(home),
        "GRC_BLOCKS_PATH": f"{chanlab.__path__[0]}/share/grc",
        **({"DISPLAY": display, "QT_QPA_PLATFORM": "xcb"} if display else {}),
    }


def look_with(script, *arguments, **options):
    said = run_program(sys.executable, Path(__file__).with_name(script), *arguments, **options)
    return json.loads(said.splitlines()[-1])


@pytest.fixture(scope="module")
def compiled(tmp_path_factory):
    needs_gnuradio("grc", "qtgui", "soapy")
    folder = tmp_path_factory.mktemp("compiled")
    run_program(sys.executable, GRCC, "-o", folder, *EXAMPLES, env=environment(folder))
    return folder


def test_every_window_shows_its_plots_and_controls_whole(compiled, x_display, tmp_path):
    probe = chanlab.Probe.m_sequence(9, samples_per_chip=2)
    samples = np.tile(probe.samples, 50).astype(np.complex64)
    samples.tofile(tmp_path / "rx.cf32")
    chanlab.sound(samples, probe, 5e6).save(tmp_path / "sounding")
    radio = {"radio": simulated()}
    sockets = ("downlink_in", "downlink_out", "uplink_in", "uplink_out")
    parameters = {
        **dict.fromkeys(("sdr_emulator", "sounder_receiver", "sounder_transmitter"), radio),
        "zeromq_link": dict(zip(sockets, free_addresses(4), strict=True)),
    }
    files = {f"{compiled / name}.py": parameters.get(name, {}) for name in NOTHING_AMISS}
    options = {"cwd": tmp_path, "env": environment(tmp_path, x_display)}
    assert look_with("look_at_windows.py", json.dumps(files), **options) == NOTHING_AMISS


def test_a_size_that_the_user_gave_is_kept(application, tmp_path):
    window = QtWidgets.QWidget()
    window.settings = QtCore.QSettings(str(tmp_path / "saved.ini"), QtCore.QSettings.IniFormat)
    window.resize(300, 200)
    window.settings.setValue("geometry", window.saveGeometry())
    hook = sys.excepthook
    chanlab.grc.prepare_window(window)
    assert (window.width(), window.height(), sys.excepthook) == (300, 200, hook)


def refusal_of(program, folder, *arguments):
    line = [sys.executable, program, *arguments]
    options = {"cwd": folder, "env": environment(folder), "timeout": 60}
    done = subprocess.run(line, capture_output=True, text=True, **options)
    assert done.returncode == 1 and "Traceback" not in done.stderr
    return done.stderr.partition("cannot start: ")[2]


@pytest.mark.parametrize(
    ("name", "needed"),
    [
        pytest.param("sounder_file", "rx.cf32", marks=pytest.mark.slow),
        ("replay_sounding", "sounding"),
    ],
)
def test_without_its_input_an_example_says_how_to_make_one(compiled, command, name, needed):
    said = refusal_of(compiled / f"{name}.py", Path.cwd())
    assert str(Path.cwd() / needed) in said
    for line in re.findall(r"(?m)^chanlab (.*)", said):
        assert command(*shlex.split(line)) == 0, command.err
    assert Path(needed).exists()


@pytest.mark.slow
def test_a_block_that_refuses_to_start_says_why_without_a_traceback(compiled, tmp_path):
    said = refusal_of(compiled / "replay_sounding.py", tmp_path, "--folder", tmp_path)
    assert "holds no sounding" in said


@pytest.mark.slow
def test_the_reason_is_shown_in_a_dialog(compiled, x_display, tmp_path):
    def xdotool(*arguments):
        return subprocess.run(["xdotool", *arguments], capture_output=True, text=True, **options)

    def has_ended():
        if dialog := xdotool("search", "--onlyvisible", "--name", "cannot start").stdout.strip():
            dialogs.append(dialog)
            xdotool("windowfocus", dialog, "key", "Return")
        return program.poll() is not None

    options, dialogs = {"cwd": tmp_path, "env": environment(tmp_path, x_display)}, []
    with subprocess.Popen([sys.executable, compiled / "sounder_file.py"], **options) as program:
        try:
            wait_until(has_ended)
        finally:
            program.kill()
    assert dialogs and program.returncode == 1


def faults_on_canvas(drawing):
    yield from drawing["errors"]
    for (one, first), (other, second) in itertools.combinations(drawing["boxes"].items(), 2):
        if all(np.less(first[:2], second[2:])) and all(np.less(second[:2], first[2:])):
            yield f"{one} overlaps {other}"
    for name, (left, top, right, bottom) in drawing["boxes"].items():
        if min(left, top) < 0 or right > CANVAS_WIDTH:
            yield f"{name} is cut off"
        if name == "channel" and top > CANVAS_HEIGHT - 100:
            yield "the channel is out of sight"
        for wire in drawing["wires"]:
            is_under = any(left < x < right and top < y < bottom for x, y in wire["points"])
            if is_under and name not in wire["ends"]:
                yield f"the wire of {wire['ends']} runs under {name}"


@pytest.mark.slow
def test_nothing_on_the_canvas_overlaps_or_is_cut_off(x_display, tmp_path):
    needs_gnuradio("grc", "qtgui", "soapy")
    pytest.importorskip("gi")
    drawings = look_with("look_at_canvas.py", *EXAMPLES, env=environment(tmp_path, x_display))
    assert {name: list(faults_on_canvas(each)) for name, each in drawings.items()} == NOTHING_AMISS
