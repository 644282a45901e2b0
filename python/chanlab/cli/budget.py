"""Work out a link budget: each figure that follows from what you give."""

import argparse
from typing import Any

from ..base import yaml_text
from ..base.errors import InputError
from ..base.records import decibels, number, positive
from ..propagation.bit_rate import highest_bit_rate
from ..propagation.budget import Budget, BudgetResult, evaluate
from ..propagation.path_loss import PathLoss, environments
from ..report.labels import labelled_rows
from .arguments import add_frequency, add_json, checked
from .printing import print_result, print_table

_LABELS = {
    "path_loss_db": "Path loss",
    "received_power_dbm": "Received power",
    "noise_floor_dbm": "Noise floor",
    "snr_db": "SNR",
    "max_path_loss_db": "Highest path loss",
    "range_m": "Range",
    "max_bandwidth_hz": "Highest bandwidth",
    "coverage_probability": "Coverage at that distance",
    "area_coverage": "Coverage within it",
    "max_bit_rate_hz": "Highest unequalised bit rate",
}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add_frequency(parser)
    add(
        "--distance",
        type=checked(positive()),
        metavar="M",
        help="the distance between the antennas, in metres",
    )
    add("--tx-power", type=checked(decibels), metavar="DBM", help="the transmitter's power")
    add(
        "--tx-gain",
        type=checked(decibels),
        default=0.0,
        metavar="DB",
        help="the gain of the transmitting antenna (default 0)",
    )
    add(
        "--rx-gain",
        type=checked(decibels),
        default=0.0,
        metavar="DB",
        help="the gain of the receiving antenna (default 0)",
    )
    add(
        "--bandwidth", type=checked(positive()), metavar="HZ", help="the receiver's noise bandwidth"
    )
    add(
        "--noise-figure",
        type=checked(number(0, 100)),
        default=0.0,
        metavar="DB",
        help="the receiver's noise figure (default 0)",
    )
    add(
        "--required-snr",
        type=checked(decibels),
        metavar="DB",
        help="the SNR that the link needs, from which its range and coverage follow",
    )
    add(
        "--delay-spread",
        type=checked(positive(1, "250 ns is 250e-9")),
        metavar="S",
        help="the RMS delay spread, from which the highest bit rate without an equaliser follows",
    )
    add(
        "--path-loss",
        metavar="KEYS",
        help="the keys of a scenario's path_loss, such as 'exponent: 4, sigma_db: 8' (default "
        "free space)",
    )
    add(
        "--environment",
        metavar="NAME",
        help="take the path loss of a measured place; 'list' shows their names and figures",
    )
    add_json(parser)


def _environment_list() -> dict[str, Any]:
    """The values were released as text, so their numbers stand beside them."""

    def with_numbers(keys: dict[str, str]) -> dict[str, Any]:
        numbers = {name: float(value) for name, value in keys.items() if name != "source"}
        return {**keys, "numbers": numbers}

    return {"environments": {name: with_numbers(keys) for name, keys in environments().items()}}


def _environment_row(name: str, keys: dict[str, Any]) -> tuple[str, ...]:
    exponent, sigma = keys["exponent"], keys.get("sigma_db", "-")
    if "breakpoint_m" in keys:
        exponent = f"{exponent} beyond {keys['breakpoint_m']} m"
        sigma = f"{keys['near_sigma_db']}, then {sigma}"
    origin = keys["source"].partition(",")[0]  # a first author, or the number of a document
    return name, exponent, sigma, f"{origin} et al." if origin.isalpha() else origin


def _print_environments(result: dict[str, Any]) -> None:
    rows = [_environment_row(name, keys) for name, keys in result["environments"].items()]
    print_table([("Environment", "Exponent", "Sigma (dB)", "Source"), *rows], left_columns=4)


def run(arguments: argparse.Namespace) -> None:
    if arguments.environment == "list":
        print_result(_environment_list(), arguments.json, _print_environments)
        return
    keys = yaml_text.parse(f"{{{(arguments.path_loss or '').strip().strip('{}')}}}")
    budget = None
    if arguments.tx_power is not None:
        budget = Budget(
            tx_power_dbm=arguments.tx_power,
            tx_gain_db=arguments.tx_gain,
            rx_gain_db=arguments.rx_gain,
        )
    model = PathLoss.from_dict({"environment": arguments.environment, **keys})
    if arguments.distance and not arguments.frequency and model.reference_loss_db is None:
        raise InputError("a path loss needs --frequency; add it")
    result = evaluate(
        model,
        carrier_hz=arguments.frequency,
        distance_m=arguments.distance,
        budget=budget,
        bandwidth_hz=arguments.bandwidth,
        noise_figure_db=arguments.noise_figure,
        required_snr_db=arguments.required_snr,
    )
    if arguments.delay_spread:
        result.max_bit_rate_hz = highest_bit_rate(arguments.delay_spread)
    if result == BudgetResult():
        raise InputError(
            "nothing follows from that; give --distance, --bandwidth or --delay-spread"
        )
    print_result(result, arguments.json, lambda _: print_table(labelled_rows(result, _LABELS)))
