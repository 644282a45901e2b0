"""Which radios cannot be open in one process at once. Their drivers would not say."""

import gc
import weakref
from collections.abc import Callable
from dataclasses import dataclass

from ..base.errors import InputError, refusal
from ..base.notices import Notice
from .quirks import Quirks


@dataclass(eq=False)
class Use:
    """One direction of one radio."""

    address: str
    quirks: Quirks
    identity: dict[str, str]  # what picks it from others of its kind, such as its serial number
    transmits: bool
    channels: int
    has_stopped: Callable[[], bool] = lambda: False

    def is_surely_not(self, other: "Use") -> bool:
        shared = self.identity.keys() & other.identity.keys()
        return any(self.identity[key] != other.identity[key] for key in shared)


_uses: weakref.WeakSet[Use] = weakref.WeakSet()


def _conflict(new: Use, old: Use) -> Notice | None:
    name = new.quirks.name
    if name != old.quirks.name:
        return None
    if new.quirks.is_one_per_process and new.identity != old.identity:
        return Notice("one_radio_per_process", address=old.address, other=new.address, name=name)
    if new.is_surely_not(old) or new.transmits == old.transmits or old.has_stopped():
        return None
    if new.quirks.is_half_duplex:
        return Notice("half_duplex", address=new.address, name=name)
    if new.quirks.needs_equal_channels and new.channels != old.channels:
        sent, received = (new, old) if new.transmits else (old, new)
        return Notice("unequal_channels", name=name, received=received.channels, sent=sent.channels)
    return None


def _first_conflict(new: Use) -> Notice | None:
    return next(filter(None, (_conflict(new, old) for old in list(_uses))), None)


def check(new: Use) -> None:
    quirks, verb = new.quirks, "send" if new.transmits else "receive"
    most = quirks.transmit_channels if new.transmits else quirks.receive_channels
    if most == 0:
        raise refusal("radio_only_receives", address=new.address)
    if most is not None and new.channels > most:
        raise refusal(
            "too_many_radio_channels",
            address=new.address,
            verb=verb,
            channels=new.channels,
            name=quirks.name,
            most=most,
        )
    if _first_conflict(new):
        gc.collect()  # the other radio may have been dropped already
        if conflict := _first_conflict(new):
            raise InputError(conflict)


def claim(use: Use) -> None:
    """Marks a radio as in use, for as long as this object lives."""
    _uses.add(use)
