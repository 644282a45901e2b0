"""Join many radios through one emulated air."""

import argparse
import contextlib
import sys
import threading
from pathlib import Path
from typing import Any

from ..base.errors import InputError
from ..base.overwriting import refuse_to_overwrite
from ..base.quantities import read_seed
from ..base.records import positive
from ..base.units import quantity
from ..network.overview import overview
from ..network.run.file_checks import files_read, missing_inputs, refuse_clashes
from ..network.run.network import Network
from ..network.run.processor import Run, is_live
from ..recordings.standard_streams import is_standard
from ..stream.session import stop_requests
from .arguments import add_json, add_threads, checked
from .network_status import StatusLine, level_text, sinr_text
from .printing import print_result, print_table
from .scenario_options import print_scenario_facts


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("file", metavar="FILE", help="a YAML file of nodes and links")
    add(
        "--duration",
        type=checked(positive()),
        metavar="S",
        help="stop after so many seconds of samples (by default it runs until its senders end, or "
        "until Ctrl-C)",
    )
    add(
        "--seed",
        type=checked(read_seed),
        metavar="N",
        help="one seed gives one network (default the file's, or else a new one)",
    )
    add("--plot", metavar="PICTURE", help="draw the nodes and links first, as .png, .svg or .pdf")
    add("--check", action="store_true", help="only check the file and list its links; open no end")
    add(
        "--control",
        metavar="ADDRESS",
        help="take changes to the links at this ZeroMQ address while running, such as zmq:2999",
    )
    add_threads(parser, "1")
    add_json(parser)


def _print_links(result: dict[str, Any]) -> None:
    def optional(value: float | None, unit: str) -> str:
        return "" if value is None else quantity(value, unit)

    has_map = any(link["distance_m"] is not None for link in result["links"])
    heads = [
        "From",
        "To",
        "Paths",
        "Fading",
        "Gain",
        "Doppler",
        *["Distance", "Delay"] * bool(has_map),
    ]
    rows = [
        [
            *(link["from"], link["to"], link["paths"]),
            "reciprocal" if link["reciprocal"] else "its own",
            level_text(link["gain_db"]),
            optional(link["max_doppler_hz"], "Hz"),
            optional(link["distance_m"], "m"),
            optional(link["delay_s"], "s"),
        ][: len(heads)]
        for link in result["links"]
    ]
    print_table([heads, *rows], left_columns=4)
    _print_link_facts(result)


def _print_link_facts(result: dict[str, Any]) -> None:
    for link in result["links"]:
        print_scenario_facts(link, f"From {link['from']} to {link['to']}: ")


def _row(name: str, node: dict[str, Any]) -> list[str]:
    if node.get("joins") == 0:
        return [name, "absent", "", ""]
    sent = level_text(node["sent_db"]) if "sent_db" in node else ""
    if "received_db" not in node:
        return [name, sent, "", ""]
    return [name, sent, level_text(node["received_db"]), sinr_text(node)]


def _print_done(result: dict[str, Any]) -> None:
    print(f"Passed {result['samples']:,} samples, with seed {result['seed']}")
    if not result["samples"]:
        return
    _print_link_facts(result)
    rows = [_row(name, node) for name, node in result["nodes"].items()]
    print("These are means over the whole run, silences included:")
    print_table([["Node", "Sent", "Heard", "SINR"], *rows])


def _run(network: Network, arguments: argparse.Namespace) -> dict[str, Any]:
    with contextlib.ExitStack() as stack:
        stop = threading.Event()
        if is_live(network._description):
            stop = stack.enter_context(stop_requests())
        status = stack.enter_context(contextlib.closing(StatusLine()))
        return Run(network, arguments.duration, stop).run(status, arguments.control)


def run(arguments: argparse.Namespace) -> None:
    if arguments.check and (arguments.duration or arguments.control):
        raise InputError("--check does not run the network; leave out --duration and --control")
    network = Network.load(arguments.file, arguments.seed, threads=arguments.threads or 1)
    if arguments.plot:
        from ..report.figures import save_figure

        refuse_to_overwrite([Path(arguments.plot)], files_read(network._description))
        save_figure(network.plot(), arguments.plot)
    if arguments.check:
        refuse_clashes(network._description)
        listed = overview(network)
        listed["warnings"] += missing_inputs(network._description)
        return print_result(listed, arguments.json, _print_links)
    outputs = network._description.ends("receives").values()
    carries_samples = any(is_standard(end.address) for end in outputs)
    with contextlib.redirect_stdout(sys.stderr if carries_samples else sys.stdout):
        print_result(_run(network, arguments), arguments.json, _print_done)
