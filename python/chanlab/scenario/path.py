"""One path of a tapped delay line."""

from dataclasses import dataclass

from ..base.errors import refusal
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
    *("bell", "table", "static"),
)
ENVELOPES = ("rayleigh", "rice", "nakagami", "weibull", "lognormal", "suzuki")
SUZUKI_CYCLES = 5.0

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
    """One Gaussian lobe of a `bigaussian` Doppler spectrum.

    Args:
        center_ratio: The lobe's centre, as a fraction of the maximum Doppler shift.
        sigma_ratio: Its standard deviation, as a fraction of the maximum Doppler shift.
        peak_db: The height of its peak, against those of the other lobes.
    """

    center_ratio: float = required(number(-1, 1))
    sigma_ratio: float = required(positive(1))
    peak_db: float = key(decibels, 0.0)


@dataclass(frozen=True, kw_only=True)
class Path(Record):
    """One path of the channel, with its own delay, power, fading and motion.

    A path's `spectrum` is its Doppler spectrum, which tells how its gain changes with time:

    - `jakes` is the classical U shape, from scatter that arrives evenly from all round.
    - `flat` is level up to the maximum Doppler shift.
    - `rounded` is the spectrum of the SUI profiles, for fixed terminals.
    - `bell` is the spectrum of the TGn profiles, for people who move round fixed terminals. It is
      10 dB down at the maximum Doppler shift, and ends at five times that.
    - `gaus1` and `gaus2` are the two-lobed spectra of COST 207.
    - `gaussian` is one Gaussian lobe, as on HF. It may have sigma_hz.
    - `bigaussian` is a sum of Gaussian lobes. It needs `lobes`.
    - `von_mises` is scatter from a sector. It needs `kappa`, and may have angle_deg.
    - `table` is a shape of your own. It needs `table` or table_hz.
    - `static` does not fade, and takes no `envelope` or k_factor_db. It may have phase_deg,
      phase_step_deg and `train`.

    A path's `envelope` is the law that the magnitude of its gain follows:

    - `rayleigh` is scatter alone.
    - `rice` adds a direct ray. It needs k_factor_db, which alone is enough to choose it.
    - `nakagami` needs nakagami_m.
    - `weibull` needs weibull_shape.
    - `lognormal` needs sigma_db.
    - `suzuki` is Rayleigh fading about a log-normal local mean. It needs sigma_db, and may have
      suzuki_cycles.

    The Nakagami, Weibull and log-normal envelopes reshape the magnitude of a Rayleigh gain, which
    widens its spectrum somewhat. Give at most one of max_doppler_hz, doppler_ratio, sigma_hz and
    table_hz, since each sets the width of the spectrum.

    Args:
        delay_s: The path's delay.
        power_db: Its mean power. While the scenario's `normalize` is true, only the differences
            between the paths count.
        spectrum: The shape of its Doppler spectrum.
        max_doppler_hz: Its own maximum Doppler shift, in place of the scenario's.
        doppler_ratio: Its maximum Doppler shift, as a multiple of the scenario's.
        doppler_shift_hz: Moves the whole path in frequency.
        sigma_hz: For `gaussian`, the standard deviation of the spectrum. Without it, that is half
            of the maximum Doppler shift.
        lobes: For `bigaussian`, the lobes.
        angle_deg: For `von_mises`, the middle of the sector, from the direction of travel.
        kappa: For `von_mises`, how concentrated the scatter is. 0 gives the Jakes spectrum, and a
            large value gives a narrow sector.
        table: For the spectrum `table`, its shape as `[[ratio, density], …]`. The ratios are
            fractions of the maximum Doppler shift, and rise within -1 to 1. The densities are
            linear, not in dB.
        table_hz: In place of `table`, the same with frequencies in Hz.
        k_factor_db: The Rician K factor: the power of the direct ray against that of the path's
            scatter.
        los_doppler_hz: The Doppler shift of the direct (line-of-sight) ray. It needs k_factor_db or
            a static path. Without it or los_doppler_ratio, that ray has no shift.
        los_doppler_ratio: In place of los_doppler_hz, that shift as a fraction of the maximum
            Doppler shift.
        phase_deg: The phase at the start, of a static path or a direct ray.
        phase_step_deg: For `static`, adds a random walk to the phase, with this RMS change for each
            wavelength travelled.
        envelope: The law of the gain's magnitude.
        nakagami_m: For `nakagami`, the shape m. 1 is Rayleigh, and a larger value fades less
            deeply.
        weibull_shape: For `weibull`, the shape. 2 is Rayleigh.
        sigma_db: For `lognormal`, the standard deviation of the level. For `suzuki`, that of the
            local mean.
        suzuki_cycles: For `suzuki`, the number of Doppler cycles over which the local mean changes.
        delay_swing: Adds a sine to the delay. The sum must stay at 0 or more.
        extra_delay_s: In place of delay_swing, adds to the delay by a plan, `[[time_s, delay_s],
            …]`. The times rise, and the points are joined by straight lines.
        birth_s: When the path starts to fade in. Without it the path is there from the start.
        death_s: When the path starts to fade out, which must be after it has faded in. Without it
            the path stays.
        ramp_s: How long it takes to fade in or out.
        train: For `static`, gives the path the Doppler curve of 3GPP's high-speed train.
    """

    delay_s: float = key(number(0), 0.0)
    power_db: float = key(decibels, 0.0)

    spectrum: str = key(choice(SPECTRA), "jakes")
    max_doppler_hz: float | None = key(number(0))
    doppler_ratio: float | None = key(number(0, 100), implied=1)
    doppler_shift_hz: float = key(number(), 0.0)
    sigma_hz: float | None = key(number(0))
    lobes: tuple[Lobe, ...] | None = key(list_of(record(Lobe), 1, 16))
    angle_deg: float | None = key(number(), implied=0)
    kappa: float | None = key(number(0, 1e4))
    table: Table | None = key(_table)
    table_hz: Table | None = key(_table)

    k_factor_db: float | None = key(decibels)
    los_doppler_hz: float | None = key(number())
    los_doppler_ratio: float | None = key(number(-1, 1))
    phase_deg: float = key(number(), 0.0)
    phase_step_deg: float | None = key(number(0, 720))

    envelope: str = key(choice(ENVELOPES), "rayleigh")
    nakagami_m: float | None = key(number(0.5, 50), unit="")
    weibull_shape: float | None = key(number(0.5, 20))
    sigma_db: float | None = key(positive(20))
    suzuki_cycles: float | None = key(number(1, 1e6), implied=SUZUKI_CYCLES)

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
                raise refusal("key_needs_owner", name=name, owner=owner, values=" or ".join(values))
            if chosen and needed and not given:
                raise refusal("owner_needs_key", owner=owner, value=getattr(self, owner), name=name)
        self._check_direct_ray()
        self._check_table()
        self._check_motion()

    def _check_direct_ray(self) -> None:
        has_k_factor = self.k_factor_db is not None
        if self.spectrum == "static" and (has_k_factor or self.envelope != "rayleigh"):
            raise refusal("static_with_envelope")
        if has_k_factor and self.envelope not in ("rayleigh", "rice"):
            raise refusal("k_with_envelope", envelope=self.envelope)
        has_los = self.los_doppler_hz is not None or self.los_doppler_ratio is not None
        if (has_los or self.envelope == "rice") and not has_k_factor and self.spectrum != "static":
            raise refusal("direct_ray_needs_k")

    def _check_table(self) -> None:
        if self.spectrum != "table":
            return
        rows = self.table or self.table_hz
        if rows is None:
            raise refusal("no_spectrum_table")
        frequencies, densities = zip(*rows, strict=True)
        if list(frequencies) != sorted(frequencies) or frequencies[0] == frequencies[-1]:
            raise refusal("table_not_rising")
        if min(densities) < 0 or max(densities) == 0:
            raise refusal("negative_density", density=min(densities))
        if self.table and max(map(abs, frequencies)) > 1:
            raise refusal("table_out_of_range")

    def _check_motion(self) -> None:
        if self.delay_range_s[0] < 0:
            raise refusal("negative_delay", delay_s=self.delay_range_s[0])
        alive_s = 0 if self.birth_s is None else self.birth_s + self.ramp_s
        if self.death_s is not None and self.death_s < alive_s:
            raise refusal("death_before_birth", death_s=self.death_s)

    @property
    def delay_range_s(self) -> tuple[float, float]:
        swing = self.delay_swing.amplitude_s if self.delay_swing else 0.0
        extras = [extra for _, extra in self.extra_delay_s or ()] or [-swing, swing]
        return self.delay_s + min(extras), self.delay_s + max(extras)
