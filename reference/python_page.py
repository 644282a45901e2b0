"""docs/reference/python.md"""

import functools
import inspect
import re
import textwrap

from gnuradio import chanlab

from .docstrings import docstring_of
from .markdown import code, fenced, inline, link, page, prose, table

_HEAD = """\
Use this page to look up a class, a function or a block of `gnuradio.chanlab`. Python's `help()`
shows the same text. The test suite runs every example."""
# Their class methods make them.
_NOT_CONSTRUCTED = (chanlab.Probe, chanlab.Sounding)
_WIDTH = 88


def _is_ours(thing):
    return (getattr(thing, "__module__", None) or "").startswith(chanlab.__name__)


def _members(owner):
    """The public methods and properties that are written in Python, in the order of the source."""
    if inspect.ismodule(owner):
        return {
            name: member
            for name, member in vars(owner).items()
            if name[0] != "_" and inspect.isfunction(member) and member.__module__ == owner.__name__
        }
    found = {}
    for kind in filter(_is_ours, owner.__mro__ if inspect.isclass(owner) else ()):
        for name, member in vars(kind).items():
            is_method = inspect.isfunction(member) or isinstance(member, classmethod | staticmethod)
            if name[0] != "_" and (is_method or _is_property(member)):
                found.setdefault(name, getattr(owner, name))
    return found


def _is_property(member):
    return isinstance(member, property | functools.cached_property) and bool(member.__doc__)


def _signature(name, function):
    """Without the types, which the descriptions give in words."""
    if function in (*_NOT_CONSTRUCTED, chanlab.InputError) or inspect.ismodule(function):
        return ""
    parameters = [
        each.replace(annotation=each.empty)
        for each in inspect.signature(function).parameters.values()
        if each.name != "self"
    ]
    call = f"{name}{inspect.Signature(parameters)}"
    # A line breaks between arguments, and not within a default.
    unbroken = re.sub(r"=\(.*?\)", lambda default: default[0].replace(" ", "\0"), call)
    lines = textwrap.fill(unbroken, _WIDTH, subsequent_indent="    ")
    return fenced("python", lines.replace("\0", " "))


def _table_of(title, meanings):
    return table(
        (title, "Meaning"), ((code(name), inline(text)) for name, text in meanings.items())
    )


def _entry(called_as, thing, properties):
    parts = docstring_of(thing)
    yield _signature(called_as, thing)
    yield prose(parts.description)
    yield _table_of("Argument", parts.arguments)
    yield _table_of("Attribute", parts.attributes | properties)
    if parts.returns:
        yield f"**Returns:** {inline(parts.returns)}"
    yield _table_of("Raises", parts.raises)
    if parts.example:
        yield fenced("pycon", parts.example)


def _section(name, thing, described):
    """`described` holds the heading of each method so far, since classes share some."""
    members = _members(thing)
    properties = {each: member.__doc__ for each, member in members.items() if _is_property(member)}
    yield f"## {code(name)}"
    yield from _entry(f"chanlab.{name}", thing, properties)
    methods = {each: member for each, member in members.items() if each not in properties}
    shared = [each for each, member in methods.items() if _function(member) in described]
    if shared:
        links = (link(code(each), described[_function(methods[each])]) for each in shared)
        yield f"It also has these methods, which are described above: {', '.join(links)}."
    for each, member in methods.items():
        if each not in shared:
            heading = described[_function(member)] = f"{name}.{each}"
            needs_no_object = inspect.ismodule(thing) or inspect.ismethod(member)
            yield f"### {code(heading)}"
            yield from _entry(f"chanlab.{heading}" if needs_no_object else each, member, {})


def _function(member):
    return getattr(member, "__func__", member)


def _place(name):
    """What serves arrays comes first, then the blocks, and then the rest."""
    thing = getattr(chanlab, name)
    if inspect.ismodule(thing) or (inspect.isclass(thing) and issubclass(thing, Exception)):
        return 2, name
    return int(thing.__module__.startswith(f"{chanlab.__name__}.blocks")), name != "Scenario", name


def text():
    public = {name: getattr(chanlab, name) for name in sorted(chanlab.__all__, key=_place)}
    introduction, _, example = inspect.getdoc(chanlab).partition("\n\n    >>>")
    index = [
        (link(code(name), name), inline(docstring_of(thing).description.partition("\n\n")[0]))
        for name, thing in public.items()
    ]
    blocks = [
        _HEAD,
        prose(introduction.partition("\n\n")[2].replace("__all__", "`__all__`")),
        fenced("pycon", textwrap.dedent(f"    >>>{example}")),
        table(("Name", "What it is"), index),
    ]
    described = {}
    for name, thing in public.items():
        blocks += _section(name, thing, described)
    return page("Python API", "the docstrings", blocks)
