"""The manual against the product."""

import dataclasses
import os
import re
import subprocess
import textwrap

import pytest
from gnuradio import chanlab
from gnuradio.chanlab.base.records import Record

from helpers import BIN, ROOT, run_program

DOCS = ROOT / "docs"
PAGES = [ROOT / "README.md", *sorted(DOCS.rglob("*.md"))]
TUTORIALS = [page for page in PAGES if page.parent == DOCS / "tutorials"]
TEXT = "".join(page.read_text() for page in PAGES)
BLOCK = re.compile(r"(?ms)^ *```(?P<kind>\w*)\n(?P<code>.*?)^ *```")
OPEN_SCENARIO = (
    "import sys; from gnuradio import chanlab; "
    "chanlab.Emulator(chanlab.Scenario.load(sys.argv[1]), 1e7)"
)


def name_of(page):
    return str(page.relative_to(ROOT))


def prose_of(page):
    return BLOCK.sub("", page.read_text())


def descendants(kind):
    return [each for child in kind.__subclasses__() for each in (child, *descendants(child))]


def anchors(page):
    """Markdown hosts drop a heading's punctuation and join its words with hyphens."""
    headings = re.findall(r"(?m)^#+ (.+)$", prose_of(page).lower())
    return {re.sub(r"[^\w -]", "", heading).replace(" ", "-") for heading in headings}


def test_every_scenario_key_and_public_name_is_there():
    for name in chanlab.__all__:  # each is loaded on first use, and its records with it
        getattr(chanlab, name)
    # Users do not write these.
    of_data_files = "Profile", "Clustered", "Wifi", "WifiCluster", "ReplayOutline"
    kinds = [kind for kind in descendants(Record) if kind.__name__ not in of_data_files]
    keys = {field.name for kind in kinds for field in dataclasses.fields(kind)}
    assert len(keys) > 100 and not {*keys, *chanlab.__all__} - set(re.findall(r"\w+", TEXT))


@pytest.mark.parametrize("page", PAGES, ids=name_of)
def test_links_lead_somewhere(page):
    broken = []
    for file, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", prose_of(page)):
        target = page.parent / file if file else page
        if not target.exists() or (anchor and anchor not in anchors(target)):
            broken.append(f"{file}#{anchor}")
    assert not broken


def test_named_tests_exist():
    tests = "".join(file.read_text() for file in (ROOT / "tests").rglob("*.py"))
    assert not [name for name in re.findall(r"`(test_\w+)`", TEXT) if f"def {name}(" not in tests]


def shell_lines(kind, code):
    """What a reader does with a block. Those of other kinds, like text and console, only show."""
    if named := re.match(r"# (\S+\.\w+)\n", code):
        yield f"cat >{named[1]} <<'END_OF_BLOCK'\n{code}END_OF_BLOCK"
        if kind == "yaml" and "\nnodes:" in code:
            yield f"chanlab network {named[1]} --check"
        elif kind == "yaml":
            yield f"python -c '{OPEN_SCENARIO}' {named[1]}"
    elif kind == "python":
        yield f"python - <<'END_OF_BLOCK'\n{code}END_OF_BLOCK"
    elif kind == "sh" and "scripts/" not in code:
        yield code.replace(". .venv/bin/activate", "")


def follow(page, folder):
    """One shell takes the blocks in order, so a variable lasts and a file can be written again."""
    script = ["set -e"]
    for block in BLOCK.finditer(page.read_text()):
        script += shell_lines(block["kind"], textwrap.dedent(block["code"]))
    environment = {**os.environ, "PATH": f"{BIN}:{os.environ['PATH']}"}
    options = {"cwd": folder, "env": environment, "stdin": subprocess.DEVNULL, "timeout": 1200}
    print(f"{name_of(page)}:")
    print(run_program("bash", "-c", "\n".join(script), **options))


@pytest.mark.slow
@pytest.mark.parametrize("page", TUTORIALS, ids=name_of)
def test_a_tutorial_runs_in_an_empty_folder(page, tmp_path):
    follow(page, tmp_path)


@pytest.mark.slow
def test_the_printed_commands_run(tmp_path):
    """These pages share a folder, since some use the sounding that the first two make."""
    first = [DOCS / "sounder.md", DOCS / "analysis.md"]
    left_out = [*first, *TUTORIALS]
    for page in [*first, *(page for page in PAGES if page not in left_out)]:
        follow(page, tmp_path)
