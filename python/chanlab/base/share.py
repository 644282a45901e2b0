"""Where the package keeps its files for other programs."""

import os
import sys
from pathlib import Path

SHARE = Path(__file__).parent.parent / "share"


def find_bundled_packages() -> None:
    """A system install carries those that the system lacks. The user's own come first."""
    if (SHARE / "python").is_dir():
        sys.path.append(str(SHARE / "python"))


def with_search_path(variable: str, folder: str) -> str:
    """The variable's value, with one of our folders in it."""
    ours, others = str(SHARE / folder), os.environ.get(variable, "").split(os.pathsep)
    return os.pathsep.join([ours, *(path for path in others if path and path != ours)])
