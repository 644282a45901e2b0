"""The `chanlab` command: argument parsing and printing."""

import argparse
import contextlib
import importlib
import os
import sys
import warnings
from collections.abc import Sequence
from types import ModuleType

from ..base.errors import DeviceStuck, InputError, MeasurementWarning, RunError
from ..base.notices import Notice
from ..base.version import VERSION
from ..recordings.standard_streams import is_standard
from .commands import COMMANDS
from .parsing.completer import complete, line_to_complete
from .parsing.overview import Overview
from .parsing.parser import Parser
from .printing import print_json, print_note, print_warnings


def load_commands(words: Sequence[str] | None = None) -> dict[str, ModuleType]:
    """Loads the command that a line starts with, if any. Without a line it loads all, which takes
    a quarter of a second.
    """
    names = COMMANDS if words is None else [name for name in words[:1] if name in COMMANDS]
    return {name: importlib.import_module(f".{name}", __name__) for name in names}


def _parser(words: Sequence[str] | None = None) -> argparse.ArgumentParser:
    parser = Overview(prog="chanlab", description="Emulate and sound radio channels.")
    parser.add_argument("--version", action="version", version=f"chanlab {VERSION}")
    parsers = parser.add_subparsers(prog="chanlab", required=True, parser_class=Parser)
    modules = load_commands(words)
    for name, (summary, examples) in COMMANDS.items():
        command = parsers.add_parser(name, help=summary, examples=examples)
        if module := modules.get(name):
            command.description = module.__doc__
            module.add_arguments(command)
            command.set_defaults(run=module.run)
    return parser


def main(argv: Sequence[str] | None = None) -> int:
    if (typed := line_to_complete()) is not None and argv is None:
        complete(_parser(typed), "".join(typed[:1]))
    words = sys.argv[1:] if argv is None else list(argv)
    if words[:1] in ([], ["help"]):
        words = [*words[1:2], "--help"]
    arguments = _parser(words).parse_args(words)
    if not is_standard(getattr(arguments, "output", None)):
        return _run(arguments)
    with contextlib.redirect_stdout(sys.stderr):  # standard output carries the samples
        return _run(arguments, closed_pipe_status=0)


def _run(arguments: argparse.Namespace, closed_pipe_status: int = 1) -> int:
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", MeasurementWarning)  # each command prints its own
            arguments.run(arguments)
    except BrokenPipeError:
        return closed_pipe_status
    except (InputError, RunError, OSError) as error:
        reason = getattr(error, "notice", str(error))
        print_warnings(error.result.get("warnings", ()) if isinstance(error, RunError) else ())
        print_note(reason)
        if isinstance(error, RunError) and getattr(arguments, "json", False):
            print_json({"error": reason, **error.result})
        if isinstance(error, DeviceStuck):
            sys.stdout.flush()
            os._exit(1)
        return 2 if isinstance(error, InputError) else 1
    except MemoryError:
        print_note(Notice("out_of_memory"))
        return 1
    except KeyboardInterrupt:
        print_note("interrupted")
        return 130
    return 0
