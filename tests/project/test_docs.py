"""The manual against the product."""

import dataclasses
import os
import re

import pytest
from gnuradio import chanlab
from gnuradio.chanlab.base.records import Record

from helpers import BIN, ROOT, run_program

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
TEXT = "".join(page.read_text() for page in PAGES)


def descendants(kind):
    return [each for child in kind.__subclasses__() for each in (child, *descendants(child))]


def anchors(page):
    """Markdown hosts drop a heading's punctuation and join its words with hyphens."""
    headings = re.findall(r"(?m)^#+ (.+)$", page.read_text().lower())
    return {re.sub(r"[^\w -]", "", heading).replace(" ", "-") for heading in headings}


def test_every_scenario_key_and_public_name_is_there():
    for name in chanlab.__all__:  # each is loaded on first use, and its records with it
        getattr(chanlab, name)
    kinds = [kind for kind in descendants(Record) if kind.__name__ != "Profile"]
    keys = {field.name for kind in kinds for field in dataclasses.fields(kind)}
    assert len(keys) > 100 and not {*keys, *chanlab.__all__} - set(re.findall(r"\w+", TEXT))


def test_links_and_named_tests_exist():
    for page in PAGES:
        for file, anchor in re.findall(r"\]\(([^)#]*)#?([^)]*)\)", page.read_text()):
            target = page.parent / file if file else page
            assert target.exists()
            if anchor:
                assert anchor in anchors(target)
    tests = "".join(file.read_text() for file in (ROOT / "tests").rglob("*.py"))
    assert all(f"def {name}(" in tests for name in re.findall(r"`(test_\w+)`", TEXT))


@pytest.mark.slow
def test_the_printed_commands_run(tmp_path):
    """A block whose first line names a file is saved under that name."""
    pages = [ROOT / "docs" / f"{name}.md" for name in ("sounder", "analysis")]
    environment = {**os.environ, "PATH": f"{BIN}:{os.environ['PATH']}"}
    for page in [*pages, *(page for page in PAGES if page not in pages)]:
        script = ["set -e"]
        for kind, code in re.findall(r"(?ms)^```(\w+)\n(.*?)^```", page.read_text()):
            if named := re.match(r"# (\S+\.\w+)\n", code):
                (tmp_path / named[1]).write_text(code)
                if kind == "yaml":
                    chanlab.Emulator(chanlab.Scenario.load(tmp_path / named[1]), 1e7)
            elif kind == "python":
                script.append(f"python - <<'END'\n{code}END")
            elif kind == "sh" and "scripts/" not in code:
                script.append(code.replace(". .venv/bin/activate", ""))
        print(run_program("bash", "-c", "\n".join(script), cwd=tmp_path, env=environment))
