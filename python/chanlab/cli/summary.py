"""Prints the figures of a sounding or an analysis."""

from typing import Any

from ..report.labels import envelope_rows, figure_rows, path_loss_rows, path_rows, timeline_rows
from .printing import print_columns, print_table


def print_summary(summary: dict[str, Any]) -> None:
    print_columns(summary)
    print_table(figure_rows(summary))
    for link in summary.get("links", [summary]):
        if "receiver" in link:
            gain = f"{link['total_gain_db']:.1f} dB" if link["paths"] else "no signal"
            print(
                f"\nTransmitter {link['transmitter']} to receiver {link['receiver']}: {gain}",
                end="",
            )
        print()
        if link.get("paths"):
            print_table(path_rows(link["paths"]))
    if summary.get("envelope_fits"):
        print()
        print_table(envelope_rows(summary["envelope_fits"]), left_columns=2)
    if "timeline" in summary:
        print()
        print_table(timeline_rows(summary["timeline"]), left_columns=0)
    if summary.get("path_loss"):
        print()
        print_table(path_loss_rows(summary))
