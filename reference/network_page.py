"""docs/reference/network.md"""

from gnuradio.chanlab.network.description import FORMAT_VERSION, MOST_NODES, Common
from gnuradio.chanlab.network.node import End, Node
from gnuradio.chanlab.propagation.path_loss import PathLoss

from .docstrings import docstring_of
from .markdown import page, prose
from .scenario_page import key_tables

_HEAD = f"""\
Use this page to look up a key of a network file. The same keys serve `chanlab network`,
`chanlab.Network` and the Network Channel block. [Networks](../networks.md) has worked examples.

## The network

A file needs `sample_rate_hz`, `nodes` and `links`. Under `nodes` stand up to {MOST_NODES}
[nodes](#a-node), each under its name, and `links` is a list of [links](#a-link). `version` is that
of the file's format, which is {FORMAT_VERSION}."""

_PATH_LOSS = """\
## Path loss

`path_loss` takes [the same keys as in a scenario](scenario.md#path_loss)."""

_LINK = """\
## A link

A link takes [the keys of a scenario](scenario.md), and those below. It refuses `noise`,
`signal_power` and `clock_offset_ppm`, which belong to a node and not to the air.

- `between` names two nodes, as `[station, phone]`, which are linked both ways. More than two link
  every pair of them. A direction is left out if its sender only receives, or its receiver only
  sends.
- `from` and `to`, in place of `between`, make a link one way. Each is a node's name or a list of
  names, and every sender is linked to every receiver.
- `reciprocal: true` makes both ways of `between` one and the same channel. By default they fade
  independently.
- `scenario` names a scenario file, from the network file's folder. The link's own keys replace the
  file's."""


def text():
    headings = {End: "An end", PathLoss: "Path loss"}
    blocks = [_HEAD, *key_tables(Common, headings)]
    for record, heading in ((Node, "A node"), (End, "An end")):
        blocks += [f"## {heading}", prose(docstring_of(record).description)]
        blocks += key_tables(record, headings)
    return page("Network keys", "the records in network/", [*blocks, _LINK, _PATH_LOSS])
