"""A raw TCP socket that speaks SCPI, as an instrument's port 5025 does."""

import contextlib
import os
import re
import selectors
import socket
import time
from collections.abc import Callable
from typing import Any

from ...base.errors import RunError
from ...base.notices import Notice
from .addresses import LONGEST_MESSAGE_BYTES, ControlAddress
from .scpi_commands import Interpreter, Status
from .scpi_syntax import ScpiError

_MOST_CONNECTIONS = 32
_MOST_UNREAD_BYTES = 1 << 20  # A client that never reads its replies is dropped after so many.
# A web page can make a browser send lines to any local port, but only after a line like this.
_WEB_REQUEST = re.compile(rb"[A-Z]+ /\S* HTTP/|(GET|POST) /")


class _Connection:
    def __init__(self, peer: socket.socket, answer: Callable[[str], Any], status: Status) -> None:
        self.peer, self.is_over = peer, False
        self._interpreter, self._status = Interpreter(answer, status), status
        self._heard, self._unsent, self._is_skipping = b"", b"", False

    @property
    def has_line(self) -> bool:
        return b"\n" in self._heard

    def _overrun(self) -> None:
        self._status.add(ScpiError(-363, f"a line may have {LONGEST_MESSAGE_BYTES} bytes"))

    def _close(self) -> None:
        self._heard, self.is_over = b"", True

    def read(self) -> None:
        """Reads on only when the lines in hand are done, so that a fast sender has to wait."""
        if self.has_line:
            return
        try:
            new = self.peer.recv(LONGEST_MESSAGE_BYTES)
        except BlockingIOError:
            return
        except OSError:
            new = b""
        self._heard += new
        if not new or _WEB_REQUEST.match(self._heard):
            return self._close()
        if self._is_skipping:
            _, line_end, self._heard = self._heard.partition(b"\n")
            self._is_skipping = not line_end
        elif not self.has_line and len(self._heard) > LONGEST_MESSAGE_BYTES:
            self._overrun()
            self._heard, self._is_skipping = b"", True

    def run_line(self) -> None:
        line, _, self._heard = self._heard.partition(b"\n")
        if len(line) > LONGEST_MESSAGE_BYTES:
            self._overrun()
        elif reply := self._interpreter.reply_to(line.decode("utf-8-sig", "replace")):
            self._unsent += reply.encode() + b"\n"

    def write(self) -> None:
        try:
            with contextlib.suppress(BlockingIOError):
                self._unsent = self._unsent and self._unsent[self.peer.send(self._unsent) :]
        except OSError:  # Its client has gone, but the commands that it sent still count.
            self._unsent = b""
        if len(self._unsent) > _MOST_UNREAD_BYTES:
            self._close()


class ScpiControl:
    def __init__(self, address: ControlAddress, answer: Callable[[str], Any]) -> None:
        host, port = address.host_and_port
        family = socket.AF_INET6 if ":" in host else socket.AF_INET
        try:
            self._server = socket.create_server((host, port), family=family)
        except OSError as error:
            reason = os.strerror(error.errno) if error.errno and error.errno > 0 else error.strerror
            notice = Notice("cannot_use_socket", endpoint=address.endpoint, reason=reason)
            raise RunError(notice) from None
        self._server.setblocking(False)
        self._answer, self._status = answer, Status()
        self._connections: list[_Connection] = []
        self._selector = selectors.DefaultSelector()
        self._selector.register(self._server, selectors.EVENT_READ)

    def _accept(self) -> None:
        with contextlib.suppress(OSError):
            peer = self._server.accept()[0]
            if len(self._connections) >= _MOST_CONNECTIONS:
                return peer.close()
            peer.setblocking(False)
            peer.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
            self._connections.append(_Connection(peer, self._answer, self._status))
            self._selector.register(peer, selectors.EVENT_READ, self._connections[-1])

    def _drop(self, connection: _Connection) -> None:
        self._selector.unregister(connection.peer)
        self._connections.remove(connection)
        connection.peer.close()

    def serve(self, patience_s: float) -> None:
        is_busy = any(each.has_line for each in self._connections)
        for key, _ in self._selector.select(0 if is_busy else patience_s):
            key.data.read() if key.data else self._accept()
        # Each gets its share of the time, since the caller has a run to watch as well.
        share_s = patience_s / max(1, len(self._connections))
        for connection in list(self._connections):
            deadline = time.monotonic() + share_s
            while connection.has_line:
                connection.run_line()
                if time.monotonic() > deadline:
                    break
            connection.write()
            if connection.is_over:
                self._drop(connection)

    def close(self) -> None:
        for connection in list(self._connections):
            self._drop(connection)
        self._selector.close()
        self._server.close()
