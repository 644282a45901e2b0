"""Each example is compiled by grcc, run, and judged on what it measured."""

import json
import os
import subprocess
import sys

import pytest

from helpers import ROOT, run_python

RUNNER = """
import json, time
from PyQt5 import Qt
app = Qt.QApplication([])
from {name} import {name}
graph = {name}()
graph.start()
deadline = time.monotonic() + 60
while not (result := {measured}) and time.monotonic() < deadline:
    app.processEvents()
    time.sleep(0.02)
graph.stop()
graph.wait()
print(json.dumps(result))
"""


def run_example(name, folder, measured):
    env = {
        **os.environ,
        "HOME": str(folder),
        "GRC_BLOCKS_PATH": f"{sys.prefix}/share/gnuradio/grc/blocks",
    }
    grcc = [sys.executable, "/usr/bin/grcc", "-o", folder, ROOT / "examples" / f"{name}.grc"]
    done = subprocess.run(grcc, env=env, capture_output=True, text=True)
    assert done.returncode == 0, done.stdout + done.stderr
    printed = run_python(RUNNER.format(name=name, measured=measured), cwd=folder, env=env)
    return json.loads(printed.splitlines()[-1])


def test_emulate_and_sound(tmp_path):
    summary = run_example("emulate_and_sound", tmp_path, "graph.profile.summary()")
    assert summary["rms_delay_spread_s"] == pytest.approx(357e-9, rel=0.1)
