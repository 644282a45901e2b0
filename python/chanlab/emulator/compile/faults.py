"""The radios' faults, in samples."""

import cmath
import math
from typing import NamedTuple

from ... import _native
from ...base.arrays import from_db
from ...base.errors import refusal
from ...base.quantities import rate_hint
from ...scenario.radio import ADC_HEADROOM_DB, RAPP_SMOOTHNESS, Radio

_WIDEST_LINE = 0.1  # of the sample rate


class SignalLevels(NamedTuple):
    """The mean powers that the faults' own levels are against."""

    sent: float
    received_at_start: float
    strongest_with_noise: float
    interference: float  # while all of it is on


def _check_within(name: str, value: float, limit: float, meaning: str, rate_hz: float) -> None:
    if abs(value) > limit:
        raise refusal(
            "fault_too_large",
            name=name,
            value=value,
            meaning=meaning,
            limit=limit,
            rate_hint=rate_hint(rate_hz),
        )


def check_oscillators(radio: Radio, rate_hz: float) -> None:
    for name, limit, meaning in (
        ("carrier_offset_hz", rate_hz / 2, "half the sample rate"),
        ("linewidth_hz", _WIDEST_LINE * rate_hz, "a tenth of the sample rate"),
        ("carrier_drift_hz_s", rate_hz / 2, "half the sample rate in each second"),
    ):
        _check_within(name, getattr(radio, name), limit, meaning, rate_hz)


def set_faults(
    spec: _native.ChannelSpec, radio: Radio, levels: SignalLevels, rate_hz: float
) -> None:
    spec.carrier_offset = radio.carrier_offset_hz / rate_hz
    spec.carrier_drift = radio.carrier_drift_hz_s / rate_hz**2
    spec.linewidth = radio.linewidth_hz / rate_hz
    spec.clock_offset = radio.clock_offset_ppm * 1e-6
    spec.iq_gain = math.sqrt(from_db(radio.iq_gain_db))
    spec.iq_angle = math.radians(radio.iq_phase_deg)
    if amplifier := radio.amplifier:
        spec.amplifier.saturation = math.sqrt(levels.sent * from_db(amplifier.backoff_db))
        spec.amplifier.smoothness = amplifier.smoothness or RAPP_SMOOTHNESS
        spec.amplifier.is_saleh = amplifier.model == "saleh"
    dc_power = 0.0 if radio.dc_db is None else levels.received_at_start * from_db(radio.dc_db)
    spec.dc = cmath.rect(math.sqrt(dc_power), math.radians(radio.dc_phase_deg))
    if radio.adc_bits:
        headroom_db = ADC_HEADROOM_DB if radio.adc_headroom_db is None else radio.adc_headroom_db
        power = levels.strongest_with_noise + levels.interference + dc_power
        spec.adc_bits, spec.adc_full_scale = radio.adc_bits, math.sqrt(power * from_db(headroom_db))
