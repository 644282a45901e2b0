"""Addresses, with a port for each antenna."""

import re

from ....base.errors import refusal

_LOOPBACK = "127.0.0.1"
_TCP = re.compile(r"(?:tcp://)?(?:([\w.*-]*|\[[\w:]+\]):)?(\d{1,5})")


def is_address(name: str) -> bool:
    return name.lower().startswith(("zmq:", "tcp://", "ipc://"))


def endpoints(address: str) -> list[str]:
    """A bare port is on the host of the one before it, and the first on this machine's loopback."""
    rest = re.sub("(?i)^zmq:", "", address)
    if rest.startswith("ipc://") and len(rest) > len("ipc://"):
        return re.split(",(?=ipc://.)", rest)
    found, host = [], _LOOPBACK
    for each in rest.split(","):
        parts = _TCP.fullmatch(re.sub("(?i)^zmq:", "", each.strip()))
        if not parts or not 0 < int(parts[2]) < 65536:
            raise refusal("bad_socket_address", address=address)
        if parts[1] is not None:
            host = _LOOPBACK if parts[1] in ("", "localhost") else parts[1]
        found.append(f"tcp://{host}:{int(parts[2])}")
    return found


def endpoints_for(address: str, channels: int) -> list[str]:
    found = endpoints(address)
    if len(found) != channels:
        example = ",".join(str(2000 + 2 * channel) for channel in range(channels))
        raise refusal(
            "port_count", address=address, count=len(found), channels=channels, example=example
        )
    if len(set(found)) < len(found):
        raise refusal("port_twice", address=address)
    return found


def is_local(endpoint: str) -> bool:
    return endpoint.startswith(("tcp://127.", "tcp://[::1]", "ipc:"))
