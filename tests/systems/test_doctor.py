"""`doctor` on an installation that is broken in one place names that place, and no other."""

import json
import os
import subprocess

import pytest

from helpers import BIN, sweep

# Fails one import as pybind11 does: with the cause the first time, and with a follower after that.
BREAK_IMPORT = """
import sys

class Breaker:
    causes = [{cause!r}]

    def find_spec(self, name, *_):
        if name == {module!r}:
            cause = self.causes.pop() if self.causes else "a type is already registered"
            raise ImportError("initialization failed") from ImportError(cause)

sys.meta_path.insert(0, Breaker())
"""


def run(*arguments, path=""):
    environment = {**os.environ, "PYTHONPATH": str(path)}
    return subprocess.run(
        [BIN / "chanlab", *arguments], env=environment, capture_output=True, text=True
    )


def test_a_sound_installation_passes():
    done = run("doctor")
    assert done.returncode == 0 and "BROKEN" not in done.stdout and "untried" not in done.stdout


BROKEN_IMPORTS = [
    ("gnuradio.chanlab._native", "unknown base type", "gr-chanlab", "unknown base", "again"),
    ("gnuradio.gr", "libvolk.so is gone", "GNU Radio", "libvolk", "--system-site-packages"),
    ("gnuradio.gr", "numpy.core.multiarray failed", "NumPy", "another NumPy", "uninstall"),
    ("numpy", "libblas.so is gone", "NumPy", "libblas", "numpy"),
    ("gnuradio.chanlab.cli.arguments", "a library is too old", "Commands", "too old", "again"),
    ("yaml", "libyaml is gone", "yaml", "libyaml", "yaml"),
]


@pytest.mark.parametrize(
    ("module", "cause", "blamed", "found", "remedy"),
    sweep(BROKEN_IMPORTS, quick=2),
)
def test_only_the_first_error_is_reported(tmp_path, module, cause, blamed, found, remedy):
    (tmp_path / "sitecustomize.py").write_text(BREAK_IMPORT.format(module=module, cause=cause))
    assert f"({cause}); run `chanlab doctor`" in run("demo", path=tmp_path).stderr
    done = run("doctor", path=tmp_path)
    assert done.returncode == 1 and done.stdout.count("BROKEN") == 1
    assert "already registered" not in done.stdout
    checks = json.loads(run("doctor", "--json", path=tmp_path).stdout)["installation"]
    (broken,) = [each for each in checks if each["state"] == "BROKEN"]
    assert broken["name"] == blamed and found in broken["found"] and remedy in broken["remedy"]
