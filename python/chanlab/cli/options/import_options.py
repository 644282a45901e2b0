"""The arguments that describe another instrument's file."""

import argparse

from ...analysis.instruments.imported_file import ImportOptions
from ...base.records import integer, number, positive
from ...recordings.iq_input import usual_rate
from ..arguments import checked


def add_import_options(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("other instruments' files (their default threshold is 30 dB)")
    spacing = group.add_mutually_exclusive_group().add_argument
    spacing(
        "--tap-spacing",
        type=checked(positive(1, "1.6 ns is 1.6e-9")),
        metavar="S",
        help="the delay from one tap to the next, for a file that does not give it",
    )
    spacing(
        "--rate",
        type=checked(number()),
        metavar="HZ",
        help="the same as a rate, in taps per second",
    )
    spacing(
        "--subcarrier-spacing",
        type=checked(number(1, 1e10)),
        metavar="HZ",
        help="the spacing of channel state that has no frequencies, such as 312.5e3",
    )
    add = group.add_argument
    add(
        "--axis-unit",
        metavar="UNIT",
        help="the unit of the file's delays or frequencies, such as ns or MHz",
    )
    add(
        "--interval",
        type=checked(positive()),
        metavar="S",
        help="the time from one response to the next",
    )
    add(
        "--band",
        type=checked(number()),
        nargs=2,
        metavar="HZ",
        help="use only the part of a sweep between these two frequencies",
    )
    add("--variable", metavar="NAME", help="the array to read, or a parameter such as S21")
    add(
        "--delay-axis",
        type=checked(integer(0, 1)),
        metavar="N",
        help="1 if each row of the array is a response, or 0 if each column is",
    )
    add(
        "--align",
        action=argparse.BooleanOptionalAction,
        help="line the responses up in delay and phase (default only if they jitter)",
    )
    add(
        "--wrap",
        action=argparse.BooleanOptionalAction,
        help="take the paths at the end of a response as its first ones (default only if that is "
        "plain)",
    )


def import_options_from(arguments: argparse.Namespace) -> ImportOptions:
    return ImportOptions(
        variable=arguments.variable,
        tap_s=arguments.tap_spacing if arguments.rate is None else 1 / usual_rate(arguments.rate),
        interval_s=arguments.interval,
        band_hz=arguments.band,
        delay_axis=arguments.delay_axis,
        axis_unit=arguments.axis_unit,
        subcarrier_hz=arguments.subcarrier_spacing,
        aligns=arguments.align,
        wraps=arguments.wrap,
    )
