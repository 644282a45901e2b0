"""Write a sounding probe."""

import argparse

from ..formats.iq_input import usual_rate
from ..formats.iq_output import files_written, refuse_to_overwrite
from ..jobs.write_probe import write_probe
from ..models.records import integer
from .arguments import add_file_options, checked
from .printing import print_warnings
from .probe_options import add_probe_options, sent_periods, transmitters_from


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("output", metavar="OUT", help="a .sigmf-meta or raw IQ file")
    parser.add_argument(
        "--periods", type=checked(integer(1, 2**38)), default=1, metavar="P", help="default 1"
    )
    add_file_options(parser)
    add_probe_options(parser).add_argument(
        "--only",
        type=checked(integer(0, 7)),
        metavar="I",
        help="write just this transmitter, from 0",
    )


def run(arguments: argparse.Namespace) -> None:
    probes, shifted = transmitters_from(arguments)
    probe, period = probes[0], sent_periods(probes, shifted, arguments.only)
    rate_hz = None if arguments.rate is None else usual_rate(arguments.rate)
    if arguments.probe:
        refuse_to_overwrite(files_written(arguments.output), files_written(arguments.probe))
    print_warnings(
        write_probe(
            arguments.output,
            period,
            probe.description,
            arguments.periods,
            rate_hz,
            arguments.format,
        )
    )
    print(f"Wrote {arguments.periods} × {len(probe)} samples: {probe.description}")
