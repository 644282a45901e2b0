"""Standard input and output, which the name "-" stands for."""

import os
from typing import Any

from ..base.errors import InputError

_INPUT, _OUTPUT = 0, 1


def is_standard(name: object) -> bool:
    return isinstance(name, str) and name == "-"


def input_descriptor() -> int:
    if os.isatty(_INPUT):
        raise InputError("the input is -, but standard input is a terminal; pipe samples into it")
    return _INPUT


class StandardOutput:
    """Unbuffered. It has its own descriptor, since a live run redirects the usual one."""

    def __init__(self) -> None:
        if os.isatty(_OUTPUT):
            raise InputError(
                "the output is -, but standard output is a terminal; pipe it on, or name a file"
            )
        self._descriptor = os.dup(_OUTPUT)

    def write(self, content: Any) -> None:
        rest = memoryview(content).cast("B")
        while rest:
            rest = rest[os.write(self._descriptor, rest) :]

    def close(self) -> None:
        os.close(self._descriptor)
