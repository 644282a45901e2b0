"""What draws a scenario.

A picture needs the engine, which stands above this folder. So the package's root, which stands
above both, hands the painter in.
"""

from collections.abc import Callable
from typing import Any

_loaders: list[Callable[[], Callable[..., Any]]] = []


def use_painter(load: Callable[[], Callable[..., Any]]) -> None:
    """`load` is called only when a picture is wanted, so that a command starts quickly."""
    _loaders[:] = [load]


def painter() -> Callable[..., Any]:
    (load,) = _loaders
    return load()
