"""Builds the first release beside this checkout, as a peer to measure against."""

import os
import subprocess
from pathlib import Path

COMMIT = "dd7abdf"
_ROOT = Path(__file__).parents[1]


def programs():
    """The folder of its `python` and `chanlab`. The first call takes a few minutes."""
    folder = Path(os.environ.get("CHANLAB_FIRST_RELEASE", _ROOT / "build/first-release"))
    if not (folder / "scripts/setup").exists():
        folder.mkdir(parents=True, exist_ok=True)
        archive = subprocess.check_output(["git", "archive", COMMIT], cwd=_ROOT)
        subprocess.run(["tar", "-x"], input=archive, cwd=folder, check=True)
    subprocess.run([folder / "scripts/setup"], check=True)
    # Where Python is set to save no bytecode, the peer would compile its source at each start.
    python = folder / ".venv/bin/python"
    (package,) = folder.glob(".venv/lib/*/site-packages/gnuradio/chanlab")
    subprocess.run([python, "-m", "compileall", "-q", package], check=True)
    return python.parent
