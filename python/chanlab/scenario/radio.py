"""The faults of the radios at the ends of a channel."""

from dataclasses import dataclass

from ..base.errors import InputError
from ..base.records import Record, choice, decibels, integer, key, number, record, required


@dataclass(frozen=True, kw_only=True)
class Amplifier(Record):
    backoff_db: float = required(number(-30, 100))
    model: str = key(choice(("rapp", "saleh")), "rapp")
    smoothness: float | None = key(number(0.5, 100))

    def _check(self) -> None:
        if self.model == "saleh" and self.smoothness is not None:
            raise InputError("smoothness is for the model rapp; remove it, or the model saleh")


@dataclass(frozen=True, kw_only=True)
class Radio(Record):
    carrier_offset_hz: float = key(number(), 0.0)
    clock_offset_ppm: float = key(number(-1000, 1000), 0.0)
    dc_db: float | None = key(decibels)
    dc_phase_deg: float = key(number(), 0.0)
    linewidth_hz: float = key(number(0), 0.0)
    carrier_drift_hz_s: float = key(number(), 0.0)
    iq_gain_db: float = key(number(-20, 20), 0.0)
    iq_phase_deg: float = key(number(-60, 60), 0.0)
    adc_bits: int | None = key(integer(2, 20))
    adc_headroom_db: float | None = key(number(-30, 120))
    amplifier: Amplifier | None = key(record(Amplifier))

    def _check(self) -> None:
        if self.adc_headroom_db is not None and self.adc_bits is None:
            raise InputError("adc_headroom_db needs a converter; add adc_bits")

    @property
    def uses_signal_power(self) -> bool:
        return any(each is not None for each in (self.dc_db, self.adc_bits, self.amplifier))
