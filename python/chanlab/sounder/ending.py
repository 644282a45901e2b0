"""The one way in which a sounding ends, whether its samples came from a file or were live."""

import dataclasses
from collections.abc import Callable

from ..analysis.input_report import InputReport, jammed_end_warnings
from ..analysis.sounding import SoundingFigures
from ..base.errors import RunError
from ..base.notices import Notice
from .pipeline import Pipeline, setup_warnings
from .second_looks import Evidence, may_be_misread, why_no_probe, wrong_samples_per_chip
from .store.stored_report import report_fields


def conclude(
    pipeline: Pipeline,
    threshold_db: float | None,
    report: InputReport,
    evidence: Callable[[], Evidence],
    **facts: object,
) -> SoundingFigures:
    """Measures and stores the figures, or raises a RunError that says why there are none.

    `evidence` gives samples for a second look, and `facts` go into that error.
    """
    found = jammed_end_warnings(pipeline.hits_at_end) + setup_warnings(pipeline.setup)
    report = dataclasses.replace(report, warnings=(*found, *report.warnings))
    figures, reason = pipeline.figures(threshold_db, report), None
    if figures is None:
        reason = why_no_probe(evidence(), pipeline.setup)
    elif may_be_misread(figures):
        reason = wrong_samples_per_chip(evidence(), figures.first_start)
    if reason:
        counts = report_fields(report)
        unknown = {key: Notice("not_reported") for key, each in counts.items() if each is None}
        raise RunError(
            reason, snapshots=0, **(counts | facts), **({"withheld": unknown} if unknown else {})
        )
    assert figures is not None
    pipeline.store(figures)
    return figures
