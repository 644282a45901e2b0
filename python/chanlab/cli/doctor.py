"""Check the installation or a radio, and say how to mend it."""

import argparse
import importlib
import shlex
from typing import Any

from ..base.errors import InputError, RunError
from ..base.quantities import read_bandwidth, read_carrier
from ..base.records import decibels, number
from ..base.results import keys_of
from ..base.units import printable, quantity
from ..recordings.iq_input import usual_rate
from ..stream.options import Tuning
from ..stream.radio_check import RadioCheck, check_radio
from .arguments import add_json, checked
from .printers.listener import CommandListener
from .printing import print_json, print_result, print_table

_OF_A_RADIO = ("rate", "frequency", "gain", "bandwidth", "antenna", "clock_source", "duration")
_DURATION_S = 3.0
_AGC = {
    "none": "it has none",
    "off": "off",
    "turned off": "was on, and is turned off",
    "on": "on, and cannot be turned off",
}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_json(parser)
    add = parser.add_argument_group("a radio, which only receives").add_argument
    add("--radio", metavar="ADDRESS", help="check this radio: soapy:driver=NAME or uhd:ARGUMENTS")
    add(
        "--rate",
        type=checked(number()),
        metavar="HZ",
        help="the sample rate (default 2e6, or the next that the radio has)",
    )
    add(
        "--frequency",
        type=checked(read_carrier),
        metavar="HZ",
        help="the carrier frequency (default 915e6, or the next that the radio has)",
    )
    add(
        "--gain",
        type=checked(decibels),
        metavar="DB",
        help="the receive gain (default the middle of its range, up to 30)",
    )
    add(
        "--bandwidth",
        type=checked(read_bandwidth),
        metavar="HZ",
        help="the bandwidth of the analogue filter (default the sample rate)",
    )
    add("--antenna", metavar="NAME", help="the antenna port, by the driver's name for it")
    add("--clock-source", metavar="NAME", help="the frequency reference, such as external")
    add(
        "--duration",
        type=checked(number(0.5, 3600)),
        metavar="S",
        help=f"how long to receive (default {_DURATION_S:g})",
    )


def _or_unknown(value: Any, text: str) -> str:
    return "not known" if value is None else text.format(value)


def _print_radio(result: RadioCheck, command: str) -> None:
    levels = result.levels
    assert levels is not None
    measured, bandwidth = result.measured_rate_hz, result.receiver.rx_bandwidth_hz
    rate = f"{result.device_rate_hz:.12g} Hz"
    rows = {
        "Radio": result.address,
        "Frequency": quantity(result.frequency_hz or 0, "Hz", 7),
        "Rate, as read back": f"{rate}, for {result.asked_rate_hz:.12g}",
        "Rate, by this computer": quantity(measured, "Hz", 3) if measured else "too few samples",
        "Bandwidth": quantity(bandwidth, "Hz") if bandwidth else "not reported",
        "Gain": f"{result.receiver.rx_gain_db:g} dB",
        "AGC": _AGC[result.agc],
        "Time tags": result.time_tags,
        "Level": f"{result.receiver.input_level_db:.1f} dB of full scale",
        "DC": f"{levels.dc_db:.1f} dB of full scale",
        "Noise floor": _or_unknown(levels.noise_floor_db, "{:.1f} dB of full scale, over the rate"),
        "Overflows": _or_unknown(result.receiver.overflows, "{:,}"),
        "Lost samples": _or_unknown(result.receiver.lost_samples, "{:,}"),
    }
    if result.clock_source:
        rows["Clock source"] = result.clock_source
    print_table(list(rows.items()), left_columns=2)
    print("\nNext, send a probe from another radio at this rate and frequency, and run:")
    print(f"    {printable(command)}")


def _next_command(result: RadioCheck, tuning: Tuning) -> str:
    values = {
        "--rate": result.sample_rate_hz,
        "--frequency": result.frequency_hz,
        "--gain": result.receiver.rx_gain_db,
        "--bandwidth": tuning.bandwidth_hz,
        "--antenna": tuning.antenna,
        "--clock-source": tuning.clock_source,
    }
    words = ["chanlab", "sound", result.address]
    for flag, value in values.items():
        if value is not None:
            words += [flag, value if isinstance(value, str) else f"{value:.12g}"]
    return shlex.join([*words, "--degree", "9", "--sps", "2", "--duration", "3"])


def _check_radio(arguments: argparse.Namespace, installation: list[dict[str, str]]) -> None:
    tuning = Tuning(
        arguments.frequency,
        arguments.gain,
        arguments.antenna,
        arguments.clock_source,
        arguments.bandwidth,
    )
    rate_hz = None if arguments.rate is None else usual_rate(arguments.rate)
    try:
        result = check_radio(
            arguments.radio, rate_hz, tuning, arguments.duration or _DURATION_S, CommandListener()
        )
    except RunError as error:
        error.result |= {"address": arguments.radio, "installation": installation}
        raise
    command = _next_command(result, tuning)
    keys = keys_of(result) | {"next_command": command, "installation": installation}
    print_result(keys, arguments.json, lambda _: _print_radio(result, command))


def run(arguments: argparse.Namespace) -> None:
    given = [name for name in _OF_A_RADIO if getattr(arguments, name) is not None]
    if given and arguments.radio is None:
        raise InputError(f"--{given[0].replace('_', '-')} is for a radio; give --radio too")
    checks = importlib.import_module("chanlab_installation")
    if arguments.radio is not None:
        _check_radio(arguments, checks.installation() if arguments.json else [])
        return
    installation = checks.installation()
    if not arguments.json:
        checks.print_installation(installation)
    if any(each["state"] == "BROKEN" for each in installation):
        raise RunError("the installation is broken; see its remedies", installation=installation)
    if arguments.json:
        print_json({"version": 1, "installation": installation})
