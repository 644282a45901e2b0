"""Measure the channel that a probe has passed through."""

import argparse
import dataclasses
from pathlib import Path

from ..analysis.calibration import calibration_from
from ..formats.iq_input import open_recording, sample_rate_of
from ..jobs.calibration import load_calibration
from ..jobs.live_run import is_live
from ..jobs.live_sound import sound_live
from ..jobs.sound import sound
from ..models.errors import InputError, RunError
from ..models.records import decibels, integer, number
from ..models.sounder_setup import Calibration, SounderSetup
from .arguments import add_file_options, add_json, add_threshold, checked
from .live_options import ENDS, add_live_options, live_options_from, live_rate, refuse_live_options
from .printing import print_result
from .probe_options import add_probe_options, sent_periods, transmitters_from
from .summary import print_summary


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("input", metavar="IN", help=ENDS)
    add_file_options(parser)
    add_threshold(parser)
    parser.add_argument("--out", metavar="DIR", help="store the responses, summary and plots")
    add_json(parser)
    add_probe_options(parser)
    add = parser.add_argument_group("receiver").add_argument
    add(
        "--max-cfo",
        type=checked(number(0)),
        metavar="HZ",
        help="carrier offsets to search (default 16 period rates, or 1%% of the rate if less)",
    )
    add("--no-tracking", action="store_true", help="for radios that share a clock")
    add(
        "--average",
        type=checked(integer(1, 10**6)),
        default=1,
        metavar="N",
        help="add N periods coherently",
    )
    add("--calibration", metavar="FILE", help="a back-to-back recording, or its stored sounding")
    add("--attenuation", type=checked(decibels), metavar="DB", help="the loss used for that")
    add("--live", action="store_true", help="show the channel as it moves, or a status line")
    add = add_live_options(parser).add_argument
    add("--transmit", metavar="OUT", help="send the probe as well, to this radio or socket")
    add("--channels", type=checked(integer(1, 8)), metavar="N", help="of the receiver (default 1)")


def _calibration(arguments: argparse.Namespace, setup: SounderSetup) -> Calibration | None:
    if arguments.calibration is None:
        if arguments.attenuation is not None:
            raise InputError("--attenuation describes a calibration; give --calibration too")
        return None
    if Path(arguments.calibration).is_dir():
        return load_calibration(arguments.calibration, arguments.attenuation or 0)
    recording = open_recording(arguments.calibration, arguments.format)
    rate_hz = recording.sample_rate_hz or setup.sample_rate_hz
    plain = dataclasses.replace(
        setup, receivers=recording.channels, sample_rate_hz=rate_hz, averages=1
    )
    try:
        return calibration_from(sound(recording, plain), arguments.attenuation or 0)
    except RunError as error:
        raise InputError(f"in the calibration {arguments.calibration}: {error}") from None


def setup_from(arguments: argparse.Namespace, rate_hz: float, receivers: int) -> SounderSetup:
    probes, shifted = transmitters_from(arguments)
    tracking = not arguments.no_tracking
    if arguments.max_cfo and not tracking:
        raise InputError("--max-cfo needs tracking; leave it or --no-tracking out")
    setup = SounderSetup(
        probes, rate_hz, receivers, shifted, arguments.max_cfo, tracking, arguments.average
    )
    return dataclasses.replace(setup, calibration=_calibration(arguments, setup))


def run(arguments: argparse.Namespace) -> None:
    source, transmit = arguments.input, arguments.transmit
    if is_live(source):
        setup = setup_from(arguments, live_rate(arguments), arguments.channels or 1)
    else:
        source = open_recording(source, arguments.format)
        setup = setup_from(arguments, sample_rate_of(source, arguments.rate), source.channels)
        if transmit or arguments.channels not in (None, source.channels):
            raise InputError(
                "--transmit and --channels are for a radio, not a file; leave them out"
            )
    if transmit and not is_live(transmit):
        raise InputError(f"--transmit is {transmit}; give a radio or a ZeroMQ address")

    if isinstance(source, str) or arguments.live:
        summary = sound_live(
            source,
            setup,
            live_options_from(arguments, arguments.input, transmit),
            transmit=(transmit, sent_periods(setup.probes, setup.shifted)) if transmit else None,
            shows=arguments.live,
            threshold_db=arguments.threshold_db,
            folder=arguments.out,
        )
    else:
        refuse_live_options(arguments)
        summary = sound(source, setup, arguments.threshold_db, arguments.out).summary
    print_result(summary, arguments.json, print_summary)
