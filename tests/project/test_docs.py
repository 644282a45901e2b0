"""The manual against the product."""

import dataclasses
import os
import re
import subprocess
import textwrap

import pytest
from gnuradio import chanlab
from gnuradio.chanlab.base.records import Record
from printed_output import lines_not_printed

from helpers import BIN, ROOT, run_program

DOCS = ROOT / "docs"
PAGES = [ROOT / "README.md", *sorted(DOCS.rglob("*.md"))]
TUTORIALS = [page for page in PAGES if page.parent == DOCS / "tutorials"]
TEXT = "".join(page.read_text() for page in PAGES)
BLOCK = re.compile(r"(?ms)^ *```(?P<kind>\w*)\n(?P<code>.*?)^ *```")
NEXT_BLOCK = "@next-block@"
# This stands before the output of a run that has no seed, or that depends on the computer.
VARIES = "<!-- The numbers vary. -->"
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
    """Returns the lines of output that the page shows and its commands do not print.

    One shell takes the blocks in order, so a variable lasts and a file can be written again.
    """
    text, script, shown, last_end = page.read_text(), ["set -e", "exec 2>&1"], [], None
    for block in BLOCK.finditer(text):
        code = textwrap.dedent(block["code"])
        if lines := list(shell_lines(block["kind"], code)):
            script += [f"echo {NEXT_BLOCK}", *lines]
            shown.append(("", False))
        elif block["kind"] == "text" and last_end:
            lead = text[last_end : block.start()].strip()
            if len(lead.splitlines()) <= 1:  # Anything further off shows a file or a message.
                shown[-1] = code, VARIES in lead
        last_end = block.end() if block["kind"] in ("sh", "python") and lines else None
    environment = {**os.environ, "PATH": f"{BIN}:{os.environ['PATH']}"}
    options = {"cwd": folder, "env": environment, "stdin": subprocess.DEVNULL, "timeout": 1200}
    output = run_program("bash", "-c", "\n".join(script), **options)
    print(f"{name_of(page)}:\n{output}")
    return [
        f"{name_of(page)}: {line}"
        for (code, varies), printed in zip(shown, output.split(NEXT_BLOCK)[1:], strict=True)
        for line in lines_not_printed(code, printed, varies)
    ]


def test_a_changed_figure_or_word_is_noticed():
    printed = "Snapshots   3,999\nRMS delay spread  108.7 ns\nWrote /tmp/a/b.yaml"
    same = "RMS delay spread 108.8 ns\n...\nWrote …/b.yaml\n\nSnapshots 3,999"
    assert not lines_not_printed(same, printed, numbers_vary=False)
    other = ["Snapshots 4,000", "RMS delay spread 108.9 ns", "RMS delay spread 108.7 µs"]
    assert lines_not_printed("\n".join(other), printed, numbers_vary=False) == other
    assert lines_not_printed("\n".join(other), printed, numbers_vary=True) == other[2:]


@pytest.mark.slow
@pytest.mark.paced
@pytest.mark.parametrize("page", TUTORIALS, ids=name_of)
def test_a_tutorial_prints_what_it_shows_in_an_empty_folder(page, tmp_path):
    wrong = follow(page, tmp_path)
    assert not wrong, "\n".join(wrong)


@pytest.mark.slow
@pytest.mark.paced
def test_the_commands_print_what_the_pages_show(tmp_path):
    """These pages share a folder, since some use the sounding that the first two make."""
    first = [DOCS / "sounder.md", DOCS / "analysis.md"]
    pages = [*first, *(page for page in PAGES if page not in [*first, *TUTORIALS])]
    wrong = [line for page in pages for line in follow(page, tmp_path)]
    assert not wrong, "\n".join(wrong)
