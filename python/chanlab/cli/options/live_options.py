"""The arguments for radios and sockets."""

import argparse
from typing import Any

from ...base.errors import InputError
from ...base.quantities import read_bandwidth, read_carrier
from ...base.records import decibels, number, positive
from ...radios.addresses import is_radio
from ...recordings.iq_input import usual_rate
from ...stream.options import USUAL_TIMEOUT_S, LiveOptions, Policy, Tuning
from ..arguments import add_frequency, checked

ENDS = "a file, soapy:driver=NAME, uhd:ARGUMENTS or zmq:PORT"
_TUNING = (
    *("gain", "antenna", "bandwidth", "clock_source"),
    *("tx_frequency", "tx_gain", "tx_antenna"),
)


def add_live_options(parser: argparse.ArgumentParser) -> Any:
    group = parser.add_argument_group("radios and sockets")
    add = group.add_argument
    add_frequency(group)
    add(
        "--gain",
        type=checked(decibels),
        metavar="DB",
        help="the radio's gain, or with two radios the receiver's (a receiver's default is the "
        "middle of its range, up to 30)",
    )
    add(
        "--antenna",
        metavar="NAME",
        help="the radio's antenna port, or with two radios the receiver's",
    )
    add(
        "--bandwidth",
        type=checked(read_bandwidth),
        metavar="HZ",
        help="the bandwidth of each radio's analogue filter (default the narrowest that passes "
        "the sample rate)",
    )
    add("--clock-source", metavar="NAME", help="the radios' frequency reference, such as external")
    add(
        "--tx-frequency",
        type=checked(read_carrier),
        metavar="HZ",
        help="the transmitter's carrier frequency (default that of --frequency)",
    )
    add(
        "--tx-gain",
        type=checked(decibels),
        metavar="DB",
        help="the transmitter's gain; nothing is sent without a gain",
    )
    add("--tx-antenna", metavar="NAME", help="the transmitter's antenna port")
    add(
        "--duration",
        type=checked(positive()),
        metavar="S",
        help="stop after so many seconds of samples (by default at the end, or at Ctrl-C)",
    )
    add(
        "--timeout",
        type=checked(number(0)),
        default=USUAL_TIMEOUT_S,
        metavar="S",
        help="give up after so long without samples at a radio or a socket; 0 never does "
        f"(default {USUAL_TIMEOUT_S:g})",
    )
    add(
        "--low-latency",
        action="store_true",
        help="keep the buffers to about 2 ms, at some cost in speed",
    )
    return group


def _refuse(arguments: argparse.Namespace, names: tuple[str, ...], what: str) -> None:
    for name in names:
        if getattr(arguments, name) is not None:
            raise InputError(f"--{name.replace('_', '-')} is for {what}; leave it out")


def refuse_live_options(arguments: argparse.Namespace) -> None:
    _refuse(arguments, _TUNING, "a radio, not a file")


def live_rate(arguments: argparse.Namespace) -> float:
    if arguments.rate is None:
        raise InputError("a radio, a socket or a pipe needs its sample rate; give --rate in Hz")
    return usual_rate(arguments.rate)


def live_options_from(arguments: argparse.Namespace, source: str, sink: str | None) -> LiveOptions:
    def own_or_shared(name: str, is_shared: bool) -> Any:
        own = getattr(arguments, f"tx_{name}")
        return getattr(arguments, name) if own is None and is_shared else own

    receives, transmits = is_radio(source), is_radio(sink or "")
    if not receives and not transmits:
        _refuse(arguments, _TUNING, "a radio")
    if receives and arguments.frequency is None:
        raise InputError(f"{source} needs a frequency; give --frequency in Hz")
    transmit = Tuning(
        own_or_shared("frequency", True),
        own_or_shared("gain", not receives),
        own_or_shared("antenna", not receives),
        arguments.clock_source,
        arguments.bandwidth,
    )
    if transmits and (transmit.frequency_hz is None or transmit.gain_db is None):
        gain = "--tx-gain" if receives else "--gain"
        raise InputError(f"nothing is sent to {sink} without --frequency and {gain}; give both")
    receive = Tuning(
        arguments.frequency,
        arguments.gain,
        arguments.antenna,
        arguments.clock_source,
        arguments.bandwidth,
    )
    policy = Policy(
        duration_s=arguments.duration,
        timeout_s=arguments.timeout,
        low_latency=arguments.low_latency,
        control=getattr(arguments, "control", None),
    )
    return LiveOptions(receive, transmit, policy, getattr(arguments, "relay_buffer", None))
