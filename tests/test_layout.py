"""The shape of the project."""

import ast
import re

import pytest

from helpers import ROOT

PACKAGE = ROOT / "python/chanlab"
LAYERS = {
    "models": 0,
    "analysis": 1,
    "_native": 2,
    "formats": 2,
    "report": 3,
    "blocks": 4,
    "jobs": 5,
    "cli": 6,
}


@pytest.mark.parametrize("layer", sorted(set(LAYERS) - {"_native"}))
def test_imports_point_one_way(layer):
    for file in (PACKAGE / layer).rglob("*.py"):
        depth = len(file.relative_to(PACKAGE).parts)
        for node in ast.walk(ast.parse(file.read_text())):
            if isinstance(node, ast.ImportFrom) and node.level == depth:
                target = (node.module or node.names[0].name).split(".")[0]
                assert LAYERS[target] <= LAYERS[layer], f"{file} imports {target}"
        assert LAYERS[layer] > 1 or not re.search(
            r"(from|import) (gnuradio|pmt|matplotlib)", file.read_text()
        )


def test_the_dsp_knows_no_framework():
    folders = ("core", "diversity", "emulator", "sounder")
    for file in (file for folder in folders for file in (ROOT / "lib" / folder).rglob("*.*")):
        assert not re.search(r"#include <(pmt|pybind11|gnuradio/(?!chanlab))", file.read_text())


def test_the_wheel_needs_what_the_checkout_does():
    for line in (ROOT / "requirements.txt").read_text().splitlines():
        assert line.startswith("#") or f'"{line}"' in (ROOT / "pyproject.toml").read_text()
