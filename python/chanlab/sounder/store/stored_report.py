"""What a stored sounding says of its input."""

import dataclasses
import json
from pathlib import Path
from typing import Any

from ...analysis.input_report import InputReport
from ...base.errors import refusal
from ...base.forms import Text, takes
from ...base.notices import Notice
from ...base.records import integer, list_of, number, text
from ...base.results import as_json
from ...base.text_files import read_text

_COUNTS = (
    "overflows",
    "underflows",
    "clipped_values",
    "input_level_db",
    "rx_gain_db",
    "tx_gain_db",
    "rx_bandwidth_hz",
    "tx_bandwidth_hz",
)
# The first release stored no codes, and its summary mixes the input's warnings with these three,
# which each analysis makes anew.
_ANALYSIS_WARNINGS = ("an amplifier is compressing", "the paths fill", "the channel changes")
_MOST_SUMMARY_BYTES = 1 << 24


def report_fields(report: InputReport) -> dict[str, Any]:
    start = {} if report.start_utc is None else {"start_utc": report.start_utc}
    return {
        "lost_samples": report.lost_samples,
        "warnings": list(report.warnings),
        "from_file": report.from_file,
        **report.counts,
        **start,
    }


def stored_fields(report: InputReport) -> dict[str, Any]:
    """Earlier releases read the warnings as text, and this one reads the notices."""
    notices = [notice.stored() for notice in report.warnings]
    return as_json(report_fields(report)) | {"notices": notices}


@takes(Text())
def _notice(value: Any, name: str) -> Notice:
    return Notice.restored(value if isinstance(value, dict) else text(value, name))


def read_report(fields: Any) -> InputReport:
    """Reads what `stored_fields` gave, or a summary, which has the same keys."""
    if not isinstance(fields, dict):
        raise refusal("bad_input_report", fields=fields)
    counts = {name: fields[name] for name in _COUNTS if name in fields}
    lost = fields.get("lost_samples", 0)
    return InputReport(
        None if lost is None else integer(0, 2**63)(lost, "lost_samples"),
        list_of(_notice, 0, 1000)(fields.get("notices", fields.get("warnings", [])), "warnings"),
        {
            name: value if isinstance(value, int | None) else number()(value, name)
            for name, value in counts.items()
        },
        text(fields["start_utc"], "start_utc") if "start_utc" in fields else None,
        # A summary does not say, but every live run has this count.
        fields.get("from_file", "overflows" not in fields) is True,
    )


def report_in_summary(path: Path) -> InputReport | None:
    """The first release kept the report only there. A run that was killed has none."""
    if not path.is_file():
        return None
    try:
        report = read_report(json.loads(read_text(path, _MOST_SUMMARY_BYTES)))
    except (ValueError, RecursionError):
        return InputReport(warnings=(Notice("summary_damaged", name=path.name),))
    kept = tuple(each for each in report.warnings if not str(each).startswith(_ANALYSIS_WARNINGS))
    return dataclasses.replace(report, warnings=kept)
