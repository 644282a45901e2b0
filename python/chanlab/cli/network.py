"""Join many radios through one emulated air."""

import argparse
import contextlib
import sys
from collections.abc import Iterable
from pathlib import Path

from ..base.errors import InputError
from ..base.overwriting import refuse_to_overwrite
from ..base.quantities import read_seed
from ..base.records import number, positive
from ..base.units import level_text
from ..network.air import Air
from ..network.array_network import air_of
from ..network.card import link_rows
from ..network.overview import LinkOverview, Overview, overview
from ..network.run.file_checks import files_read, missing_inputs, refuse_clashes
from ..network.run.network import Network
from ..network.run.run import network_policy, run_network
from ..network.status import LinkStatus, NetworkResult, NodeStatus
from ..recordings.standard_streams import is_standard
from ..stream.options import USUAL_TIMEOUT_S
from .arguments import add_json, add_threads, checked
from .options.drive_options import add_drive_options, drive_options_from, taps_from
from .printers.network_status import StatusLine, sinr_text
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
        "--timeout",
        type=checked(number(0)),
        metavar="S",
        help="give up once a radio, or the network's time, has stood still for so long; 0 never "
        f"does (by default only a radio is given up, after {USUAL_TIMEOUT_S:g})",
    )
    add(
        "--seed",
        type=checked(read_seed),
        metavar="N",
        help="one seed gives one network (default the file's, or else a new one)",
    )
    add("--plot", metavar="PICTURE", help="draw the nodes and links first, as .png, .svg or .pdf")
    add("--check", action="store_true", help="only check the file and list its links; open no end")
    add_drive_options(parser)
    add_threads(parser, "1")
    add_json(parser)


def _print_links(result: Overview) -> None:
    print_table(link_rows(result), left_columns=4)
    _print_link_facts(result.links)


def _print_link_facts(links: Iterable[LinkOverview | LinkStatus]) -> None:
    for link in links:
        if link.facts:
            print_scenario_facts(link.facts, f"From {link.sender} to {link.receiver}: ")


def _row(name: str, node: NodeStatus) -> list[str]:
    if node.joins == 0:
        return [name, "absent", "", ""]
    sent = level_text(node.sending.sent_db) if node.sending else ""
    if node.hearing is None:
        return [name, sent, "", ""]
    return [name, sent, level_text(node.hearing.received_db), sinr_text(node.hearing)]


def _print_done(result: NetworkResult) -> None:
    print(f"Passed {result.samples:,} samples, with seed {result.seed}")
    if not result.samples:
        return
    _print_link_facts(result.links)
    rows = [_row(name, node) for name, node in result.nodes.items()]
    print("These are means over the whole run, silences included:")
    print_table([["Node", "Sent", "Heard", "SINR"], *rows])


def _run(air: Air, arguments: argparse.Namespace) -> NetworkResult:
    policy = network_policy(arguments.duration, arguments.timeout, arguments.control)
    drive = drive_options_from(arguments, air)
    with contextlib.closing(StatusLine()) as status:
        return run_network(air, policy, status, status.show, drive=drive, taps=taps_from(arguments))


def run(arguments: argparse.Namespace) -> None:
    for name in ("duration", "control", "live", "log", "tap") if arguments.check else ():
        if getattr(arguments, name):
            raise InputError(f"--check does not run the network; leave out --{name}")
    network = Network.load(arguments.file, arguments.seed, threads=arguments.threads or 1)
    air = air_of(network)
    if arguments.plot:
        from ..report.figures import save_figure

        refuse_to_overwrite([Path(arguments.plot)], files_read(air.description))
        save_figure(network.plot(), arguments.plot)
    if arguments.check:
        refuse_clashes(air.description)
        listed = overview(air)
        listed.warnings.extend(missing_inputs(air.description))
        return print_result(listed, arguments.json, _print_links)
    outputs = air.description.ends("receives").values()
    carries_samples = any(is_standard(end.address) for end in outputs)
    with contextlib.redirect_stdout(sys.stderr if carries_samples else sys.stdout):
        print_result(_run(air, arguments), arguments.json, _print_done)
