"""A ZeroMQ socket that takes changes to a running session, and tells its status."""

import json
from collections.abc import Callable
from typing import Any

import zmq

from ...base.errors import InputError, refusal
from ...base.results import as_json
from ...base.text_files import decode
from ..ends.zeromq.sockets import unusable
from .addresses import LONGEST_MESSAGE_BYTES, ControlAddress

# ZeroMQ drops the sender of a longer frame without a word. Up to here it can be told why.
_LONGEST_FRAME_BYTES = 16 * LONGEST_MESSAGE_BYTES


class ZeromqControl:
    """Answers each request of a REQ socket with one JSON object."""

    def __init__(self, address: ControlAddress, answer: Callable[[str], Any]) -> None:
        self._answer, endpoint = answer, address.endpoint
        self._context: zmq.Context[Any] = zmq.Context()
        self._socket = socket = self._context.socket(zmq.REP)
        socket.linger, socket.maxmsgsize, socket.ipv6 = 100, _LONGEST_FRAME_BYTES, "[" in endpoint
        try:
            socket.bind(endpoint)
        except zmq.ZMQError as error:
            self.close()
            raise unusable(endpoint, error) from None

    def serve(self, patience_s: float) -> None:
        if not self._socket.poll(round(1000 * patience_s)):
            return
        frames = self._socket.recv_multipart()
        try:
            if sum(map(len, frames)) > LONGEST_MESSAGE_BYTES:
                raise refusal("message_too_long", limit=LONGEST_MESSAGE_BYTES)
            reply = self._answer(decode(b"".join(frames)))
        except InputError as error:
            reply = {"error": error.notice}
        self._socket.send_string(json.dumps(as_json(reply)))

    def close(self) -> None:
        self._context.destroy()
