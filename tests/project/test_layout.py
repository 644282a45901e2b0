"""The shape of the project: which folder may use which."""

import ast
import graphlib
import re

import pytest

from helpers import ROOT

PACKAGE, LIB = ROOT / "python/chanlab", ROOT / "lib"

# Every folder may also import `base`. One that is not listed counts as the folder around it.
PYTHON_ARROWS = {
    "base": "",
    "propagation": "",
    "tables": "",
    "radios": "",
    "rays": "tables",
    "recordings": "tables",
    "scenario": "propagation tables rays recordings",
    "probing": "recordings",
    "runtime": "recordings",
    "stream/ends": "tables recordings",
    "analysis": "propagation tables scenario probing",
    "campaign/route": "propagation tables analysis",
    "report": "propagation tables probing analysis",
    "report/channel": "_native scenario report sounder/store emulator",
    "sounder/store": "recordings probing analysis",
    "emulator": "propagation _native rays recordings scenario probing analysis sounder/store",
    "modems": "_native scenario runtime report emulator",
    "network": "propagation _native radios recordings scenario stream/ends report emulator",
    "report/live/channel": "scenario report report/channel emulator network",
    "sounder": "_native recordings scenario probing runtime analysis campaign/route "
    "report sounder/store emulator",
    "blocks": "_native radios scenario probing analysis report sounder/store emulator "
    "modems network report/live/channel sounder",
    "campaign": "propagation tables recordings scenario probing runtime analysis campaign/route "
    "report sounder",
    "companion": "radios scenario probing emulator network blocks",
    "stream": "_native radios recordings runtime stream/ends emulator blocks",
    "emulator/run": "_native radios recordings scenario runtime stream/ends emulator blocks stream",
    "network/run": "recordings scenario stream/ends emulator network stream",
    "modems/programs": "tables recordings scenario runtime emulator modems stream emulator/run",
    "sounder/live": "_native radios recordings probing analysis report sounder blocks stream",
    "cli": "propagation tables radios recordings scenario probing runtime "
    "stream/ends analysis campaign/route report report/channel sounder/store emulator modems "
    "network sounder campaign companion stream emulator/run network/run "
    "sounder/live modems/programs report/live/channel",
}
# Only these may import each outside framework.
FRAMEWORK_USERS = {
    "gnuradio": "blocks radios modems stream stream/ends emulator/run network/run sounder/live "
    "companion",
    "pmt": "blocks stream/ends",
    "matplotlib": "report network",
    "PyQt5": "companion report report/live/channel sounder/live",
}
# Every folder may also include `core`.
CXX_ARROWS = {
    "core": "",
    "emulator": "",
    "sounder": "",
    "diversity": "",
    "radio": "",
    "sim_radio": "emulator radio",
    "blocks": "emulator sounder diversity radio",
}


def folders_with(pattern, root):
    return {file.relative_to(root).parts[0] for file in root.glob(f"*/**/{pattern}")}


def folder_of(parts):
    inner_first = ("/".join(parts[:depth]) for depth in (3, 2))
    return next((name for name in inner_first if name in PYTHON_ARROWS), parts[0])


def imports_of(file):
    """Returns the folders of ours that a module imports, and the outside packages."""
    place = file.relative_to(PACKAGE).parts
    ours, outside = set(), set()
    for node in ast.walk(ast.parse(file.read_text())):
        if isinstance(node, ast.Import):
            outside |= {alias.name.split(".")[0] for alias in node.names}
        elif isinstance(node, ast.ImportFrom) and not node.level:
            outside.add(node.module.split(".")[0])
        elif isinstance(node, ast.ImportFrom):
            module = (*place[: -node.level], *filter(None, (node.module or "").split(".")))
            ours |= {folder_of((*module, alias.name)) for alias in node.names}
    return ours, outside


def test_every_folder_has_its_arrows_and_they_make_no_cycle():
    assert folders_with("*.py", PACKAGE) == {name.split("/")[0] for name in PYTHON_ARROWS}
    assert folders_with("*.cc", LIB) == set(CXX_ARROWS)
    for arrows in (PYTHON_ARROWS, CXX_ARROWS):
        graphlib.TopologicalSorter({name: used.split() for name, used in arrows.items()}).prepare()


@pytest.mark.parametrize("folder", PYTHON_ARROWS)
def test_python_imports_follow_the_arrows(folder):
    for file in (PACKAGE / folder).rglob("*.py"):
        if folder_of(file.relative_to(PACKAGE).parts) != folder:
            continue
        ours, outside = imports_of(file)
        assert ours <= {"base", folder, *PYTHON_ARROWS[folder].split()}, file
        for framework in outside & set(FRAMEWORK_USERS):
            assert folder in FRAMEWORK_USERS[framework].split(), f"{file} imports {framework}"


@pytest.mark.parametrize("folder", CXX_ARROWS)
def test_includes_follow_the_arrows(folder):
    for file in (LIB / folder).rglob("*.*"):
        source = file.read_text()
        included = set(re.findall(r'#include "([^/"]+)', source))
        assert included <= {"core", folder, *CXX_ARROWS[folder].split()}, file
        knows_framework = re.search(r"#include <(pmt|pybind11|gnuradio/(?!chanlab))", source)
        assert folder == "blocks" or not knows_framework, file


def is_sequence(node):
    is_text = isinstance(node, ast.Constant) and isinstance(node.value, str | bytes)
    return is_text or isinstance(node, ast.List | ast.Tuple | ast.JoinedStr)


def nodes_of(file):
    return ast.walk(ast.parse(file.read_text()))


def is_condition(node):
    is_cast = isinstance(node, ast.Call) and getattr(node.func, "id", "") == "bool"
    return is_cast or isinstance(node, ast.Compare | ast.BoolOp)


def test_no_sequence_is_repeated_by_a_condition():
    """An `if` reads better, and from NumPy 2 a comparison of its numbers is no count."""
    for file in PACKAGE.rglob("*.py"):
        for node in nodes_of(file):
            if isinstance(node, ast.BinOp) and type(node.op) is ast.Mult and is_sequence(node.left):
                assert not is_condition(node.right), (file, node.lineno)


def test_no_module_reaches_into_the_private_members_of_another():
    """Those of the native classes are private only to keep them out of the public blocks."""
    of_libraries = {"_replace", "_exit", "_group_actions"}
    native = set(re.findall(r"\b_\w+", (PACKAGE / "_native.pyi").read_text()))
    for file in PACKAGE.rglob("*.py"):
        source = file.read_text()
        own = set(re.findall(r"(?:def |self\.|\n    )(_\w+)", source))
        for node in nodes_of(file):
            if isinstance(node, ast.Attribute) and re.match("_[^_]", node.attr):
                assert node.attr in own | native | of_libraries, (file, node.lineno)
