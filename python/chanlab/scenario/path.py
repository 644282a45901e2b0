"""One path of a tapped delay line."""

from dataclasses import dataclass

from ..base.errors import InputError
from ..base.records import (
    Record,
    choice,
    decibels,
    key,
    list_of,
    number,
    positive,
    record,
    required,
)
from .motion import DelaySwing, Train, seconds, timed

MOST_PATHS = 1024
SPECTRA = (
    *("jakes", "flat", "gaussian", "gaus1", "gaus2", "bigaussian", "rounded", "von_mises"),
    *("table", "static"),
)
ENVELOPES = ("rayleigh", "rice", "nakagami", "weibull", "lognormal", "suzuki")

# For each key that belongs to one choice: the choice's key, its values, and if it is needed.
_BELONGS_TO = {
    "sigma_hz": ("spectrum", ("gaussian",), False),
    "lobes": ("spectrum", ("bigaussian",), True),
    "angle_deg": ("spectrum", ("von_mises",), False),
    "kappa": ("spectrum", ("von_mises",), True),
    "table": ("spectrum", ("table",), False),
    "table_hz": ("spectrum", ("table",), False),
    "phase_step_deg": ("spectrum", ("static",), False),
    "train": ("spectrum", ("static",), False),
    "nakagami_m": ("envelope", ("nakagami",), True),
    "weibull_shape": ("envelope", ("weibull",), True),
    "sigma_db": ("envelope", ("lognormal", "suzuki"), True),
    "suzuki_cycles": ("envelope", ("suzuki",), False),
}

Table = tuple[tuple[float, float], ...]
_table = list_of(list_of(number(), 2, 2), 2, 10_000)


@dataclass(frozen=True, kw_only=True)
class Lobe(Record):
    center_ratio: float = required(number(-1, 1))
    sigma_ratio: float = required(positive(1))
    peak_db: float = key(decibels, 0.0)


@dataclass(frozen=True, kw_only=True)
class Path(Record):
    delay_s: float = key(number(0), 0.0)
    power_db: float = key(decibels, 0.0)

    spectrum: str = key(choice(SPECTRA), "jakes")
    max_doppler_hz: float | None = key(number(0))
    doppler_ratio: float | None = key(number(0, 100))
    doppler_shift_hz: float = key(number(), 0.0)
    sigma_hz: float | None = key(number(0))
    lobes: tuple[Lobe, ...] | None = key(list_of(record(Lobe), 1, 16))
    angle_deg: float | None = key(number())
    kappa: float | None = key(number(0, 1e4))
    table: Table | None = key(_table)
    table_hz: Table | None = key(_table)

    k_factor_db: float | None = key(decibels)
    los_doppler_hz: float | None = key(number())
    los_doppler_ratio: float | None = key(number(-1, 1))
    phase_deg: float = key(number(), 0.0)
    phase_step_deg: float | None = key(number(0, 720))

    envelope: str = key(choice(ENVELOPES), "rayleigh")
    nakagami_m: float | None = key(number(0.5, 50))
    weibull_shape: float | None = key(number(0.5, 20))
    sigma_db: float | None = key(positive(20))
    suzuki_cycles: float | None = key(number(1, 1e6))

    delay_swing: DelaySwing | None = key(record(DelaySwing))
    extra_delay_s: Table | None = key(timed(number()))
    birth_s: float | None = key(seconds)
    death_s: float | None = key(seconds)
    ramp_s: float = key(seconds, 0.01)
    train: Train | None = key(record(Train))

    def _check(self) -> None:
        self._at_most_one_of("max_doppler_hz", "doppler_ratio", "sigma_hz", "table_hz")
        self._at_most_one_of("los_doppler_hz", "los_doppler_ratio")
        self._at_most_one_of("table", "table_hz")
        self._at_most_one_of("delay_swing", "extra_delay_s")
        for name, (owner, values, needed) in _BELONGS_TO.items():
            chosen, given = getattr(self, owner) in values, getattr(self, name) is not None
            if given and not chosen:
                raise InputError(f"{name} needs {owner}: {' or '.join(values)}; add that")
            if chosen and needed and not given:
                raise InputError(f"{owner} {getattr(self, owner)} needs {name}; add it")
        self._check_direct_ray()
        self._check_table()
        self._check_motion()

    def _check_direct_ray(self) -> None:
        has_k_factor = self.k_factor_db is not None
        if self.spectrum == "static" and (has_k_factor or self.envelope != "rayleigh"):
            raise InputError("a static path has no k_factor_db or envelope; remove it")
        if has_k_factor and self.envelope not in ("rayleigh", "rice"):
            raise InputError(f"k_factor_db makes a Rice path, not {self.envelope}; keep one")
        has_los = self.los_doppler_hz is not None or self.los_doppler_ratio is not None
        if (has_los or self.envelope == "rice") and not has_k_factor and self.spectrum != "static":
            raise InputError("a direct ray needs a K factor; add k_factor_db")

    def _check_table(self) -> None:
        if self.spectrum != "table":
            return
        rows = self.table or self.table_hz
        if rows is None:
            raise InputError("spectrum table needs table or table_hz; add one")
        frequencies, densities = zip(*rows, strict=True)
        if list(frequencies) != sorted(frequencies) or frequencies[0] == frequencies[-1]:
            raise InputError("the table's frequencies do not rise; sort its rows")
        if min(densities) < 0 or max(densities) == 0:
            raise InputError(
                f"the table has a density of {min(densities):g}; give linear power, not dB"
            )
        if self.table and max(map(abs, frequencies)) > 1:
            raise InputError(
                "table counts from -1 to 1 of the maximum Doppler; for Hz use table_hz"
            )

    def _check_motion(self) -> None:
        if self.delay_range_s[0] < 0:
            raise InputError(
                f"the moving delay reaches {self.delay_range_s[0]:g} s; raise delay_s to keep "
                "it at 0 or more"
            )
        alive_s = 0 if self.birth_s is None else self.birth_s + self.ramp_s
        if self.death_s is not None and self.death_s < alive_s:
            raise InputError(f"death_s is {self.death_s:g}; put it after birth_s plus ramp_s")

    @property
    def delay_range_s(self) -> tuple[float, float]:
        swing = self.delay_swing.amplitude_s if self.delay_swing else 0.0
        extras = [extra for _, extra in self.extra_delay_s or ()] or [-swing, swing]
        return self.delay_s + min(extras), self.delay_s + max(extras)
