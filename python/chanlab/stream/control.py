"""A socket that takes changes to the links of a running network, and tells its status."""

import json
from collections.abc import Callable
from typing import Any

import zmq

from ..base import yaml_text
from ..base.errors import InputError, refusal
from ..base.notices import worded
from ..base.text_files import decode
from ..network.air import Air
from .ends.zeromq.addresses import endpoints_for, is_local
from .ends.zeromq.sockets import unusable

_LONGEST_MESSAGE_BYTES = 1 << 16


class ControlSocket:
    """It answers each request of a REQ socket with one JSON object."""

    def __init__(self, address: str, air: Air, status: Callable[[], dict[str, Any]]) -> None:
        (endpoint,) = endpoints_for(address, 1)
        if user := air._description.sockets.get(endpoint):
            raise refusal("control_port_taken", address=address, user=user)
        self.is_open_to_others = not is_local(endpoint)
        self._air, self._status = air, status
        self._context: zmq.Context[Any] = zmq.Context()
        self._socket = socket = self._context.socket(zmq.REP)
        socket.linger, socket.maxmsgsize, socket.ipv6 = 100, _LONGEST_MESSAGE_BYTES, "[" in endpoint
        try:
            socket.bind(endpoint)
        except zmq.ZMQError as error:
            self.close()
            raise unusable(endpoint, error) from None

    def _answer(self, request: str) -> dict[str, Any]:
        if request.strip().lower() == "status":
            return self._status()
        try:
            warnings = self._air._take_message(yaml_text.parse(request))
        except InputError as error:
            return {"error": str(error)}
        return {"changed": True, "warnings": warnings}

    def serve(self, patience_s: float) -> None:
        if self._socket.poll(round(1000 * patience_s)):
            request = decode(b"".join(self._socket.recv_multipart()))
            self._socket.send_string(json.dumps(worded(self._answer(request))))

    def close(self) -> None:
        self._context.destroy()
