"""Chooses a probe for a channel."""

from dataclasses import dataclass

from ..base.arrays import SPEED_OF_LIGHT_M_S, to_db
from ..base.errors import refusal
from ..probing.codes import HIGHEST_DEGREE

_PREFERRED_DEGREE = 12  # A longer code gains little, and is slower to find.
_LOWEST_DEGREE = 5  # A shorter one has too few taps for a floor.
_DELAY_SHARE = 0.5  # of a period; the rest shows the noise floor
_EASY_CYCLES = 0.03  # So little Doppler in a period leaves no sidelobes to speak of.
_MOST_CYCLES = 0.2  # With more, the channel changes within one.


@dataclass(frozen=True, kw_only=True)
class Plan:
    degree: int
    chips: int
    samples_per_chip: int
    rolloff: float
    chip_rate_hz: float
    sample_rate_hz: float
    period_s: float
    delay_resolution_s: float
    distance_resolution_m: float
    delay_range_s: float
    max_doppler_hz: float
    doppler_range_hz: float
    processing_gain_db: float


def plan(
    bandwidth_hz: float,
    max_delay_s: float,
    doppler_hz: float,
    samples_per_chip: int,
    rolloff: float,
) -> Plan:
    """Returns the longest m-sequence, up to 4095 chips, that the Doppler allows and the delay
    needs.
    """
    chip_rate_hz = bandwidth_hz / (1 + (rolloff if samples_per_chip > 1 else 0))
    periods_s = {n: (2**n - 1) / chip_rate_hz for n in range(_LOWEST_DEGREE, HIGHEST_DEGREE + 1)}
    long_enough = [n for n, period in periods_s.items() if _DELAY_SHARE * period >= max_delay_s]
    if not long_enough:
        raise refusal(
            "delay_needs_longer_code", max_delay_s=max_delay_s, highest_degree=HIGHEST_DEGREE
        )
    easy = [
        n
        for n in long_enough
        if n <= _PREFERRED_DEGREE and periods_s[n] * doppler_hz <= _EASY_CYCLES
    ]
    degree = max(easy, default=long_enough[0])
    period_s = periods_s[degree]
    if period_s * doppler_hz > _MOST_CYCLES:
        raise refusal(
            "overspread_channel", max_delay_s=max_delay_s, doppler_hz=doppler_hz, period_s=period_s
        )
    return Plan(
        degree=degree,
        chips=2**degree - 1,
        samples_per_chip=samples_per_chip,
        rolloff=rolloff,
        chip_rate_hz=chip_rate_hz,
        sample_rate_hz=chip_rate_hz * samples_per_chip,
        period_s=period_s,
        delay_resolution_s=1 / chip_rate_hz,
        distance_resolution_m=SPEED_OF_LIGHT_M_S / chip_rate_hz,
        delay_range_s=_DELAY_SHARE * period_s,
        max_doppler_hz=doppler_hz,
        doppler_range_hz=1 / (2 * period_s),
        processing_gain_db=float(to_db(2**degree - 1)),
    )
