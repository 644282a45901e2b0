"""Prints the figures of an analysis."""

from ...analysis.analysis_result import AnalysisResult
from ...analysis.instruments.imported_file import ImportedSummary
from ...report.labels import envelope_rows, figure_rows, timeline_rows
from ...report.path_loss_rows import path_loss_rows
from ..flags import COMMAND
from ..printing import print_columns, print_noted_table, print_table
from .summary import print_links


def print_analysis(result: AnalysisResult) -> None:
    if isinstance(result.summary, ImportedSummary):
        print_columns(result.summary.columns)
    print_noted_table(figure_rows(result, COMMAND))
    print_links(result.summary)
    if fits := result.statistics.fading.envelope_fits:
        print()
        print_table(envelope_rows(fits), left_columns=2)
    if result.timeline:
        print()
        print_noted_table(timeline_rows(result.timeline, COMMAND), left_columns=0)
    if result.route and result.route.path_loss:
        print()
        print_table(path_loss_rows(result.route.path_loss, result.route.calibrated))
