"""A socket that takes changes to a running session, and tells its status."""

import json
from collections.abc import Callable
from typing import Any

import zmq

from ..base.errors import InputError
from ..base.results import as_json
from ..base.text_files import decode
from .ends.zeromq.addresses import endpoints_for, is_local
from .ends.zeromq.sockets import unusable

_LONGEST_MESSAGE_BYTES = 1 << 16


class ControlSocket:
    """Answers each request of a REQ socket with one JSON object."""

    def __init__(self, address: str, answer: Callable[[str], Any]) -> None:
        (endpoint,) = endpoints_for(address, 1)
        self.is_open_to_others = not is_local(endpoint)
        self._answer = answer
        self._context: zmq.Context[Any] = zmq.Context()
        self._socket = socket = self._context.socket(zmq.REP)
        socket.linger, socket.maxmsgsize, socket.ipv6 = 100, _LONGEST_MESSAGE_BYTES, "[" in endpoint
        try:
            socket.bind(endpoint)
        except zmq.ZMQError as error:
            self.close()
            raise unusable(endpoint, error) from None

    def serve(self, patience_s: float) -> None:
        if not self._socket.poll(round(1000 * patience_s)):
            return
        try:
            reply = self._answer(decode(b"".join(self._socket.recv_multipart())))
        except InputError as error:
            reply = {"error": error.notice}
        self._socket.send_string(json.dumps(as_json(reply)))

    def close(self) -> None:
        self._context.destroy()
