"""Other people's programs: their limits, their last words, and what they leave behind."""

import subprocess
import sys
from pathlib import Path

import pytest
from gnuradio import chanlab
from gnuradio.chanlab.runtime.workspace import workspace

from helpers import needs_programs, wait_until

# The second child is in a process group of its own.
WITH_CHILDREN = "sleep 90 & echo $! >a; timeout 90 sh -c 'echo $$ >b; exec sleep 90' &"
ONCE_THEY_RUN = "until [ -s b ]; do sleep 0.01; done"


@pytest.fixture(autouse=True)
def _in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def run(*words, timeout_s=60):
    with workspace() as place:
        return place.run(words, directory=".", timeout_s=timeout_s)


def running_children():
    line = "ps", "-o", "stat=", "-p", ",".join(Path(name).read_text().strip() for name in "ab")
    states = subprocess.run(line, capture_output=True, text=True).stdout.split()
    return [state for state in states if not state.startswith("Z")]


def test_no_shell_reads_the_arguments():
    assert run("echo", "$HOME;", "*", ">x").output == "$HOME; * >x\n"
    assert not Path("x").exists()


def test_the_time_limit_ends_the_children_too():
    needs_programs("timeout", "ps")
    with pytest.raises(chanlab.RunError, match=r"(?s)within 1 s.*still busy"):
        run("sh", "-c", f"echo still busy; {WITH_CHILDREN} wait", timeout_s=1)
    wait_until(lambda: not running_children())


def test_children_do_not_outlast_a_program_that_ends_well():
    needs_programs("timeout", "ps")
    run("sh", "-c", f"{WITH_CHILDREN} {ONCE_THEY_RUN}")
    wait_until(lambda: not running_children())


def test_nothing_is_left_when_the_owner_is_killed():
    needs_programs("timeout", "ps")
    code = f"""
from gnuradio.chanlab.runtime.workspace import workspace
with workspace() as place:
    print(place.folder, flush=True)
    place.run(["sh", "-c", {WITH_CHILDREN + " wait"!r}], directory=".", timeout_s=0)
"""
    with subprocess.Popen([sys.executable, "-c", code], stdout=subprocess.PIPE, text=True) as owner:
        folder = Path(owner.stdout.readline().strip())
        wait_until(lambda: Path("b").exists() and Path("b").read_text())
        assert folder.exists() and len(running_children()) == 2
        owner.kill()
    wait_until(lambda: not folder.exists() and not running_children())


def test_a_failure_shows_the_last_words_as_plain_text():
    script = r"seq 100; printf '\033[31mred\033[0m \377\007\n' >&2; exit 3"
    with pytest.raises(chanlab.RunError, match="sh ended with status 3") as failure:
        run("sh", "-c", script)
    words = str(failure.value).split()
    assert words[-8:] == ["were:", "96", "97", "98", "99", "100", "red", "\ufffd?"]


def test_a_crash_is_named():
    with pytest.raises(chanlab.RunError, match=r"Segmentation fault.*printed nothing"):
        run("sh", "-c", "ulimit -c 0; kill -SEGV $$")


def test_endless_output_is_stopped():
    with pytest.raises(chanlab.RunError, match="over 64 MiB"):
        run("yes", "x" * 1000)
