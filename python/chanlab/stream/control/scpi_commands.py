"""Turns SCPI into the requests that a ZeroMQ control socket takes, and keeps the error queue.

The settings in a row on one line make one change, so they begin together or not at all.
"""

import collections
import functools
import json
from collections.abc import Callable
from typing import Any, NamedTuple

from ...base import yaml_text
from ...base.errors import InputError
from ...base.results import as_json
from ...base.version import VERSION
from .scpi_syntax import (
    Command,
    ScpiError,
    commands_in,
    matches,
    quoted,
    read_number,
    read_switch,
    read_text,
    worded,
)

_ROOT = "CHANnel"
_CHOOSE_A_LINK = "this is for one link of the network; choose it first, as in LINK 'a','b'"
_QUEUE_LENGTH = 32
# These are bits of IEEE 488.2's event status register and of its status byte.
_OPERATION_COMPLETE, _DEVICE_ERROR, _EXECUTION_ERROR, _COMMAND_ERROR = 1, 8, 16, 32
_ERROR_WAITS, _EVENT_SUMMARY, _SERVICE_SUMMARY = 4, 32, 64


class _Setting(NamedTuple):
    key: str
    read: Callable[[str], Any]


def _number(unit: str) -> Callable[[str], float]:
    return lambda parameter: read_number(parameter, unit)


def _number_or_off(unit: str) -> Callable[[str], float | None]:
    return lambda parameter: None if matches(parameter, "OFF") else read_number(parameter, unit)


def _power(parameter: str) -> float | str:
    word = next((word for word in ("HOLD", "MEASure") if matches(parameter, word)), None)
    return word.lower() if word else read_number(parameter, "")


def _yaml(parameter: str) -> Any:
    return yaml_text.parse_json_or_yaml(read_text(parameter))


_SETTINGS = {
    "GAIN": _Setting("gain_db", _number("DB")),
    "SNR": _Setting("snr_db", _number_or_off("DB")),
    "BANDwidth": _Setting("snr_bandwidth_hz", _number("HZ")),
    "NOISe": _Setting("noise_db", _number_or_off("DB")),
    "INTerference": _Setting("interference", _yaml),
    "DOPPler": _Setting("max_doppler_hz", _number("HZ")),
    "SPEed": _Setting("speed_m_s", _number("M/S")),
    "PROFile": _Setting("profile", read_text),
    "PATHs": _Setting("paths", _yaml),
    "NORMalize": _Setting("normalize", read_switch),
    "SPRead": _Setting("delay_spread_s", _number_or_off("S")),
    "COUPling": _Setting("cross_coupling_db", _number("DB")),
    "POWer": _Setting("signal_power", _power),
    "BYPass": _Setting("bypass", read_switch),
    "FREeze": _Setting("freeze", read_switch),
}
_READINGS = {"TIME": "time_s", "PENDing": "waiting_changes", "LINK": "link", "DIRection": "link"}


def _parameters(command: Command, least: int, most: int) -> list[str]:
    if len(command.parameters) < least or not all(command.parameters):
        raise ScpiError(-109, ":".join(command.nodes))
    if len(command.parameters) > most:
        raise ScpiError(-108, command.parameters[most])
    return command.parameters


def _only(command: Command) -> str:
    return _parameters(command, 1, 1)[0]


def _byte(command: Command) -> int:
    if not 0 <= (value := read_number(_only(command), "")) <= 255:
        raise ScpiError(-222, "give 0 to 255")
    return round(value)


def _undefined(command: Command) -> ScpiError:
    return ScpiError(-113, ":".join(command.nodes) + ("?" if command.is_query else ""))


