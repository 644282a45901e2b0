"""The arguments that set up a sounder."""

import argparse
import dataclasses
from pathlib import Path
from typing import Any

from ...analysis.calibration import calibration_from
from ...base.errors import InputError, RunError
from ...base.records import decibels, integer, number, positive
from ...probing.setup import Calibration, SounderSetup, rates_of
from ...recordings.iq_input import open_recording, usual_rate
from ...sounder.recordings import sound_recording
from ..arguments import checked
from .probe_options import add_probe_options, transmitters_from


def add_receiver_options(parser: argparse.ArgumentParser) -> None:
    add_probe_options(parser)
    add = parser.add_argument_group("receiver").add_argument
    add(
        "--max-cfo",
        type=checked(number(0)),
        metavar="HZ",
        help="the largest carrier offset to search for (default 50 ppm of the frequency, where "
        "that is known, and at least 16 period rates or 1%% of the rate)",
    )
    add(
        "--tx-rate",
        type=checked(number()),
        metavar="HZ",
        help="the transmitter's sample rate, if it is not the receiver's",
    )
    add(
        "--max-delay",
        type=checked(positive()),
        metavar="S",
        help="count and store only the paths within this time of the strongest",
    )
    add(
        "--no-tracking",
        action="store_true",
        help="leave carrier and clock offsets in, for radios that share a clock",
    )
    add(
        "--average",
        type=checked(integer(1, 10**6)),
        default=1,
        metavar="N",
        help="add N periods coherently, which gains 10 log10(N) dB while the channel holds still "
        "(default 1)",
    )
    add(
        "--calibration",
        metavar="FILE",
        help="a recording made through a cable, or its stored sounding, which takes the radios' "
        "own response out",
    )
    add(
        "--attenuation",
        type=checked(decibels),
        metavar="DB",
        help="the loss of the cable and attenuators in that calibration",
    )


def _calibration(arguments: argparse.Namespace, setup: SounderSetup) -> Calibration | None:
    if arguments.calibration is None:
        if arguments.attenuation is not None:
            raise InputError("--attenuation describes a calibration; give --calibration too")
        return None
    if Path(arguments.calibration).is_dir():
        from ...sounder.calibration import load_calibration  # it loads much that others never use

        return load_calibration(arguments.calibration, arguments.attenuation or 0)
    recording = open_recording(arguments.calibration, arguments.format)
    rate_hz = recording.sample_rate_hz or setup.input_rate_hz or setup.sample_rate_hz
    plain = dataclasses.replace(
        setup,
        receivers=recording.channels,
        averages=1,
        frequency_hz=recording.frequency_hz or setup.frequency_hz,
        **rates_of(rate_hz, arguments.tx_rate),
    )
    try:
        return calibration_from(sound_recording(recording, plain), arguments.attenuation or 0)
    except RunError as error:
        raise InputError(
            error.notice.about(f"in the calibration {arguments.calibration}")
        ) from None


def setup_from(
    arguments: argparse.Namespace,
    rate_hz: float,
    receivers: int,
    frequency_hz: float | None,
    sent: Any = None,
) -> SounderSetup:
    """`sent` is what a recording says of its probe."""
    probes, shifted = transmitters_from(arguments, sent)
    tracking = not arguments.no_tracking
    if arguments.max_cfo and not tracking:
        raise InputError("--max-cfo needs tracking; leave it or --no-tracking out")
    tx_rate_hz = None if arguments.tx_rate is None else usual_rate(arguments.tx_rate, "tx_rate_hz")
    setup = SounderSetup(
        probes=probes,
        receivers=receivers,
        shifted=shifted,
        max_cfo_hz=arguments.max_cfo,
        tracking=tracking,
        averages=arguments.average,
        frequency_hz=frequency_hz,
        **rates_of(rate_hz, tx_rate_hz),
    )
    setup = dataclasses.replace(setup, calibration=_calibration(arguments, setup))
    return setup.with_max_delay(arguments.max_delay)
