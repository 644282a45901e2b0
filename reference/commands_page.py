"""docs/reference/commands.md"""

import argparse

from gnuradio.chanlab import cli
from gnuradio.chanlab.base import forms
from gnuradio.chanlab.cli.parsing.parser import as_typed

from .markdown import code, fenced, inline, link, listed, page, sentence, table
from .ranges import range_text

_HEAD = """\
Use this page to look up a command or one of its flags. `chanlab COMMAND --help` prints the same
text, and `chanlab --version` prints the version. In a checkout, `scripts/run` stands for `chanlab`.

The word after a flag tells the unit of a bare number: `HZ` is hertz, `S` seconds, `DB` decibels and
`DBM` decibels over a milliwatt. A number may also have
[a unit of its own](../command-line.md#units), as in `--rate 2.5M`, and a flag with `…` takes
[ranges](../command-line.md#ranges). A flag cannot be abbreviated.

Results go to standard output, and warnings go to standard error. The exit status is 0 when the
command is done, 1 if the run failed or no probe was found, and 2 for bad input.
[Recordings](../recordings.md) describes the files that the commands read, and
[Formats](../formats.md) those that they write and the keys that `--json` prints."""
# argparse's own names for the groups that have none.
_UNNAMED_GROUPS = ("positional arguments", "options")


def _commands():
    actions = cli._parser()._actions
    (commands,) = (each for each in actions if isinstance(each, argparse._SubParsersAction))
    return commands.choices


def _as_typed(action):
    if action.option_strings:
        return as_typed(action)
    return action.metavar.replace("|", " or ")  # Hosts differ on a bar within code in a table.


def _row(command, action):
    if not action.help:
        raise ValueError(f"{_as_typed(action)} of {command} has no help; write it")
    names = [_as_typed(action), *action.option_strings[1:]]
    meaning = sentence(action.help % vars(action))
    form = getattr(action.type, "form", None)
    # The help of a choice names its options. A number without limits is checked later, if at all.
    has_range = form is not None and not isinstance(form, forms.Choice)
    allowed = range_text(form) if has_range else ""
    return ", ".join(map(code, names)), inline(meaning), allowed.replace("any number", "")


def _tables(name, parser):
    groups = {"": []}
    shown = [each for each in parser.shown_arguments() if each.dest != "help"]
    for group in parser._action_groups:
        title = "" if group.title in _UNNAMED_GROUPS else group.title
        groups.setdefault(title, []).extend(a for a in group._group_actions if a in shown)
    for title, actions in groups.items():
        if title:
            yield f"**{sentence(title).removesuffix('.')}**"
        yield table(("Argument", "Meaning", "Range"), (_row(name, each) for each in actions))
        for group in parser._mutually_exclusive_groups:
            if group._group_actions[0] in actions:
                flags = listed(code(each.option_strings[0]) for each in group._group_actions)
                yield f"Give {'exactly' if group.required else 'at most'} one of {flags}."


def text():
    commands = _commands()
    index = [(link(code(name), name), inline(each.description)) for name, each in commands.items()]
    blocks = [_HEAD, table(("Command", "What it does"), index)]
    for name, parser in commands.items():
        blocks += [f"## {code(name)}", inline(parser.description)]
        blocks += [fenced("text", parser.short_usage()), *_tables(name, parser)]
        examples = (f"{parser.prog} {each}".rstrip() for each in parser.examples)
        blocks += ["For example:", fenced("console", "\n".join(examples))]
    return page("Commands", "the parsers in cli/", blocks)
