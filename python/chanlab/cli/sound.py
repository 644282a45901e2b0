"""Measure the channel that a probe has passed through."""

import argparse
import functools
from collections.abc import Callable

from ..base.errors import InputError
from ..base.records import integer
from ..probing.setup import sent_periods
from ..recordings.first_part import first_part
from ..recordings.iq_input import files_of_input, open_recording, sample_rate_of
from ..sounder.recordings import sound_into_folder, sound_recording
from ..sounder.store.output_folder import check_is_free
from ..stream.options import is_radio_or_socket
from .arguments import add_file_options, add_force, add_json, add_threshold, checked
from .flags import COMMAND
from .options.live_options import (
    ENDS,
    add_live_options,
    live_options_from,
    live_rate,
    refuse_live_options,
)
from .options.receiver_options import add_receiver_options, setup_from
from .printers.summary import print_summary
from .printing import print_result


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("input", metavar="IN", help=f"where the received probe comes from: {ENDS}")
    add_file_options(parser)
    add_threshold(parser)
    parser.add_argument(
        "--out", metavar="DIR", help="store the responses, the summary and plots in this folder"
    )
    add_force(parser)
    add_json(parser)
    add_receiver_options(parser)
    parser.add_argument(
        "--live",
        action="store_true",
        help="show the channel as it moves, or a status line if there is no screen",
    )
    add = add_live_options(parser).add_argument
    add("--transmit", metavar="OUT", help="send the probe as well, to this radio or socket")
    add(
        "--channels",
        type=checked(integer(1, 8)),
        metavar="N",
        help="how many channels of the radio receive (default 1)",
    )


def _folder_check(arguments: argparse.Namespace) -> Callable[[], None]:
    if arguments.out is None:
        if arguments.force:
            raise InputError("--force is for the folder of --out; give that too")
        return lambda: None
    from_file = not is_radio_or_socket(arguments.input)
    names = arguments.input if from_file else None, arguments.probe, arguments.calibration
    inputs = [file for name in names for file in files_of_input(name)]
    return functools.partial(
        check_is_free, arguments.out, inputs, from_file=from_file, force=arguments.force
    )


def run(arguments: argparse.Namespace) -> None:
    source, transmit, check_folder = arguments.input, arguments.transmit, _folder_check(arguments)
    check_folder()
    if is_radio_or_socket(source):
        setup = setup_from(
            arguments, live_rate(arguments), arguments.channels or 1, arguments.frequency
        )
    else:
        source = open_recording(source, arguments.format)
        rate_hz = sample_rate_of(source, arguments.rate)
        source = first_part(source, arguments.duration, rate_hz)
        setup = setup_from(
            arguments,
            rate_hz,
            source.channels,
            arguments.frequency or source.frequency_hz,
            source.sent,
        )
        if transmit or arguments.channels not in (None, source.channels):
            raise InputError(
                "--transmit and --channels are for a radio, not a file; leave them out"
            )
    if transmit and not is_radio_or_socket(transmit):
        raise InputError(f"--transmit is {transmit}; give a radio or a ZeroMQ address")

    if isinstance(source, str) or arguments.live:
        # A file is spared loading all that these need.
        from ..sounder.live.processor import LiveSounding
        from .printers.listener import CommandListener

        live = LiveSounding(
            source,
            setup,
            live_options_from(arguments, arguments.input, transmit),
            transmit=(transmit, sent_periods(setup.probes, setup.shifted)) if transmit else None,
            shows=arguments.live,
            threshold_db=arguments.threshold_db,
            folder=arguments.out,
            check_is_free=check_folder,
        )
        summary = live.run(CommandListener()).summary
    else:
        refuse_live_options(arguments)
        if arguments.out is None:
            summary = sound_recording(source, setup, arguments.threshold_db).summary
        else:
            summary = sound_into_folder(
                source, setup, arguments.threshold_db, arguments.out, check_folder, COMMAND
            ).summary
    print_result(summary, arguments.json, print_summary)
