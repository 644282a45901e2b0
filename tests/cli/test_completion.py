"""The Tab key, pressed in real shells."""

import os
import pty
import select
import shutil
import subprocess
import time

import pytest

from helpers import BIN

pytest.importorskip("argcomplete")

SHELLS = {
    "bash": (["--norc", "-i"], 'eval "$(chanlab completion bash)"'),
    "zsh": (["-f", "-i"], 'eval "$(chanlab completion zsh)"'),
    "fish": (["--no-config", "-i"], "chanlab completion fish | source"),
}
COMPLETED = {
    "emul": "emulate",
    "emulate a b --delay-sp": "emulate a b --delay-spread",
    "emulate a b --rate 10M --profile ITU_PedA --dop": "--profile ITU_PedA --doppler",
    "export x --profile Rayl": "--profile Rayleigh",
    "profiles Birth": "profiles BirthDeath",
    "probe x --code zad": "--code zadoff-chu",
    "sound x --format cu": "--format cu8",
    "sound reco": "sound recording.cf32",
    "bench --scenario stre": "--scenario street.yaml",
    "grc emulate_and_s": "grc emulate_and_sound",
    "plan --car": "plan --car",  # A released spelling is not offered.
}


def wait_for(file, terminal):
    end = time.monotonic() + 60
    while not (file.exists() and file.read_text()):
        assert time.monotonic() < end, f"the shell did not write {file.name}"
        if select.select([terminal], [], [], 0.02)[0]:
            os.read(terminal, 65536)
    return file.read_text().strip()


@pytest.mark.parametrize(
    ("shell", "count"),
    [("bash", 3), *(pytest.param(name, None, marks=pytest.mark.slow) for name in SHELLS)],
)
def test_tab_completes_the_line(shell, count, tmp_path):
    if not shutil.which(shell):
        pytest.skip(f"{shell} is not installed")
    for name in "recording.cf32", "street.yaml":
        (tmp_path / name).touch()
    options, first_line = SHELLS[shell]
    own = {"PATH": f"{BIN}:{os.environ['PATH']}", "HOME": str(tmp_path), "TERM": "vt100"}
    terminal, far_end = pty.openpty()
    line = ["setsid", "--ctty", "--wait", shell, *options]
    streams = dict.fromkeys(("stdin", "stdout", "stderr"), far_end)
    with subprocess.Popen(line, cwd=tmp_path, env=os.environ | own, **streams) as process:
        try:
            os.write(terminal, f"set -o emacs; {first_line}; echo ready >ready\n".encode())
            wait_for(tmp_path / "ready", terminal)
            for index, (typed, expected) in enumerate(list(COMPLETED.items())[:count]):
                # Ctrl-A and Ctrl-E then turn the completed line into one that echoes itself.
                os.write(terminal, f"chanlab {typed}\t\x01echo \x05 >{index}.txt\n".encode())
                assert wait_for(tmp_path / f"{index}.txt", terminal).endswith(expected)
        finally:
            process.kill()
            os.close(terminal)
            os.close(far_end)
