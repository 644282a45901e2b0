"""Measure the channel in a recording of a probe."""

import argparse
from typing import Any

from ..formats.iq_input import open_recording, sample_rate_of
from ..jobs.sound import sound
from ..models.records import positive
from ..report.units import quantity
from .arguments import add_file_options, add_json, add_probe_options, checked, probe_from
from .printing import print_json, print_table, print_warnings


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("input", metavar="IN", help="a SigMF or raw IQ file")
    add_file_options(parser)
    parser.add_argument(
        "--threshold-db",
        type=checked(positive(150)),
        metavar="X",
        help="count paths down to X dB below the peak, or to the noise (default 50)",
    )
    parser.add_argument("--out", metavar="DIR", help="store the responses, summary and plot")
    add_json(parser)
    add_probe_options(parser)


def _print_summary(summary: dict[str, Any]) -> None:
    print_table(
        [
            ("Snapshots", str(summary["snapshots"])),
            ("Gaps", str(summary["gaps"])),
            ("First period at sample", f"{summary['first_period_sample']:.2f}"),
            ("Dynamic range", f"{summary['dynamic_range_db']:.1f} dB"),
            ("Threshold below peak", f"{summary['threshold_db']:.1f} dB"),
            ("Mean excess delay", quantity(summary["mean_excess_delay_s"], "s")),
            ("RMS delay spread", quantity(summary["rms_delay_spread_s"], "s")),
        ]
    )
    print()
    rows = [
        (str(index), quantity(path["delay_s"], "s", 4), f"{path['power_db']:.1f} dB")
        for index, path in enumerate(summary["paths"], 1)
    ]
    print_table([("Path", "Delay", "Power"), *rows])


def run(arguments: argparse.Namespace) -> None:
    probe = probe_from(arguments)
    recording = open_recording(arguments.input, arguments.format)
    rate_hz = sample_rate_of(recording, arguments.rate)
    summary = sound(recording, probe, rate_hz, arguments.threshold_db, arguments.out).summary
    print_warnings(summary["warnings"])
    (print_json if arguments.json else _print_summary)(summary)
