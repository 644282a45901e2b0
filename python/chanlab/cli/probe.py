"""Write or transmit a sounding probe."""

import argparse
import math

from ..base.errors import InputError
from ..base.overwriting import refuse_to_overwrite
from ..base.records import integer
from ..base.results import keys_of
from ..probing.recipes import sent_fields
from ..probing.setup import sent_periods
from ..probing.write_probe import write_probe
from ..radios.addresses import is_radio
from ..recordings.iq_input import files_of_input, usual_rate
from ..recordings.iq_output import files_written
from ..stream.options import is_radio_or_socket
from ..stream.probe_sender import send_probe
from .arguments import FORMATS, add_json, add_rate, add_released_spelling, checked
from .options.live_options import (
    ENDS,
    add_live_options,
    live_options_from,
    live_rate,
    refuse_live_options,
)
from .options.probe_options import add_probe_options, transmitters_from
from .printers.listener import CommandListener
from .printing import print_result

_MOST_PERIODS = 2**38


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("output", metavar="OUT", help=f"where the probe goes: {ENDS}")
    parser.add_argument(
        "--periods",
        type=checked(integer(1, _MOST_PERIODS)),
        metavar="P",
        help="how many periods to send (default 1 for a file, and endless otherwise)",
    )
    add_rate(parser, "the sample rate, such as 2.5M; a radio, a socket and --duration need it")
    out_format = parser.add_argument(
        "--out-format",
        metavar="F",
        help=f"the sample type of a file whose extension does not tell it: {FORMATS}",
    )
    add_released_spelling(parser, "--format", out_format)
    add_json(parser)
    add_probe_options(parser).add_argument(
        "--only",
        type=checked(integer(0, 7)),
        metavar="I",
        help="send only the signal of this transmitter, counted from 0",
    )
    add_live_options(parser)


def _periods_for_file(arguments: argparse.Namespace, samples: int, rate_hz: float | None) -> int:
    """A file holds whole periods, so that it can be played in a loop."""
    if arguments.duration is None:
        return arguments.periods or 1
    if rate_hz is None:
        raise InputError("--duration needs the sample rate; give --rate too")
    # Rounding first keeps a duration of just so many periods from gaining one.
    lasting = min(_MOST_PERIODS, round(arguments.duration * rate_hz / samples, 6))
    return min(arguments.periods or _MOST_PERIODS, max(1, math.ceil(lasting)))


def run(arguments: argparse.Namespace) -> None:
    probes, shifted = transmitters_from(arguments)
    probe, period, output = (
        probes[0],
        sent_periods(probes, shifted, arguments.only),
        arguments.output,
    )
    if arguments.frequency and not is_radio(output):
        raise InputError("--frequency is for a radio; leave it out")
    if is_radio_or_socket(output):
        options = live_options_from(arguments, "", output)
        periods, rate_hz = arguments.periods or 0, live_rate(arguments)
        sent_probe = send_probe(output, period, periods, rate_hz, options, CommandListener())
        result, count = keys_of(sent_probe), sent_probe.counts.underflows
        told = "; the radio does not report" if count is None else f", with {count}"
        done = f"Sent {probe.description}{told} underflows"
    else:
        refuse_live_options(arguments)
        stated_hz = None if arguments.rate is None else usual_rate(arguments.rate)
        refuse_to_overwrite(files_written(output), files_of_input(arguments.probe))
        periods = _periods_for_file(arguments, len(probe), stated_hz)
        only = arguments.only
        sent = (
            sent_fields(probes, shifted)
            if only is None
            else sent_fields((probes[only % len(probes)],), False)
        )
        warnings = write_probe(
            output, period, probe.description, periods, stated_hz, arguments.out_format, sent
        )
        result = {"samples": periods * len(probe), "warnings": warnings}
        done = f"Wrote {periods} × {len(probe)} samples: {probe.description}"
    print_result({"probe": probe.description, **result}, arguments.json, lambda _: print(done))
