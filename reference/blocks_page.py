"""docs/reference/blocks.md"""

import re
from pathlib import Path

import yaml
from gnuradio import chanlab

from .markdown import code, inline, link, listed, page, table

_DEFINITIONS = Path(__file__).resolve().parents[1] / "grc"
_HEAD = """\
Use this page to look up a block of GNU Radio Companion, with its ports and its fields. The blocks
are under Channel Lab in Companion's list, and each shows the same text on its Documentation tab.
Some fields appear only when another field calls for them. A field's ID is its name in a saved
flowgraph. [Companion](../companion.md) shows how the blocks go together."""
_MOST_OPTIONS_SHOWN = 12
_KINDS = {
    "raw": "a Python expression",
    "real": "a number",
    "float": "a number",
    "int": "a whole number",
    "bool": "`True` or `False`",
    "string": "text",
    "file_open": "a file",
    "file_save": "a file",
    "dir_select": "a folder",
    "gui_hint": "a place in the window",
}


def _option_labels(parameter):
    """Companion shows an option itself where it has no label."""
    options, labels = list(map(str, parameter["options"])), parameter.get("option_labels", [])
    return dict(zip(options, [*map(str, labels), *options[len(labels) :]], strict=True))


def _field_row(parameter):
    default = str(parameter.get("default", ""))
    if "options" not in parameter:
        takes, default = (
            _KINDS.get(parameter["dtype"], parameter["dtype"]),
            default and code(default),
        )
    else:
        labels = _option_labels(parameter)
        default = inline(labels.get(default) or next(iter(labels.values())))
        if len(labels) <= _MOST_OPTIONS_SHOWN:
            takes = inline(listed(labels.values(), "or"))
        elif set(chanlab.profiles()) <= set(labels):
            others = [label for name, label in labels.items() if name not in chanlab.profiles()]
            takes = listed(["a [profile](profiles.md)", *map(inline, others)], "or")
        else:
            takes = f"one of {len(labels)} choices"
    return inline(parameter["label"]), code(parameter["id"]), takes, default


def _port_text(port):
    name = port.get("label") or port.get("id")
    if port.get("domain") == "message":
        return f"the message port {code(name)}"
    kind = " ".join(filter(None, [port["dtype"], "vector" * ("vlen" in port)]))
    streams = f"one or more {kind} streams" if "multiplicity" in port else f"a {kind} stream"
    return streams + (f" {code(name)}" if name else "") + " (optional)" * bool(port.get("optional"))


def _paragraphs(documentation):
    """Companion keeps each line apart, so several lines together are a list."""
    for block in re.split(r"\n\s*\n", documentation.strip()):
        lines = list(map(inline, block.splitlines()))
        yield lines[0] if len(lines) == 1 else "\n".join(f"- {line}" for line in lines)


def _section(block):
    introduction, *details = _paragraphs(block["documentation"])
    yield f"## {block['label']}"
    yield introduction
    facts = [f"- ID: {code(block['id'])}"]
    for side in ("inputs", "outputs"):
        if ports := block.get(side):
            facts.append(f"- {side.title()}: {listed(map(_port_text, ports))}")
    yield "\n".join(facts)
    shown = [each for each in block["parameters"] if each.get("hide") != "all"]
    yield table(("Field", "ID", "Takes", "Default"), map(_field_row, shown))
    yield from details


def text():
    files = _DEFINITIONS.glob("*.block.yml")
    definitions = [yaml.safe_load(file.read_text(encoding="utf-8")) for file in files]
    definitions.sort(key=lambda block: (block["label"], block["id"]))
    index = [
        (
            link(block["label"], block["label"]),
            inline(re.split(r"(?<=\.)\s", block["documentation"].strip())[0]),
        )
        for block in definitions
    ]
    blocks = [_HEAD, table(("Block", "What it does"), index)]
    for block in definitions:
        blocks += _section(block)
    return page("Companion blocks", "the files in grc/", blocks)
