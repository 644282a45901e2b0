"""Print the lines that make a shell complete commands, flags and names with the Tab key."""

import argparse

from ..base.errors import RunError
from ..base.records import choice
from .arguments import checked

_SHELLS = ("bash", "zsh", "fish")
_COMPLETION_FOR_ZSH = "(( $+functions[compdef] )) || { autoload -Uz compinit && compinit }"
_BASH_IN_ZSH = "autoload -Uz bashcompinit && bashcompinit"


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "shell", type=checked(choice(_SHELLS)), metavar="SHELL", help=f"one of {', '.join(_SHELLS)}"
    )


def run(arguments: argparse.Namespace) -> None:
    try:
        from argcomplete import shellcode
    except ImportError:
        raise RunError("completion needs the Python package argcomplete; install it") from None
    lines = shellcode(["chanlab"], shell=arguments.shell)
    if arguments.shell == "zsh":
        # Before its version 3, argcomplete has only the lines for bash, which zsh can run too.
        lines = lines or f"{_BASH_IN_ZSH}\n{shellcode(['chanlab'], shell='bash')}"
        lines = f"{_COMPLETION_FOR_ZSH}\n{lines}"
    print(lines)
