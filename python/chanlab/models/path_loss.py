"""Mean path loss against distance."""

from dataclasses import dataclass

import numpy as np

from .arrays import SPEED_OF_LIGHT_M_S, Array
from .errors import InputError
from .records import Record, choice, decibels, flag, key, number, positive


@dataclass(frozen=True, kw_only=True)
class PathLoss(Record):
    model: str = key(choice(("free_space", "log_distance")), "log_distance")
    exponent: float = key(number(0, 20), 2.0)
    reference_m: float = key(positive(), 1.0)
    reference_loss_db: float | None = key(decibels)
    relative: bool = key(flag, False)

    def loss_db(self, distance_m: Array, carrier_hz: float | None) -> Array:
        reference_db = self.reference_loss_db
        if reference_db is None:
            if carrier_hz is None:
                raise InputError("path_loss needs carrier_hz; add it")
            reference_db = 20 * np.log10(
                4 * np.pi * self.reference_m * carrier_hz / SPEED_OF_LIGHT_M_S
            )
        return np.asarray(
            reference_db + 10 * self.exponent * np.log10(distance_m / self.reference_m)
        )
