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
from .arguments import Parser
from .printing import print_json, print_note, print_warnings

_COMMANDS = (
    "demo",
    "plan",
    "probe",
    "emulate",
    "export",
    "network",
    "sound",
    "analyze",
    "fit",
    "pathloss",
    "survey",
    "budget",
    "ber",
    "campaign",
    "bench",
    "profiles",
    "grc",
    "doctor",
)


def load_commands(words: Sequence[str]) -> dict[str, ModuleType]:
    """Loads the command that a line starts with, or else all.

    Loading all takes a quarter of a second.
    """
    names = words[:1] if words and words[0] in _COMMANDS else _COMMANDS
    return {name: importlib.import_module(f".{name}", __name__) for name in names}


def _parser(words: Sequence[str] = ()) -> argparse.ArgumentParser:
    parser = Parser(prog="chanlab", description="Emulate and sound radio channels.")
    parser.add_argument("--version", action="version", version=f"chanlab {VERSION}")
    commands = parser.add_subparsers(title="commands", metavar="COMMAND", required=True)
    for name, module in load_commands(words).items():
        command = commands.add_parser(name, help=module.__doc__, description=module.__doc__)
        module.add_arguments(command)
        command.set_defaults(run=module.run)
    return parser


def main(argv: Sequence[str] | None = None) -> int:
    words = sys.argv[1:] if argv is None else list(argv)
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
