"""Which driver an address names."""

from ..base.errors import InputError
from .driver import Driver
from .soapy import SoapyDriver
from .uhd import UhdDriver

_DRIVERS: dict[str, type[Driver]] = {"soapy:": SoapyDriver, "uhd:": UhdDriver}


def is_radio(name: str) -> bool:
    return name.lower().startswith(tuple(_DRIVERS))


def open_driver(address: str, transmits: bool, channels: int) -> Driver:
    kind = _DRIVERS.get(address.partition(":")[0].lower() + ":")
    if kind is None:
        raise InputError(
            f"the radio's address is {address!r}; give soapy:driver=NAME or uhd:ARGUMENTS"
        )
    return kind(address, transmits, channels)
