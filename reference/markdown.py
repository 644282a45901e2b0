"""Markdown that reads the same as plain text, on a repository's host and in MkDocs."""

import re

# What is code in a docstring or a help text, although it has no backticks.
_CODE = re.compile(
    r"""
    `[^`]+`
    | (?P<page>docs/[\w/-]+\.md)
    | \{[^{}]*\} | \[\[.*?\], \s …\]
    | "[^"\s]+"
    | \b\d+\*\*\w+ (?:\s-\s1)?
    | (?<![\w-]) --[a-z][a-z\d-]*
    | \b(?:soapy|uhd|zmq|tcp):[\w=:/.]*\w
    | (?<![\w.]) [A-Za-z][\w.]*_\w*(?:\.\w+)* (?:\((?:[^()]|\([^()]*\))*\))?
    | \b[a-z]+\([^()]*\) | \bprobe\.[a-z]+
    """,
    re.VERBOSE,
)


def code(text):
    return f"`{text}`"


def _escaped(text):
    return text.replace("*", r"\*").replace("<", "&lt;")


def inline(text):
    """Plain text as one line of Markdown, with its code marked and the manual's pages linked."""
    text, parts, done = " ".join(text.split()), [], 0
    for found in _CODE.finditer(text):
        parts.append(_escaped(text[done : found.start()]))
        if page := found["page"]:
            parts.append(f"[{page}]({page.replace('docs/', '../').replace('../reference/', '')})")
        else:
            parts.append(code(found[0].strip("`")))
        done = found.end()
    return "".join(parts) + _escaped(text[done:])


def prose(text):
    """Paragraphs, and lists whose items start with a hyphen."""
    blocks = []
    for block in re.split(r"\n\s*\n", text.strip()):
        items = re.split(r"\n(?=- )", block) if block.startswith("- ") else [block]
        blocks.append("\n".join(map(inline, items)))
    return "\n\n".join(blocks)


def sentence(text):
    return f"{text[0].upper()}{text[1:]}{'' if text.endswith('.') else '.'}"


def listed(words, last="and"):
    *others, final = words
    return f"{', '.join(others)} {last} {final}" if others else final


def link(label, heading):
    """To a heading of the same page."""
    anchor = re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-")
    return f"[{label}](#{anchor})"


def fenced(language, text):
    return f"```{language}\n{text}\n```"


def table(header, rows):
    """Columns that are empty in every row are left out."""
    rows = list(rows)
    kept = [index for index in range(len(header)) if any(row[index] for row in rows)]
    lines = [
        "| " + " | ".join(row[index].replace("|", r"\|") for index in kept) + " |"
        for row in (header, ["---"] * len(header), *rows)
    ]
    return "\n".join(lines) if rows else ""


def page(title, source, blocks):
    note = f"<!-- scripts/reference writes this page from {source}. Edit that, and run it. -->"
    return "\n\n".join(block for block in (f"# {title}", note, *blocks) if block) + "\n"
