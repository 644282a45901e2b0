"""One path of a tapped delay line."""

from dataclasses import dataclass

from .errors import InputError
from .records import Record, choice, decibels, key, number

SPECTRA = ("jakes", "static")


@dataclass(frozen=True, kw_only=True)
class Path(Record):
    delay_s: float = key(number(0), 0.0)
    power_db: float = key(decibels, 0.0)
    spectrum: str = key(choice(SPECTRA), "jakes")
    doppler_shift_hz: float = key(number(), 0.0)
    phase_deg: float = key(number(), 0.0)
    k_factor_db: float | None = key(decibels)
    los_doppler_hz: float | None = key(number())

    def _check(self) -> None:
        if self.spectrum == "static" and self.k_factor_db is not None:
            raise InputError("a static path has no k_factor_db; remove it, or let the path fade")
        if self.los_doppler_hz is not None and self.k_factor_db is None:
            raise InputError("los_doppler_hz needs a direct ray; add k_factor_db")
