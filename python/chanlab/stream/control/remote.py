"""The client of a control socket."""

from __future__ import annotations  # This lets help() show the types by their short names.

import json
import threading
import warnings
from collections.abc import Mapping
from typing import Any

import numpy as np
import zmq

from ...base.errors import InputError, MeasurementWarning, RunError, refusal
from ...base.notices import Notice
from ...base.records import Record, positive
from ..ends.zeromq.sockets import unusable
from .addresses import LONGEST_MESSAGE_BYTES, ControlAddress

_KEYS = {"sender": "from", "receiver": "to"}  # Python keeps `from` for itself.


def _plain(value: Any) -> Any:
    if isinstance(value, np.ndarray | np.generic):
        return value.tolist()
    if isinstance(value, Record):
        return value.to_dict()
    raise refusal("cannot_be_sent", value=value)


def _message(keys: Mapping[str, Any]) -> bytes:
    named = {_KEYS.get(name, name): value for name, value in keys.items()}
    message = json.dumps(named, default=_plain, separators=(",", ":")).encode()
    if len(message) > LONGEST_MESSAGE_BYTES:
        raise refusal("message_too_long", limit=LONGEST_MESSAGE_BYTES)
    return message


class Remote:
    """Drives `chanlab emulate` or `chanlab network` through its `--control` socket.

    It may be made before the command has started. A `with` statement closes it.

    Args:
        address: What the command was given, such as "zmq:2999", or "zmq:HOST:2999" for another PC.
        timeout_s: How long to wait for each reply, before it raises RunError.

    Examples:
        >>> with chanlab.Remote("zmq:2999") as remote:
        ...     remote
        <Remote: tcp://127.0.0.1:2999>
    """

    def __init__(self, address: str, timeout_s: float = 10.0) -> None:
        self._socket: zmq.Socket[bytes] | None = None
        self._endpoint, is_scpi = ControlAddress.read(str(address))
        if is_scpi:
            raise refusal("remote_speaks_zeromq", address=address)
        self._timeout_s = positive(1e6)(timeout_s, "timeout_s")
        self._lock = threading.Lock()

    def __repr__(self) -> str:
        return f"<Remote: {self._endpoint}>"

    def __enter__(self) -> Remote:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def close(self) -> None:
        """Closes the connection. The next request makes a new one.

        Examples:
            >>> chanlab.Remote("zmq:2999").close()
        """
        if self._socket is not None:
            self._socket.close()
            self._socket = None

    __del__ = close

    def _connected(self) -> zmq.Socket[bytes]:
        if self._socket is None:
            socket: zmq.Socket[bytes] = zmq.Context.instance().socket(zmq.REQ)
            self._socket = socket
            socket.linger, socket.ipv6 = 0, "[" in self._endpoint
            try:
                socket.connect(self._endpoint)
            except zmq.ZMQError as error:
                raise unusable(self._endpoint, error) from None
        return self._socket

    def _ask(self, message: bytes) -> dict[str, Any]:
        with self._lock:
            try:
                socket = self._connected()
                socket.send(message)
                if not socket.poll(round(1000 * self._timeout_s)):
                    raise RunError(
                        Notice("no_reply", endpoint=self._endpoint, timeout_s=self._timeout_s)
                    )
                answer = socket.recv()
            except BaseException:
                # A request that is still queued would otherwise reach the next run.
                self.close()
                raise
        try:
            reply = dict(json.loads(answer))
        except (ValueError, TypeError):
            raise RunError(Notice("not_a_control_socket", endpoint=self._endpoint)) from None
        if "error" in reply:
            raise InputError(reply["error"])
        return reply

    def set(self, **keys: Any) -> dict[str, Any]:
        """Changes the channel. A bad value raises InputError and changes nothing.

        Args:
            keys: Those that docs/control.md lists, such as snr_db, paths, bypass and at_s. In a
                network, `sender` and `receiver` stand for `from` and `to`.

        Returns:
            The reply. With at_s it has the time at which the change begins, and `late_s`. Each of
            its warnings is also given as a MeasurementWarning.

        Examples:
            >>> def lower_the_snr_each_second(remote):
            ...     for second in range(10):
            ...         remote.set(snr_db=20 - 2 * second, at_s=second)
        """
        reply = self._ask(_message(keys))
        for text in reply.get("warnings", ()):
            warnings.warn(text, MeasurementWarning, stacklevel=2)
        return reply

    def get(self, **link: Any) -> dict[str, Any]:
        """Returns the settings of a link, under the keys that change them, and `time_s`.

        Args:
            link: `direction`, or in a network `sender` and `receiver`. The default is the first.

        Examples:
            >>> def freeze_in_a_second(remote):
            ...     remote.set(freeze=True, at_s=remote.get()["time_s"] + 1)
        """
        return self._ask(_message({**link, "get": True}))

    def status(self) -> dict[str, Any]:
        """Returns a network's levels over the last half second. For `emulate` it is as `get`.

        Examples:
            >>> def sinr_of_the_phone(remote):
            ...     return remote.status()["nodes"]["phone"]["sinr_db"]
        """
        return self._ask(b"status")
