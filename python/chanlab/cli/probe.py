"""Write a sounding probe."""

import argparse

from ..formats.iq_input import usual_rate
from ..formats.iq_output import files_written, refuse_to_overwrite
from ..jobs.write_probe import write_probe
from ..models.records import integer
from .arguments import add_file_options, add_probe_options, checked, probe_from
from .printing import print_warnings


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("output", metavar="OUT", help="a .sigmf-meta or raw IQ file")
    parser.add_argument(
        "--periods", type=checked(integer(1, 2**38)), default=1, metavar="P", help="default 1"
    )
    add_file_options(parser)
    add_probe_options(parser)


def run(arguments: argparse.Namespace) -> None:
    probe = probe_from(arguments)
    rate_hz = None if arguments.rate is None else usual_rate(arguments.rate)
    if arguments.probe:
        refuse_to_overwrite(files_written(arguments.output), files_written(arguments.probe))
    print_warnings(
        write_probe(arguments.output, probe, arguments.periods, rate_hz, arguments.format)
    )
    print(f"Wrote {arguments.periods} × {len(probe)} samples: {probe.description}")
