"""Plain data as Python writes it, with long lists cut short."""

from collections.abc import Mapping
from typing import Any

_MOST_LETTERS = 500
_ITEMS_TRIED = (None, 8, 4, 2, 1)  # None is all of them.


def _written(value: Any, most_items: int | None) -> str:
    if isinstance(value, Mapping):
        pairs = (f"{key!r}: {_written(each, most_items)}" for key, each in value.items())
        return f"{{{', '.join(pairs)}}}"
    if not isinstance(value, list):
        return repr(value)
    is_pair = len(value) == 2 and not isinstance(value[0], list | Mapping)
    items = [_written(each, most_items) for each in value[: None if is_pair else most_items]]
    if len(items) < len(value):
        items.append(f"... {len(value) - len(items):,} more")
    return f"[{', '.join(items)}]"


def brief(value: Any, most_letters: int = _MOST_LETTERS) -> str:
    """Keeps as many items of each list as fit."""
    texts = (_written(value, most_items) for most_items in _ITEMS_TRIED)
    return next((text for text in texts if len(text) <= most_letters), _written(value, 1))


def brief_call(name: str, arguments: Mapping[str, Any]) -> str:
    """Unless a list had to be cut, this is the code that makes the object again."""
    return f"{name}({', '.join(f'{key}={brief(each)}' for key, each in arguments.items())})"
