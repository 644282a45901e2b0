"""Catches what drivers print behind Python's back."""

import contextlib
import math
import os
import re
import sys
import threading
from collections.abc import Iterator
from types import TracebackType

from ..base.log import log_text, terminal_size

# GNU Radio's Soapy blocks print sO for an overflow and sU for an underflow, with no new line. A
# driver may put letters of its own between them.
_MARKS = re.compile(rb"^(?:[OU]*s[OU])+|(?:[OU]*s[OU])+$", re.MULTILINE)
_UHD_MARKS = re.compile(rb"[OUDLS]{64,}")


class NativeOutput:
    """Counts the marks of underflows, and passes each other line on once, to standard error.

    A Soapy sink tells of them in no other way. GNU Radio logs to standard output, where it would
    spoil JSON.
    """

    underflows = 0

    def __enter__(self) -> "NativeOutput":
        sys.stdout.flush()
        sys.stderr.flush()
        self._saved = {descriptor: os.dup(descriptor) for descriptor in (1, 2)}
        self.is_terminal = os.isatty(2)
        self.columns = terminal_size(2).columns or math.inf
        reading, writing = os.pipe()
        for descriptor in self._saved:
            os.dup2(writing, descriptor)
        os.close(writing)
        self._thread = threading.Thread(target=self._read, args=(reading,), daemon=True)
        self._thread.start()
        return self

    def write(self, text: str) -> None:
        log_text(self._saved[2], text)

    @contextlib.contextmanager
    def real_standard_output(self) -> Iterator[None]:
        """Gives standard output back for a moment, so that samples can get a descriptor of it."""
        caught = os.dup(1)
        os.dup2(self._saved[1], 1)
        try:
            yield
        finally:
            os.dup2(caught, 1)
            os.close(caught)

    def _count(self, found: re.Match[bytes]) -> bytes:
        self.underflows += found[0].count(b"sU")
        return b""

    def _read(self, descriptor: int) -> None:
        seen: set[bytes] = set()
        rest = b""
        while content := os.read(descriptor, 65536):
            *lines, rest = _MARKS.sub(self._count, rest + content).split(b"\n")
            rest = _UHD_MARKS.sub(b"", rest)  # they would pile up without end
            for line in lines:
                if (
                    line
                    and line not in seen
                    and len(seen) < 200
                    and not re.search(rb":(debug|info):", line)
                ):
                    seen.add(line)
                    self.write(line.decode(errors="replace") + "\n")
        os.close(descriptor)

    def __exit__(
        self,
        kind: type[BaseException] | None,
        error: BaseException | None,
        trace: TracebackType | None,
    ) -> None:
        sys.stdout.flush()
        for descriptor, saved in self._saved.items():
            os.dup2(saved, descriptor)
        self._thread.join(2)
        for saved in self._saved.values():
            os.close(saved)
