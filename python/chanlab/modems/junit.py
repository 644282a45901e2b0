"""Verdicts as JUnit XML, which continuous integration services show."""

from collections.abc import Sequence
from xml.etree import ElementTree

from ..base.notices import FrontEnd
from ..base.units import printable
from .results import Verdict
from .sweeps import setting_text

_SUITE = "chanlab ber"


def _text(text: str) -> str:
    """XML cannot hold control characters, even as escapes."""
    return "\n".join(map(printable, text.split("\n")))


def case_name(verdict: Verdict) -> str:
    at = f" at {setting_text(verdict.setting)}" if verdict.setting else ""
    return verdict.requirement + at


def measured_text(verdict: Verdict, front_end: FrontEnd) -> str:
    if verdict.value is None or verdict.interval is None:
        reason = (verdict.withheld or {})["value"]
        return f"withheld: {reason.worded(front_end)}"
    return "{:.3g} (95%: {:.3g} to {:.3g})".format(verdict.value, *verdict.interval)


def _document(cases: list[ElementTree.Element], warnings: Sequence[str]) -> str:
    counts = {
        "tests": str(len(cases)),
        "failures": str(sum(case.find("failure") is not None for case in cases)),
        "errors": str(sum(case.find("error") is not None for case in cases)),
    }
    root = ElementTree.Element("testsuites", counts)
    suite = ElementTree.SubElement(root, "testsuite", {"name": _SUITE, **counts})
    suite.extend(cases)
    if warnings:
        ElementTree.SubElement(suite, "system-err").text = _text("\n".join(warnings))
    ElementTree.indent(root)
    body = ElementTree.tostring(root, encoding="unicode")
    return f'<?xml version="1.0" encoding="UTF-8"?>\n{body}\n'


def _case(modem: str, name: str, outcome: str, text: str) -> ElementTree.Element:
    case = ElementTree.Element("testcase", classname=_text(modem), name=_text(name))
    detail = ElementTree.SubElement(case, outcome)
    detail.text = _text(text)
    if outcome != "system-out":
        detail.set("message", detail.text.partition("\n")[0])
    return case


def verdicts_xml(
    modem: str, verdicts: Sequence[Verdict], warnings: Sequence[str], front_end: FrontEnd
) -> str:
    """Makes a test case of each requirement at each point."""
    cases = [
        _case(
            modem,
            case_name(each),
            "system-out" if each.met else "failure",
            measured_text(each, front_end),
        )
        for each in verdicts
    ]
    return _document(cases, warnings)


def error_xml(requirements: Sequence[str], error: str) -> str:
    """Makes the report of a sweep that could not be measured."""
    return _document([_case(_SUITE, each, "error", error) for each in requirements], [])
