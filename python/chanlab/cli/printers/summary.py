"""Prints the figures of a sounding."""

from typing import TYPE_CHECKING

from ...analysis.summaries import SoundingSummary
from ...report.labels import figure_rows, path_rows
from ..flags import COMMAND
from ..printing import print_noted_table

if TYPE_CHECKING:
    from ...analysis.instruments.imported_file import ImportedSummary


def print_links(summary: "SoundingSummary | ImportedSummary") -> None:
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
    print_links(summary)
