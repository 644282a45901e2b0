"""`chanlab` before its command: the help that lists them all, and a name that is none of them."""

import argparse
from typing import Any

from ...base.errors import did_you_mean, nearest
from ...base.notices import Notice
from ..commands import COMMANDS, GROUPS
from .parser import HELP_FLAGS, Parser, folded
from .suggestions import flags_like

_OWN_FLAGS = (*HELP_FLAGS, "--version")
_CLOSING = """\
A number may have a unit, as in 10M, 2.4GHz or 300ns, and a sweep may be a range
START:STEP:STOP, as in 0:5:20. `chanlab COMMAND --help` lists a command's flags,
and `chanlab --version` prints the version.
"""


class Overview(Parser):
    def short_usage(self) -> str:
        return "chanlab COMMAND [options]"

    def format_help(self) -> str:
        width = max(map(len, COMMANDS))
        lines = [self.format_usage(), str(self.description)]
        for title, commands in GROUPS.items():
            lines += ["", f"{title}:"]
            for name, command in commands.items():
                lines.append(f"  {name:{width}}  {command.summary}")
                lines.append(folded(f"chanlab {name} {command.examples[0]}", " " * (width + 6)))
        return "\n".join([*lines, "", _CLOSING])

    def parse_known_args(self, args: Any = None, namespace: Any = None) -> Any:
        first = args[0] if args else HELP_FLAGS[0]
        if first.startswith("-") and first not in _OWN_FLAGS:
            guess = did_you_mean(flags_like(first, _OWN_FLAGS[1:]))
            self.refuse(Notice("flag_before_command", flag=first, guess=guess))
        if first not in (*COMMANDS, *_OWN_FLAGS):
            meant = [name for name in COMMANDS if len(first) > 1 and name.startswith(first)]
            guess = did_you_mean(meant or nearest(first, COMMANDS))
            self.refuse(Notice("unknown_command", command=first, guess=guess))
        return argparse.ArgumentParser.parse_known_args(self, args, namespace)
