"""What a stored sounding says of its input."""

import dataclasses
import json
from pathlib import Path
from typing import Any

from ...analysis.input_report import InputReport
from ...base.errors import InputError, shown
from ...base.records import integer, list_of, number, text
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
# The first release's summary has these among the input's warnings. Each analysis makes its own.
_ANALYSIS_WARNINGS = ("an amplifier is compressing", "the paths fill", "the channel changes")
_MOST_SUMMARY_BYTES = 1 << 24


def report_fields(report: InputReport) -> dict[str, Any]:
    start = {} if report.start_utc is None else {"start_utc": report.start_utc}
    return {
        "lost_samples": report.lost_samples,
        "warnings": report.warnings,
        "from_file": report.from_file,
        **report.counts,
        **start,
    }


def read_report(fields: Any) -> InputReport:
    """From report_fields, or from a summary, which has the same keys."""
    if not isinstance(fields, dict):
        raise InputError(f"the input's report is {shown(fields)}; restore the file")
    counts = {name: fields[name] for name in _COUNTS if name in fields}
    lost = fields.get("lost_samples", 0)
    return InputReport(
        None if lost is None else integer(0, 2**63)(lost, "lost_samples"),
        list_of(text, 0, 1000)(fields.get("warnings", []), "warnings"),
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
        return InputReport(warnings=(f"{path.name} is damaged, so lost samples are not known",))
    kept = tuple(each for each in report.warnings if not each.startswith(_ANALYSIS_WARNINGS))
    return dataclasses.replace(report, warnings=kept)
