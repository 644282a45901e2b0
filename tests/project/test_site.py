"""The manual as a web site."""

import sys

from gnuradio import chanlab

from helpers import ROOT, run_program


def test_it_builds_without_a_warning(tmp_path):
    """mkdocs.yml makes a warning of a broken link, and of a page that the navigation lacks."""
    line = sys.executable, "-m", "mkdocs", "build", "--strict", "--site-dir", tmp_path
    run_program(*line, cwd=ROOT)
    assert "<table>" in (tmp_path / "reference/scenario.html").read_text()
    python_api = (tmp_path / "reference/python.html").read_text()
    assert not [name for name in chanlab.__all__ if f'id="chanlab.{name}"' not in python_api]
    assert "read_carrier" not in python_api  # It is how a key is read, and not its default.
    assert (tmp_path / "index.html").exists() and (tmp_path / "scenario.schema.json").exists()
