"""Pass a signal through a fading channel."""

import argparse
from typing import Any

from ..base.errors import InputError
from ..base.records import decibels, positive
from ..formats.iq_input import open_recording, sample_rate_of
from ..formats.iq_output import files_written, refuse_to_overwrite
from ..formats.recording import Recording
from ..jobs.emulate import emulate
from ..jobs.live_emulate import RADIO_HEADROOM_DB, emulate_live
from ..jobs.live_run import is_live
from ..radios.zeromq import endpoint, is_address
from .arguments import add_file_options, add_json, add_scenario_options, checked, scenario_from
from .live_options import ENDS, add_live_options, live_options_from, live_rate, refuse_live_options
from .printing import print_result


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("input", metavar="IN", help=ENDS)
    parser.add_argument(
        "output", metavar="OUT", help="likewise; from file to file it is aligned with IN"
    )
    add_file_options(parser)
    add_json(parser)
    add = add_scenario_options(parser).add_argument
    add("--snr", type=checked(decibels), metavar="DB", help="adds Gaussian noise")
    add(
        "--signal-power",
        type=checked(positive(1e20)),
        metavar="P",
        help="the input's mean power, for the SNR (default measured in a file, else 1)",
    )
    add(
        "--headroom",
        type=checked(decibels),
        metavar="DB",
        help=f"lowers the output (default {RADIO_HEADROOM_DB:g} for a radio, else 0)",
    )
    add_live_options(parser).add_argument(
        "--reverse", nargs=2, metavar=("IN", "OUT"), help="ZeroMQ ends for the other direction"
    )


def _check_sockets(arguments: argparse.Namespace) -> None:
    ends = [arguments.input, arguments.output, *(arguments.reverse or ())]
    sockets = [endpoint(end) for end in ends if is_address(end)]
    if arguments.reverse and len(sockets) < 4:
        raise InputError("--reverse needs ZeroMQ addresses at all four ends")
    if len(set(sockets)) < len(sockets):
        raise InputError(
            f"an output is the input, in {' '.join(sockets)}; give each end its own port"
        )


def _print_done(result: dict[str, Any]) -> None:
    print(f"Passed {result['samples']:,} samples, with seed {result['seed']}")


def run(arguments: argparse.Namespace) -> None:
    scenario, output = scenario_from(arguments), arguments.output
    if arguments.snr is not None:
        scenario = scenario.replace(noise={"snr_db": arguments.snr})
    if arguments.signal_power is not None:
        scenario = scenario.replace(signal_power=arguments.signal_power)
    if arguments.scenario:
        refuse_to_overwrite(files_written(output), [arguments.scenario])
    _check_sockets(arguments)
    source = (
        arguments.input
        if is_live(arguments.input)
        else open_recording(arguments.input, arguments.format)
    )
    is_file = isinstance(source, Recording)
    rate_hz = sample_rate_of(source, arguments.rate) if is_file else live_rate(arguments)
    if is_file and not is_live(output):
        refuse_live_options(arguments)
        scenario = scenario.replace(gain_db=scenario.gain_db - (arguments.headroom or 0))
        result = emulate(source, output, scenario, rate_hz, arguments.seed)
    else:
        result = emulate_live(
            source,
            output,
            scenario,
            rate_hz,
            arguments.seed,
            live_options_from(arguments, arguments.input, output),
            headroom_db=arguments.headroom,
            reverse=arguments.reverse,
        )
    print_result(result, arguments.json, _print_done)
