"""Which driver an address names."""

from ..base.errors import refusal
from .driver import Driver
from .soapy import SoapyDriver
from .uhd import UhdDriver

_DRIVERS: dict[str, type[Driver]] = {"soapy:": SoapyDriver, "uhd:": UhdDriver}


def is_radio(name: str) -> bool:
    return name.lower().startswith(tuple(_DRIVERS))


def open_driver(address: str, transmits: bool, channels: int) -> Driver:
    kind = _DRIVERS.get(address.partition(":")[0].lower() + ":")
    if kind is None:
        raise refusal("bad_radio_address", address=address)
    return kind(address, transmits, channels)
