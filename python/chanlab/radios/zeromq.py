"""The request-reply stream of cf32 samples that srsRAN's virtual radios use."""

import re
from typing import Any

from gnuradio import gr

from ..base.errors import InputError, RunError

_POLL_MS = 100


def is_address(name: str) -> bool:
    return name.lower().startswith(("zmq:", "tcp://", "ipc://"))


def endpoint(address: str) -> str:
    """Without a host it means this machine's loopback."""
    rest = re.sub("(?i)^zmq:", "", address)
    if rest.startswith("ipc://") and len(rest) > len("ipc://"):
        return rest
    parts = re.fullmatch(r"(?:tcp://)?(?:([\w.*-]*|\[[\w:]+\]):)?(\d{1,5})", rest)
    if not parts or not 0 < int(parts[2]) < 65536:
        raise InputError(f"the address is {address!r}; give zmq:PORT, or tcp://HOST:PORT")
    return f"tcp://{'127.0.0.1' if parts[1] in (None, '', 'localhost') else parts[1]}:{parts[2]}"


def open_end(address: str, serves: bool) -> Any:
    """A sink binds and replies; a source connects and requests."""
    from gnuradio import zeromq

    where = endpoint(address)
    try:
        make = zeromq.rep_sink if serves else zeromq.req_source
        return make(gr.sizeof_gr_complex, 1, where, _POLL_MS, False, -1)
    except RuntimeError as error:
        raise RunError(f"cannot use {where}: {error}; choose another address") from None
