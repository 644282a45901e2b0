"""The arguments by which `emulate` and `network` are seen and driven while they run."""

import argparse
from pathlib import Path
from typing import TYPE_CHECKING, Any

from ...emulator.drive.drive import DriveOptions
from ...stream.tap import Taps

if TYPE_CHECKING:
    from ...network.air import Air


class _Once(argparse.Action):
    def __call__(
        self,
        parser: argparse.ArgumentParser,
        namespace: argparse.Namespace,
        values: Any,
        option_string: str | None = None,
    ) -> None:
        if getattr(namespace, self.dest):
            parser.error(f"a run has one {option_string}; give it once")
        setattr(namespace, self.dest, values)


def add_drive_options(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group("while it runs").add_argument
    add("--live", action="store_true", help="show the channel and its controls in a window")
    add(
        "--control",
        action=_Once,
        metavar="ADDRESS",
        help="take changes at this socket: as JSON at zmq:PORT, or as SCPI at scpi:PORT",
    )
    add(
        "--log",
        type=Path,
        metavar="FILE",
        help="write the levels, the gains and every change to this CSV file, against sample time",
    )
    add(
        "--tap",
        type=Path,
        metavar="NAME",
        help="record what passes through each socket and radio, in files whose names start so",
    )


def drive_options_from(
    arguments: argparse.Namespace, air: "Air | None" = None
) -> DriveOptions | None:
    """A network gives its `air`, for the panel's map."""
    if not arguments.live:
        return DriveOptions(arguments.log) if arguments.control or arguments.log else None
    from ...report.live.channel.window import PanelWindow, connect_to_screen

    connect_to_screen()
    title = f"network {arguments.file}" if air else f"emulate {arguments.input} {arguments.output}"
    return DriveOptions(arguments.log, lambda views: PanelWindow(title, views, air))


def taps_from(arguments: argparse.Namespace) -> Taps | None:
    return arguments.tap and Taps(arguments.tap)
