"""Runs GNU Radio Companion, or its compiler, so that it finds this module."""

import os
import shutil
import site
import subprocess
import sys
from pathlib import Path

from ..base.errors import RunError, unknown
from ..base.share import SHARE, with_search_path


def _flowgraph(name: str, copies_examples: bool) -> Path:
    """An example is copied here first, so that the installed one stays as it is."""
    examples = {path.stem: path for path in sorted((SHARE / "examples").glob("*.grc"))}
    for path in (Path(name), Path(f"{name}.grc")):
        if path.is_file():
            return path.absolute()
    if name not in examples:
        raise unknown("flowgraph file or example", name, examples)
    return (
        Path(shutil.copyfile(examples[name], f"{name}.grc")).absolute()
        if copies_examples
        else examples[name]
    )


def _run(program: str, *arguments: str | Path) -> None:
    if not (path := shutil.which(program)):
        raise RunError(f"{program} is not on PATH; install GNU Radio's Companion")
    environment = {**os.environ, "GRC_BLOCKS_PATH": with_search_path("GRC_BLOCKS_PATH", "grc")}
    if str(installed_in := SHARE.parents[2]) not in site.getsitepackages():
        given = os.environ.get("PYTHONPATH")
        environment["PYTHONPATH"] = os.pathsep.join(filter(None, [given, str(installed_in)]))
    # GRC runs flowgraphs with its own interpreter, so that must be this one.
    if subprocess.run([sys.executable, path, *arguments], env=environment).returncode:
        raise RunError(f"{program} failed; its messages are above, and `chanlab doctor` may help")


def open_companion(name: str | None) -> None:
    _run("gnuradio-companion", *([_flowgraph(name, True)] if name else []))


def compile_flowgraph(name: str, folder: str) -> None:
    flowgraph = _flowgraph(name, False)
    Path(folder).mkdir(parents=True, exist_ok=True)
    _run("grcc", "--output", Path(folder).absolute(), flowgraph)
