import os
import signal
import subprocess

os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

import pytest
from hypothesis import settings
from PyQt5 import QtWidgets

from helpers import RADIO_DEFAULTS, Command, needs_programs

settings.register_profile("seeded", derandomize=True, database=None, deadline=None, max_examples=40)
settings.load_profile("seeded")

# A shell ignores Ctrl-C in its background jobs, and the commands under test would inherit that.
signal.signal(signal.SIGINT, signal.default_int_handler)


@pytest.fixture(autouse=True)
def _clock_of_simulated_radios(request, monkeypatch):
    """Only a paced test has the cores to itself, so the radios of any other wait for it."""
    if not request.node.get_closest_marker("paced"):
        monkeypatch.setitem(RADIO_DEFAULTS, "clock", "virtual")


@pytest.fixture(scope="session")
def application():
    return QtWidgets.QApplication.instance() or QtWidgets.QApplication([])


@pytest.fixture
def x_display():
    needs_programs("Xvfb", "xdotool")
    line = ["Xvfb", "-displayfd", "1", "-screen", "0", "1280x720x24", "-nolisten", "tcp"]
    with subprocess.Popen(line, stdout=subprocess.PIPE, text=True) as server:
        try:
            yield f":{int(server.stdout.readline())}"
        finally:
            server.terminate()


@pytest.fixture
def command(capsys, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    return Command(capsys)


@pytest.fixture
def sound(command):
    """Sounds an array with the command, and returns its JSON."""

    def run(samples, *options, rate_hz=1e6):
        samples.astype("complex64").tofile("capture.cf32")
        return command.json("sound", "capture.cf32", "--rate", rate_hz, *options)

    return run
