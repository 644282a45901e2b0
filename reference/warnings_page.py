"""docs/reference/warnings.md"""

import re

from gnuradio.chanlab.base.notices import catalogue
from gnuradio.chanlab.cli.flags import COMMAND

from .markdown import code, inline, page, table

_HEAD = """\
Use this page to look up a code from the `warning_codes` of a command's JSON. Each code belongs to
the text at the same place in `warnings`. A program should test the code, since the words may
change. Below, … stands for a value, and options have the names that the commands give them. A
warning that an earlier release stored with a sounding has the code `stored`."""


def _outline(template):
    return COMMAND.with_options_named(re.sub(r"\{.*?\}", "…", template))


def text():
    warnings = sorted(catalogue()["warnings"].items())
    rows = [(code(name), inline(_outline(template))) for name, template in warnings]
    blocks = [_HEAD, table(("Code", "Warning"), rows)]
    return page("Warning codes", "each subject's notices.yaml", blocks)
