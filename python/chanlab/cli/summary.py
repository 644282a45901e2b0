"""Prints the figures of a sounding or an analysis."""

from ..analysis.analysis_result import AnalysisResult
from ..analysis.instruments.imported_file import ImportedSummary
from ..analysis.summaries import SoundingSummary
from ..report.labels import envelope_rows, figure_rows, path_rows, timeline_rows
from ..report.path_loss_rows import path_loss_rows
from .flags import COMMAND
from .printing import print_columns, print_noted_table, print_table


def _print_links(summary: SoundingSummary | ImportedSummary) -> None:
    for link in (isinstance(summary, SoundingSummary) and summary.links) or [summary.main]:
        print()
        if link.receiver is not None:
            gain_db = link.delay and link.delay.total_gain_db
            gain = f"{gain_db.number:.1f} dB" if gain_db else "no signal"
            print(f"Transmitter {link.transmitter} to receiver {link.receiver}: {gain}")
            if link.doppler and (reason := link.doppler.doppler_spread_hz.withheld):
                print(f"No Doppler figures: {reason.worded(COMMAND)}")
        if link.paths:
            print_noted_table(path_rows(link.paths, COMMAND))


def print_summary(summary: SoundingSummary) -> None:
    print_noted_table(figure_rows(summary, COMMAND))
    _print_links(summary)


def print_analysis(result: AnalysisResult) -> None:
    if isinstance(result.summary, ImportedSummary):
        print_columns(result.summary.columns)
    print_noted_table(figure_rows(result, COMMAND))
    _print_links(result.summary)
    if fits := result.statistics.fading.envelope_fits:
        print()
        print_table(envelope_rows(fits), left_columns=2)
    if result.timeline:
        print()
        print_noted_table(timeline_rows(result.timeline, COMMAND), left_columns=0)
    if result.route and result.route.path_loss:
        print()
        print_table(path_loss_rows(result.route.path_loss, result.route.calibrated))
