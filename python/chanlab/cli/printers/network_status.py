"""What `chanlab network` shows while it runs."""

import os
import time
from collections.abc import Sequence

from ...base.log import log_text, terminal_size
from ...base.notices import Notice
from ...base.units import level_text
from ...network.status import NodeHearing, NodeStatus, Progress
from .listener import CommandListener

_LOG_EVERY_S = 5.0
_LINE_UP = "\x1b[F"
_CLEAR_BELOW = "\x1b[J"


def sinr_text(hearing: NodeHearing) -> str:
    if hearing.sinr_db.withheld:
        return f"none ({hearing.sinr_db.withheld})"
    return f"{level_text(hearing.sinr_db.value)} from {hearing.sinr_from}"


def _node_text(name: str, node: NodeStatus, has_moved: bool) -> str:
    parts = [f"{name} {node.presence}"]
    if has_moved and node.presence not in ("absent", "partly connected"):
        if node.sending and node.presence != "ended":
            sent_db = node.sending.sent_db
            parts.append("silent" if sent_db is None else f"sends {level_text(sent_db)}")
        if hearing := node.hearing:
            parts.append(f"hears {level_text(hearing.received_db)}, SINR {sinr_text(hearing)}")
    return ", ".join(parts)


def status_parts(status: Progress) -> list[str]:
    pace = f"{status.speed:.2f} times real time"
    if status.waiting_for:
        pace = f"waiting for {', '.join(status.waiting_for)}"
    elif not status.speed and any(node.presence != "present" for node in status.nodes.values()):
        pace = "waiting for a node to join"
    nodes = (_node_text(name, node, status.samples > 0) for name, node in status.nodes.items())
    return [f"{status.time_s:.1f} s, {pace}", *nodes]


class StatusLine(CommandListener):
    """A terminal gets a row for each node, drawn in place. A log gets one line now and then."""

    def __init__(self) -> None:
        self._descriptor = os.dup(2)  # a run with radios redirects the usual one
        self._is_terminal, self._rows = os.isatty(self._descriptor), 0
        self._logged_at, self._logged_state = 0.0, ""

    def _draw(self, rows: list[str]) -> None:
        erasure = _LINE_UP * self._rows + _CLEAR_BELOW
        log_text(self._descriptor, erasure + "".join(f"{row}\n" for row in rows))
        self._rows = len(rows)

    def warn(self, warnings: Sequence[Notice]) -> None:
        if self._rows:  # The next rows would be drawn over the warning.
            self._draw([])
        super().warn(warnings)

    def note(self, notice: Notice) -> None:
        """A network's result has these among its warnings."""

    def show(self, status: Progress) -> None:
        parts = status_parts(status)
        if self._is_terminal:
            size = terminal_size(self._descriptor)
            width, height = size.columns or 80, max(3, size.lines or 24)
            if len(parts) >= height:
                parts[height - 2 :] = [f"and {len(parts) - height + 2} more nodes"]
            return self._draw([part[: width - 1] for part in parts])
        state = str([status.waiting_for, *(node.presence for node in status.nodes.values())])
        is_due = status.speed and time.monotonic() > self._logged_at + _LOG_EVERY_S
        if is_due or state != self._logged_state:
            log_text(self._descriptor, f"chanlab: {' | '.join(parts)}\n")
            self._logged_at, self._logged_state = time.monotonic(), state

    def close(self) -> None:
        if self._rows:
            self._draw([])
        os.close(self._descriptor)