class Status:
    """The error queue and the registers, which all connections share, as on an instrument."""

    def __init__(self) -> None:
        self.errors: collections.deque[ScpiError] = collections.deque()
        self.events = 0
        self.masks = {"*ESE": 0, "*SRE": 0}

    def add(self, error: ScpiError) -> None:
        kinds = {1: _COMMAND_ERROR, 2: _EXECUTION_ERROR}
        self.events |= kinds.get(-error.number // 100, _DEVICE_ERROR)
        if len(self.errors) == _QUEUE_LENGTH:
            self.errors[-1] = ScpiError(-350)
        else:
            self.errors.append(error)

    def byte(self) -> int:
        bits = _ERROR_WAITS if self.errors else 0
        bits |= _EVENT_SUMMARY if self.events & self.masks["*ESE"] else 0
        return bits | (_SERVICE_SUMMARY if bits & self.masks["*SRE"] else 0)


class Interpreter:
    """Serves one connection, which has its own choice of link."""

    def __init__(self, answer: Callable[[str], Any], status: Status) -> None:
        self._answer, self._status = answer, status
        self._address: dict[str, Any] = {}
        self._change: dict[str, Any] = {}
        self._time: dict[str, float] = {}
        self._is_time_unused = False

    def _request(self, keys: dict[str, Any]) -> dict[str, Any]:
        reply = as_json(self._answer(json.dumps(keys, default=str)))
        for warning in reply.get("warnings", ()):
            self._status.add(ScpiError(100, warning))
        return reply

    def _take_time(self) -> dict[str, float]:
        self._is_time_unused = False
        return self._time

    def _end_line(self) -> None:
        self._send_change()
        if self._is_time_unused:
            raise ScpiError(-221, "AT holds only for its own line; put the settings there")

    def _send_change(self) -> None:
        change, self._change = self._change, {}
        if change:
            self._request(self._address | self._take_time() | change)

    def _common(self, command: Command) -> str | None:
        name, status = command.nodes[0], self._status
        if name in status.masks and not command.is_query:
            status.masks[name] = _byte(command)
            return None
        _parameters(command, 0, 0)
        match name, command.is_query:
            case "*IDN", True:
                return f"gr-chanlab,channel emulator,0,{VERSION}"
            case "*OPC", True:
                return "1"
            case "*TST", True:
                return "0"
            case "*STB", True:
                return str(status.byte())
            case "*ESR", True:
                events, status.events = status.events, 0
                return str(events)
            case "*ESE" | "*SRE", True:
                return str(status.masks[name])
            case "*RST", False:
                self._address = {}
                self._request(self._take_time() | {"reset": True})
            case "*CLS", False:
                status.errors.clear()
                status.events = 0
            case "*OPC", False:
                status.events |= _OPERATION_COMPLETE
            case "*WAI", False:
                pass  # Each command has been taken before the next is read.
            case _:
                raise _undefined(command)
        return None

    def _system(self, command: Command) -> str:
        def is_header(*mnemonics: str) -> bool:
            nodes = command.nodes[1:]
            is_same = len(nodes) == len(mnemonics) and all(map(matches, nodes, mnemonics))
            return is_same and command.is_query

        errors = self._status.errors
        if is_header("ERRor") or is_header("ERRor", "NEXT"):
            return str(errors.popleft()) if errors else '0,"No error"'
        if is_header("ERRor", "COUNt"):
            return str(len(errors))
        if is_header("VERSion"):
            return "1999.0"
        raise _undefined(command)

    def _query(self, command: Command, node: str) -> str:
        keys = _READINGS | {mnemonic: setting.key for mnemonic, setting in _SETTINGS.items()}
        key = next((key for mnemonic, key in keys.items() if matches(node, mnemonic)), None)
        if key is None:
            raise _undefined(command)
        _parameters(command, 0, 0)
        value = self._request(self._address | {"get": True})[key]
        if key in ("paths", "interference"):
            return quoted(json.dumps(value or []))
        return worded(value or "" if key == "profile" else value)

    def _select(self, address: dict[str, Any]) -> None:
        """It holds even if it is refused, so that later changes cannot go to the link before."""
        self._send_change()
        self._address = address
        self._request(address | {"get": True})

    def _set(self, command: Command, node: str) -> None:
        for mnemonic, setting in _SETTINGS.items():
            if matches(node, mnemonic):
                self._change[setting.key] = setting.read(_only(command))
                return
        if matches(node, "REWind"):
            _parameters(command, 0, 0)
            self._change["rewind"] = True
        elif matches(node, "CHANge"):
            if not isinstance(keys := _yaml(_only(command)), dict):
                raise ScpiError(-224, "give keys and their values, as JSON in quotes")
            self._change |= {str(name): value for name, value in keys.items()}
        elif matches(node, "AT"):
            if self._time:  # The settings so far belong to the time before.
                self._send_change()
            self._time = {"at_s": read_number(_only(command), "S")}
            self._is_time_unused = True
        elif matches(node, "DIRection"):
            ways = (way for way in ("FORWard", "REVerse") if matches(_only(command), way))
            way = next(ways, _only(command)).lower()
            self._select({} if way == "both" else {"direction": way})
        elif matches(node, "LINK") and list(map(str.upper, command.parameters)) == ["ALL"]:
            self._select({})
        elif matches(node, "LINK"):
            names = map(read_text, _parameters(command, 2, 2))
            self._select(dict(zip(("from", "to"), names, strict=True)))
        else:
            raise _undefined(command)

    def _run(self, command: Command) -> str | None:
        first, *rest = command.nodes
        if first.startswith("*"):
            self._send_change()
        if first.startswith("*") and not rest:
            return self._common(command)
        if matches(first, "SYSTem"):
            return self._system(command)
        nodes = rest if rest and matches(first, _ROOT) else command.nodes
        if len(nodes) != 1:
            raise _undefined(command)
        if command.is_query:
            return self._query(command, nodes[0])
        self._set(command, nodes[0])
        return None

    def reply_to(self, line: str) -> str | None:
        """After an error the rest of the line sets nothing, but its queries are still answered."""
        replies, has_failed = [], False
        self._change, self._time, self._is_time_unused = {}, {}, False

        def attempt(step: Callable[[], Any]) -> Any:
            nonlocal has_failed
            try:
                return step()
            except InputError as error:
                is_unnamed = error.notice.code == "link_without_nodes"
                self._status.add(ScpiError(-224, _CHOOSE_A_LINK if is_unnamed else str(error)))
            except ScpiError as error:
                self._status.add(error)
            has_failed, self._change = True, {}
            return None

        for command in attempt(functools.partial(commands_in, line)) or ():
            if command.is_query:
                attempt(self._send_change)
            if command.is_query or not has_failed:
                replies.append(attempt(functools.partial(self._run, command)))
        if not has_failed:
            attempt(self._end_line)
        return ";".join(filter(None, replies)) or None
