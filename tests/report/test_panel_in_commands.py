"""`emulate --live` and `network --live` in a real window, under X's own mouse and keys."""

import json
import os
import signal
import subprocess

import numpy as np
import pytest
from gnuradio import chanlab

from helpers import (
    finish,
    free_addresses,
    needs_programs,
    run_program,
    simulated,
    start_command,
    wait_until,
)

SCREEN = 1366, 768


class Desktop:
    """A small laptop's screen, without a window manager."""

    def __init__(self, display, folder):
        self.environment = os.environ | {"DISPLAY": display, "QT_QPA_PLATFORM": "xcb"}
        self.folder, self.processes = folder, []

    def start(self, *arguments):
        process = start_command(
            *arguments, "--live", "--json", env=self.environment, cwd=self.folder
        )
        self.processes.append(process)
        line = "search", "--sync", "--onlyvisible", "--name", "Channel Panel"
        self.window = self.xdotool(*line).split()[0]
        self.xdotool("windowfocus", "--sync", self.window)
        return process

    def xdotool(self, *arguments):
        return run_program("xdotool", *arguments, env=self.environment, timeout=60)

    def size(self):
        lines = self.xdotool("getwindowgeometry", "--shell", self.window).split()
        values = dict(line.split("=") for line in lines)
        return int(values["WIDTH"]), int(values["HEIGHT"])

    def type_in_field(self, tabs, text):
        """The profile's list has the focus at first."""
        self.xdotool("key", *["Tab"] * tabs)
        self.xdotool("type", text + "\r")


@pytest.fixture
def desktop(tmp_path):
    needs_programs("Xvfb", "xdotool")
    screen = f"{SCREEN[0]}x{SCREEN[1]}x24"
    line = ["Xvfb", "-displayfd", "1", "-screen", "0", screen, "-nolisten", "tcp", "-noreset"]
    with subprocess.Popen(line, stdout=subprocess.PIPE, text=True) as server:
        made = Desktop(f":{int(server.stdout.readline())}", tmp_path)
        yield made
        for process in made.processes:
            process.kill()
        server.terminate()


def test_typing_changes_the_channel_and_closing_ends_the_run(desktop):
    into, out, control = free_addresses(3)
    flags = "--rate", 1e6, "--profile", "EVA", "--doppler", 70, "--control", control
    process = desktop.start("emulate", into, out, *flags)
    assert np.all(np.array(desktop.size()) <= SCREEN)
    desktop.type_in_field(1, "300")
    with chanlab.Remote(control) as remote:
        wait_until(lambda: remote.get()["max_doppler_hz"] == 300)
    desktop.xdotool("key", "ctrl+w")
    result, said = finish(process)
    assert "seed" in result and "Traceback" not in said


@pytest.mark.slow
def test_ctrl_c_ends_a_network_and_keeps_its_recording(desktop):
    radio = {"address": simulated(), "frequency_hz": 9e8, "gain_db": 0}
    nodes = {"a": {"sends": radio}, "b": {"receives": "heard.sigmf-meta"}}
    links = [{"from": "a", "to": "b", "profile": "EPA", "max_doppler_hz": 5}]
    keys = {"sample_rate_hz": 1e6, "nodes": nodes, "links": links}
    (desktop.folder / "pair.yaml").write_text(json.dumps(keys))
    (control,) = free_addresses(1)
    process = desktop.start("network", "pair.yaml", "--control", control)
    with chanlab.Remote(control) as remote:
        wait_until(lambda: remote.get(between=["a", "b"])["time_s"] > 1)
    process.send_signal(signal.SIGINT)
    result, _ = finish(process)
    assert (desktop.folder / "heard.sigmf-data").stat().st_size == 8 * result["samples"] > 0


@pytest.mark.slow
def test_closing_the_window_leaves_no_half_of_a_file(desktop):
    np.ones(20_000_000, np.complex64).tofile(desktop.folder / "in.cf32")
    (old := desktop.folder / "out.cf32").write_bytes(b"an older result")
    process = desktop.start("emulate", "in.cf32", old, "--rate", 8e3, "--profile", "Moving_1")
    desktop.xdotool("key", "ctrl+w")
    finish(process, 130)
    assert old.read_bytes() == b"an older result"


@pytest.mark.parametrize(
    ("variables", "words"),
    [({}, "there is none here"), ({"QT_QPA_PLATFORM": "absent"}, "Qt could not open one")],
)
def test_without_a_screen_nothing_is_opened(command, monkeypatch, tmp_path, variables, words):
    for name in ("DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM"):
        monkeypatch.delenv(name, raising=False)
    for name, value in variables.items():
        monkeypatch.setenv(name, value)
    np.ones(100, np.complex64).tofile("in.cf32")
    assert (
        command("emulate", "in.cf32", "out.cf32", "--rate", 1e6, "--profile", "EPA", "--live") == 2
    )
    assert words in command.err and "leave it out" in command.err
    assert [file.name for file in tmp_path.iterdir()] == ["in.cf32"]
