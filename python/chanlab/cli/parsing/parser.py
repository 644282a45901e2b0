"""The parser of one command, which says in a line or two what is wrong with it."""

import argparse
import re
import shlex
import shutil
from collections.abc import Sequence
from typing import Any, NoReturn

from ...base.errors import InputError, did_you_mean
from ...base.notices import Notice
from ...base.units import printable
from ..flags import COMMAND
from .suggestions import flags_like
from .units import is_unit
from .values import FlagReader, name_of

HELP_FLAGS = ("-h", "--help")


def as_typed(action: argparse.Action) -> str:
    """Returns an argument as a line of usage shows it."""
    names = action.metavar or action.dest.upper()
    if not action.option_strings:
        return f"[{names}]" if action.nargs == "?" else str(names)
    if isinstance(names, str):
        count = action.nargs if isinstance(action.nargs, int) else 1
        names = (names, "…") if action.nargs == "+" else (names,) * count
    return " ".join([name_of(action), *names])


def folded(line: str, indent: str) -> str:
    """Breaks a long example before a flag, as one would in a shell."""
    columns, pieces = shutil.get_terminal_size().columns, [""]
    for word in shlex.split(line, posix=False):
        if word.startswith("--"):
            pieces.append("")
        pieces[-1] += f" {word}"
    lines = [indent + pieces[0].lstrip()]
    for piece in pieces[1:]:
        if len(f"{lines[-1]}{piece} \\") > columns:
            lines[-1] += " \\"
            lines.append(f"{indent}   ")
        lines[-1] += piece
    return "\n".join(lines)


class Parser(argparse.ArgumentParser):
    def __init__(self, examples: Sequence[str] = (), **options: Any) -> None:
        # An abbreviation would stop working once a longer flag shared its start.
        super().__init__(**options, allow_abbrev=False)
        # By itself argparse takes -1e3 for a flag.
        self._negative_number_matcher = re.compile(r"^-\.?\d")
        self.examples = examples

    def shown_arguments(self) -> list[argparse.Action]:
        return [each for each in self._actions if each.help != argparse.SUPPRESS]

    def short_usage(self) -> str:
        """Names only what must be given, since a list of forty flags hides that."""
        shown = self.shown_arguments()
        words = [as_typed(each) for each in shown if not each.option_strings]
        words += [as_typed(each) for each in shown if each.option_strings and each.required]
        for group in self._mutually_exclusive_groups:
            if group.required:
                words.append(f"({' | '.join(map(as_typed, group._group_actions))})")
        return " ".join([self.prog, *words, "[options]"])

    def format_usage(self) -> str:
        return f"usage: {self.short_usage()}\n"

    def format_help(self) -> str:
        _, _, rest = super().format_help().partition("\n\n")
        examples = "\n".join(folded(f"{self.prog} {each}", "  ") for each in self.examples)
        return f"{self.format_usage()}\n{rest}\nexamples:\n{examples}\n"

    def refuse(self, notice: Notice) -> NoReturn:
        self.exit(2, f"chanlab: {printable(notice.worded(COMMAND))}\n")

    def error(self, message: str) -> NoReturn:
        self.exit(2, f"chanlab: {printable(message)}\n{self.format_usage()}")

    def _get_values(self, action: argparse.Action, arg_strings: list[str]) -> Any:
        words = [each for each in arg_strings if each != "--"]
        if not (isinstance(action.type, FlagReader) and words):
            return super()._get_values(action, arg_strings)
        try:
            return action.type.values_of(action, words)
        except InputError as error:
            self.refuse(error.notice)

    def _refuse_unknown_flags(self, words: Sequence[str]) -> None:
        """This comes first, or argparse would say that a misspelt flag is missing."""
        for word in words[: words.index("--")] if "--" in words else words:
            flag = word.partition("=")[0]
            is_value = word == "-" or " " in word or self._negative_number_matcher.match(word)
            if flag.startswith("-") and not is_value and flag not in self._option_string_actions:
                flags = [name for each in self.shown_arguments() for name in each.option_strings]
                guess = did_you_mean(flags_like(flag, flags))
                help_line = f"{self.prog} --help"
                self.refuse(Notice("unknown_flag", flag=flag, guess=guess, help=help_line))

    def parse_known_args(self, args: Any = None, namespace: Any = None) -> Any:
        if not set(HELP_FLAGS) & set(args):
            self._refuse_unknown_flags(args)
        arguments, rest = super().parse_known_args(args, namespace)
        if rest and is_unit(rest[0]):
            self.refuse(Notice("unit_apart", unit=rest[0]))
        if rest:
            self.error(Notice("word_left_over", word=rest[0]).worded(COMMAND))
        return arguments, rest
