"""Pass a signal through a fading channel."""

import argparse

from ..formats.iq_input import open_recording, sample_rate_of
from ..formats.iq_output import files_written, refuse_to_overwrite
from ..jobs.emulate import emulate
from .arguments import add_file_options, add_json, add_scenario_options, scenario_from
from .printing import print_json, print_warnings


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("input", metavar="IN", help="a SigMF or raw IQ file")
    parser.add_argument("output", metavar="OUT", help="as long as IN, and aligned with it")
    add_file_options(parser)
    add_json(parser)
    add_scenario_options(parser)


def run(arguments: argparse.Namespace) -> None:
    scenario = scenario_from(arguments)
    if arguments.scenario:
        refuse_to_overwrite(files_written(arguments.output), [arguments.scenario])
    recording = open_recording(arguments.input, arguments.format)
    rate_hz = sample_rate_of(recording, arguments.rate)
    result = emulate(recording, arguments.output, scenario, rate_hz, arguments.seed)
    print_warnings(result["warnings"])
    if arguments.json:
        print_json(result)
    else:
        print(f"Wrote {result['samples']:,} samples, with seed {result['seed']}")
