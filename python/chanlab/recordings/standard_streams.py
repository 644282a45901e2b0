"""Standard input and output, which the name "-" stands for."""

import os
from pathlib import Path
from typing import Any

from ..base.errors import refusal

_INPUT = 0
_OUTPUT = 1


def is_standard(name: object) -> bool:
    return isinstance(name, str) and name == "-"


def input_descriptor() -> int:
    if os.isatty(_INPUT):
        raise refusal("input_is_terminal")
    return _INPUT


class PipeOutput:
    """Writes to a pipe with no buffer.

    Standard output gets a descriptor of its own, since a live run redirects it.
    """

    def __init__(self, named_pipe: Path | None = None) -> None:
        if named_pipe is None and os.isatty(_OUTPUT):
            raise refusal("output_is_terminal")
        self._descriptor = os.open(named_pipe, os.O_WRONLY) if named_pipe else os.dup(_OUTPUT)

    def write(self, content: Any) -> None:
        rest = memoryview(content).cast("B")
        while rest:
            rest = rest[os.write(self._descriptor, rest) :]

    def close(self) -> None:
        os.close(self._descriptor)
