"""Runs GNU Radio Companion, or its compiler, so that it finds this module."""

import filecmp
import importlib.util
import os
import shutil
import site
import subprocess
import sys
from pathlib import Path

from gnuradio import gr

from ..base.errors import RunError, unknown
from ..base.notices import Notice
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


def _program(name: str) -> Path:
    """Finds a program of this GNU Radio first, since another may be on PATH too."""
    path = shutil.which(name, path=Path(gr.prefix(), "bin")) or shutil.which(name)
    if not path or not importlib.util.find_spec("gnuradio.grc"):
        raise RunError(Notice("companion_missing", name=name))
    return Path(path)


def _gnuradio_has_our_blocks() -> bool:
    """Companion warns of each block that it finds twice."""
    ours, stock = SHARE / "grc", Path(gr.prefix(), "share/gnuradio/grc/blocks")
    names = [file.relative_to(ours) for file in ours.rglob("*.yml")]
    same, _, _ = filecmp.cmpfiles(ours, stock, names, shallow=False)
    return len(same) == len(names)


def _run(program: Path, *arguments: str | Path) -> None:
    environment = dict(os.environ)
    if not _gnuradio_has_our_blocks():
        environment["GRC_BLOCKS_PATH"] = with_search_path("GRC_BLOCKS_PATH", "grc")
    if str(installed_in := SHARE.parents[2]) not in site.getsitepackages():
        given = os.environ.get("PYTHONPATH")
        environment["PYTHONPATH"] = os.pathsep.join(filter(None, [given, str(installed_in)]))
    # GRC runs flowgraphs with its own interpreter, so that must be this one.
    if subprocess.run([sys.executable, program, *arguments], env=environment).returncode:
        raise RunError(Notice("companion_failed", name=program.name))


def _check_qt_companion() -> None:
    if not importlib.util.find_spec("gnuradio.grc.gui_qt"):
        raise RunError(Notice("no_qt_companion", version=gr.version()))
    try:
        importlib.import_module("qtpy.QtSvg")
    except ImportError as error:
        raise RunError(Notice("qt_companion_broken", error=error)) from None


def open_companion(name: str | None, uses_qt: bool) -> None:
    program = _program("gnuradio-companion")
    if uses_qt:
        _check_qt_companion()
    options = ["--qt"] if uses_qt else []
    _run(program, *options, *([_flowgraph(name, True)] if name else []))


def compile_flowgraph(name: str, folder: str) -> None:
    program, flowgraph = _program("grcc"), _flowgraph(name, False)
    Path(folder).mkdir(parents=True, exist_ok=True)
    _run(program, "--output", Path(folder).absolute(), flowgraph)
