"""Answers a shell's Tab key, through argcomplete."""

import argparse
import os
from collections.abc import Iterable
from typing import Any

from ...base.forms import Choice
from ...base.share import SHARE
from ...recordings.sample_types import RAW_FORMATS
from .values import FlagReader

_VARIABLE = "_ARGCOMPLETE"


def line_to_complete() -> list[str] | None:
    """Returns the words after `chanlab`, if a shell has started us to complete them."""
    return os.environ.get("COMP_LINE", "").split()[1:] if _VARIABLE in os.environ else None


def _names_for(command: str, action: argparse.Action) -> Iterable[str] | None:
    """Returns None for an argument that may name a file. Each list is loaded only if needed."""
    if isinstance(action.type, FlagReader):
        form = action.type.form
        return form.options() if isinstance(form, Choice) else ()
    if action.dest == "profile" or (command, action.dest) == ("profiles", "name"):
        from ...scenario.sources.profiles import names

        return names()
    if action.dest == "environment":
        from ...propagation.path_loss import environments

        return ["list", *environments()]
    return RAW_FORMATS if action.dest in ("format", "out_format") else None


def complete(parser: argparse.ArgumentParser, command: str) -> None:
    """Writes the completions for the shell, and ends the process."""
    import argcomplete

    def candidates(prefix: str, action: argparse.Action, **_: Any) -> list[str]:
        if (names := _names_for(command, action)) is not None:
            return list(names)
        files = list(argcomplete.completers.FilesCompleter()(prefix))
        if (command, action.dest) == ("grc", "file"):
            files += [path.stem for path in (SHARE / "examples").glob("*.grc")]
        return files

    argcomplete.autocomplete(parser, always_complete_options=False, default_completer=candidates)
