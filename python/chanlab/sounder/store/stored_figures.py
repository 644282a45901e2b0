"""Measures a stored sounding."""

import dataclasses

from ...analysis.accumulate.accumulator import Accumulator
from ...analysis.sounding import SoundingFigures
from ...analysis.timing.alignment import Minimiser
from ...base.errors import refusal
from ...base.notices import Notice
from ...base.overwriting import SNAPSHOTS
from .sounding_folder import StoredSounding


def measure_stored(
    stored: StoredSounding,
    threshold_db: float | None = None,
    minimise: Minimiser | None = None,
    aligns_history: bool = True,
) -> SoundingFigures:
    accumulator = Accumulator(stored.setup)
    for snapshots in stored.batches():
        accumulator.add(snapshots)
    figures = accumulator.result(threshold_db, stored.report, minimise, aligns_history)
    if figures is None:
        raise refusal("no_snapshot_with_path", folder=stored.folder)
    # The table is written first, so even a kill leaves a row for every response.
    if unlisted := stored.whole_responses - accumulator.count:
        warning = Notice("snapshots_unlisted", file=SNAPSHOTS, unlisted=unlisted)
        report = dataclasses.replace(figures.report, warnings=(*figures.report.warnings, warning))
        return dataclasses.replace(figures, report=report)
    return figures
