"""The address of a control socket, which says what language it speaks."""

from typing import NamedTuple

from ...base.errors import InputError, refusal
from ..ends.zeromq.addresses import endpoints_for, is_local

LONGEST_MESSAGE_BYTES = 1 << 16
_SCPI = "scpi:"


class ControlAddress(NamedTuple):
    endpoint: str  # It is in ZeroMQ's form.
    is_scpi: bool

    @classmethod
    def read(cls, address: str) -> "ControlAddress":
        is_scpi = address.lower().startswith(_SCPI)
        try:
            (endpoint,) = endpoints_for(address[len(_SCPI) :] if is_scpi else address, 1)
        except InputError:
            endpoint = ""
        if not endpoint or (is_scpi and not endpoint.startswith("tcp://")):
            raise refusal("bad_control_address", address=address)
        return cls(endpoint, is_scpi)

    @property
    def is_open_to_others(self) -> bool:
        return not is_local(self.endpoint)

    @property
    def host_and_port(self) -> tuple[str, int]:
        host, _, port = self.endpoint.removeprefix("tcp://").rpartition(":")
        return host.strip("[]").replace("*", ""), int(port)
