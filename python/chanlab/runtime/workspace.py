"""Runs other people's programs without a shell, under a time limit, and leaves nothing behind."""

import contextlib
import os
import re
import signal
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import IO

from ..base.errors import RunError, refusal
from ..base.notices import Notice
from ..base.units import printable
from . import janitor

_LOOK_S = 0.05  # The time and the output's size are checked this often.
_MOST_TEXT_BYTES = 64 << 20  # All of it is read into memory.
_MOST_DATA_BYTES = 2 << 30  # A program that never ends must not fill the disk.
_LAST_LINES = 5
_LINE_LETTERS = 200
_TERMINAL_CODES = re.compile(r"\x1b\[[0-9;?]*[A-Za-z]")


@dataclass(frozen=True)
class Printed:
    """What a program printed, without a terminal's colours."""

    output: str
    errors: str

    @property
    def text(self) -> str:
        return f"{self.output}\n{self.errors}"

    def last_words(self) -> Notice:
        lines = [line for text in (self.output, self.errors) for line in _last_lines(text)]
        if not lines:
            return Notice("printed_nothing")
        return Notice("last_words", lines="".join(f"\n    {line}" for line in lines))


def _last_lines(text: str) -> list[str]:
    lines = [line for line in text.splitlines() if line.strip()][-_LAST_LINES:]
    return [printable(line.expandtabs()[-_LINE_LETTERS:]).rstrip() for line in lines]


def _size(file: IO[bytes]) -> int:
    return os.fstat(file.fileno()).st_size


def _text_of(file: IO[bytes]) -> str:
    file.seek(max(0, _size(file) - _MOST_TEXT_BYTES))
    return _TERMINAL_CODES.sub("", file.read(_MOST_TEXT_BYTES).decode(errors="replace"))


def _exit_fault(status: int) -> Notice | None:
    if status < 0:
        return Notice("ended_by_signal", signal=signal.strsignal(-status))
    return Notice("ended_with_status", status=status) if status else None


def _await(
    process: "subprocess.Popen[bytes]", timeout_s: float, most_bytes: dict[IO[bytes], int]
) -> Notice | None:
    """Waits until the program ends or passes a limit, and returns what went wrong."""
    deadline = time.monotonic() + timeout_s
    while True:
        with contextlib.suppress(subprocess.TimeoutExpired):
            process.wait(_LOOK_S)
        for file, most in most_bytes.items():
            if _size(file) > most:
                return Notice("printed_too_much", mebibytes=most >> 20)
        if process.returncode is not None:
            return _exit_fault(process.returncode)
        if timeout_s and time.monotonic() > deadline:
            return Notice("out_of_time", timeout_s=timeout_s)


@dataclass(frozen=True)
class Workspace:
    """A temporary folder, and the programs that work on its files, one at a time."""

    folder: Path
    _to_janitor: IO[bytes]

    @contextlib.contextmanager
    def _ending(self, process: "subprocess.Popen[bytes]") -> Iterator[None]:
        try:
            self._to_janitor.write(b"%d\n" % process.pid)
            yield
        finally:
            janitor.end_session(process.pid)
            process.wait()
            self._to_janitor.write(b"0\n")

    def run(
        self,
        words: Sequence[str],
        *,
        directory: str,
        timeout_s: float,
        input_file: Path | None = None,
        output_file: Path | None = None,
    ) -> Printed:
        """Runs a program in `directory`, and raises an error with its last words if it fails.

        Standard output is text, unless it goes to `output_file`. A timeout of 0 is none.
        """
        with contextlib.ExitStack() as files:
            output = files.enter_context(tempfile.TemporaryFile(dir=self.folder))
            errors = files.enter_context(tempfile.TemporaryFile(dir=self.folder))
            most_bytes: dict[IO[bytes], int] = dict.fromkeys((output, errors), _MOST_TEXT_BYTES)
            data = files.enter_context(output_file.open("wb")) if output_file else None
            most_bytes |= {data: _MOST_DATA_BYTES} if data else {}
            given = files.enter_context(input_file.open("rb")) if input_file else None
            try:
                process = subprocess.Popen(
                    words,
                    stdin=given or subprocess.DEVNULL,
                    stdout=data or output,
                    stderr=errors,
                    cwd=directory,
                    start_new_session=True,
                )
            except OSError as error:
                missing = error.filename or words[0]  # It may be the directory.
                raise refusal("cannot_start", program=missing, reason=error.strerror) from None
            with self._ending(process):
                fault = _await(process, timeout_s, most_bytes)
            printed = Printed(_text_of(output), _text_of(errors))
        if fault:
            said = printed.last_words()
            raise RunError(Notice("program_failed", program=words[0], fault=fault, said=said))
        return printed


@contextlib.contextmanager
def workspace() -> Iterator[Workspace]:
    with tempfile.TemporaryDirectory(prefix="chanlab-") as folder:
        # In a session of its own, the janitor outlasts a Ctrl-C.
        line = sys.executable, "-I", "-S", janitor.__file__, folder
        with subprocess.Popen(
            line, bufsize=0, stdin=subprocess.PIPE, start_new_session=True
        ) as cleaning:
            assert cleaning.stdin
            yield Workspace(Path(folder), cleaning.stdin)
