"""Runs the recipes of docs/srsran.md as they are printed, on a network of their own."""

import contextlib
import os
import re
import signal
import subprocess
import time
from pathlib import Path

import pytest

from helpers import BIN, ROOT, needs_programs, run_program

PAGE = (ROOT / "docs/srsran.md").read_text()
PROGRAMS = "srsepc", "srsenb", "srsue"
PATIENCE_S = 240  # The first start plans every transform.


def blocks_under(heading):
    section = PAGE.split(f"\n## {heading}\n")[1].split("\n## ")[0]
    return re.findall(r"(?ms)^```\w+\n(.*?)^```", section)


def environment():
    """SRSRAN names the folder of srsRAN 4G's source, with its programs built somewhere inside."""
    if not (source := os.environ.get("SRSRAN")):
        pytest.skip("SRSRAN does not name a built srsRAN 4G")
    needs_programs("unshare", "nsenter", "ip", "ping", "stdbuf")
    built = [
        next(file for file in Path(source).glob(f"*/{name}/src/{name}") if file.is_file()).parent
        for name in PROGRAMS
    ]
    return {**os.environ, "PATH": os.pathsep.join([*map(str, [BIN, *built]), os.environ["PATH"]])}


class Terminal:
    def __init__(self, log, process):
        self._log, self._process = log, process

    @property
    def text(self):
        return self._log.read_text(errors="replace")

    def wait_for(self, words):
        deadline = time.monotonic() + PATIENCE_S
        while words not in self.text:
            assert time.monotonic() < deadline and self._process.poll() is None, self.text
            time.sleep(0.1)

    def stop(self, kind=signal.SIGKILL):
        """Signals all that runs in it, as Ctrl-C does, and waits until that has gone."""
        with contextlib.suppress(ProcessLookupError):
            os.killpg(self._process.pid, kind)
        self._process.wait(60)


class Recipe(contextlib.ExitStack):
    """Starts the commands under a heading in their order. `terminals` has one for each."""

    def __init__(self, heading, folder):
        super().__init__()
        self._heading, self.folder, self._count = heading, folder, 0
        self._options = {"cwd": folder, "env": environment(), "stdin": subprocess.DEVNULL}

    def _make_private_network(self):
        setup = "ip link set lo up && mkdir -p /run/netns && mount -t tmpfs none /run/netns"
        line = ["unshare", "--net", "--mount", "sh", "-c", f"{setup} && echo ready && exec cat"]
        holder = subprocess.Popen(line, stdin=subprocess.PIPE, stdout=subprocess.PIPE)
        assert self.enter_context(holder).stdout.readline(), "this needs root"
        self._shell = [
            "nsenter",
            f"--target={holder.pid}",
            "--net",
            "--mount",
            f"--wd={self.folder}",
        ]
        self._shell += ["stdbuf", "-oL", "bash", "-c"]

    def run(self, command):
        return run_program(*self._shell, command, **self._options, timeout=PATIENCE_S)

    def start(self, command):
        self._count += 1
        with (log := self.folder / f"terminal{self._count}.txt").open("w") as output:
            process = subprocess.Popen(
                [*self._shell, f"trap : INT; . ./lte.sh; {command}"],
                stdout=output,
                stderr=subprocess.STDOUT,
                start_new_session=True,
                **self._options,
            )
        self.callback((terminal := Terminal(log, process)).stop)
        return terminal

    def _follow(self, blocks):
        for block in blocks:
            if named := re.match(r"# (\S+)\n", block):
                (self.folder / named[1]).write_text(block)
            else:
                self.run(block)

    def begin(self):
        self._make_private_network()
        *preparation, self._ping = blocks_under("Prepare srsRAN")
        *own, commands = blocks_under(self._heading)
        self._follow([*preparation, *own])
        self.commands, self.terminals = commands.replace("\\\n", "").splitlines(), []
        for command in self.commands:
            self.terminals.append(self.start(command))
            if command.startswith("chanlab"):
                self.run("until ss -Hltn | grep -q :2100; do sleep 0.1; done")
            elif not command.startswith("phone"):
                is_core = command.startswith("srsepc")
                self.terminals[-1].wait_for("SP-GW Initialized" if is_core else "eNodeB started")
        for terminal in self.terminals[3:]:
            terminal.wait_for("Network attach successful")
        return self

    def pings_answered(self, phone):
        printed = self.run(self._ping.replace("phone1", f"phone{phone}").strip() + " || true")
        return int(re.search(r"(\d+) received", printed)[1])
