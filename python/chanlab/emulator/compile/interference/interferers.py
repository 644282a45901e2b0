"""Each interferer of a scenario, checked against the sampled band."""

import math
from collections import Counter
from typing import TYPE_CHECKING, NamedTuple

from .... import _native
from ....base.arrays import from_db
from ....base.errors import errors_about, refusal
from ....base.quantities import rate_hint
from ....scenario.interference.keys import (
    AS_KEYS,
    KINDS,
    MOST_INTERFERERS,
    Interferer,
    place_of,
)
from ....scenario.schema import Scenario
from .bands import doublings_for, flat_filter

if TYPE_CHECKING:
    from .recording import Fitted

_ROUNDING = 1e-9


class Peaks(NamedTuple):
    """How far interference reaches."""

    bounded: float  # The amplitudes of tones and recordings add up to this.
    gaussian: float  # Gaussian noise of this RMS has peaks like those of the rest.


def _samples_in(keys: Interferer, name: str, rate_hz: float) -> float:
    """Returns a key's length in samples, or 0 if it is not given."""
    length_s: float | None = getattr(keys, name)
    if length_s is None:
        return 0.0
    if length_s * rate_hz < 1 - _ROUNDING:
        raise refusal(
            "shorter_than_a_sample",
            name=name,
            length_s=length_s,
            sample_s=1 / rate_hz,
            rate_hint=rate_hint(rate_hz),
        )
    return max(1.0, length_s * rate_hz)


def _check_band(keys: Interferer, lowest_hz: float, rate_hz: float) -> None:
    """A band may reach the edges. A tone there is no more inside than outside."""
    half_hz, highest_hz = (keys.bandwidth_hz or 0) / 2, rate_hz / 2
    room_hz = min(keys.offset_hz - lowest_hz, highest_hz - keys.offset_hz)
    if room_hz > 0 and room_hz >= half_hz * (1 - _ROUNDING):
        return
    edges = {"lowest_hz": lowest_hz, "highest_hz": highest_hz, "rate_hint": rate_hint(rate_hz)}
    if half_hz:
        low_hz, high_hz = keys.offset_hz - half_hz, keys.offset_hz + half_hz
        raise refusal("band_outside_band", low_hz=low_hz, high_hz=high_hz, **edges)
    raise refusal("offset_outside_band", offset_hz=keys.offset_hz, **edges)


def _fitted(keys: Interferer, lowest_hz: float, rate_hz: float) -> "Fitted":
    from .recording import Band, fitted  # most scenarios need none of the readers

    capture = keys.capture()
    if (lasts_s := len(capture.samples) / capture.rate_hz) * rate_hz < 1 - _ROUNDING:
        raise refusal("recording_under_a_sample", lasts_s=lasts_s, sample_s=1 / rate_hz)
    band = Band(lowest_hz - keys.offset_hz, rate_hz / 2 - keys.offset_hz)
    return fitted(capture, band, rate_hz, keys.loops)


def _spec(keys: Interferer, rate_hz: float) -> _native.InterfererSpec:
    _check_band(keys, -rate_hz / 2, rate_hz)
    spec = _native.InterfererSpec()
    spec.frequency, spec.start = keys.offset_hz / rate_hz, round(keys.start_s * rate_hz)
    on, off = _samples_in(keys, "on_s", rate_hz), _samples_in(keys, "off_s", rate_hz)
    spec.bursts = _native.BurstsSpec(on, off, keys.random)
    spec.is_noise = keys.is_noise
    if keys.bandwidth_hz and (width := keys.bandwidth_hz / rate_hz) < 1:
        spec.doublings = doublings_for(width / 2)
        spec.set_filter(flat_filter(width * 2**spec.doublings))
    if keys.kind == "impulses":
        length = _samples_in(keys, "impulse_s", rate_hz)
        spec.impulses, spec.differs_by_output = _native.ImpulsesSpec(length, *keys.class_a()), True
    if keys.kind == "recording":
        fit = _fitted(keys, -rate_hz / 2, rate_hz)
        spec.set_recording(fit.samples)
        spec.recording_step, spec.doublings, spec.loops = fit.step, fit.doublings, keys.loops
    return spec


def interferer_specs(
    scenario: Scenario, carrier_power: float, rate_hz: float
) -> list[_native.InterfererSpec]:
    """Each kind counts its own streams, so an interferer keeps its draws when other kinds go."""
    specs, earlier = [], Counter[str]()
    for index, keys in enumerate(scenario.interference or ()):
        with errors_about(place_of(index), AS_KEYS):
            spec = _spec(keys, rate_hz)
        spec.amplitude = math.sqrt(carrier_power / from_db(keys.sir_db))
        spec.stream = KINDS.index(keys.kind) * MOST_INTERFERERS + earlier[keys.kind]
        earlier[keys.kind] += 1
        specs.append(spec)
    return specs


def check_audio_band(scenario: Scenario, rate_hz: float) -> None:
    """Real samples have no negative frequencies. White noise folds onto itself, so it may stay."""
    for index, keys in enumerate(scenario.interference or ()):
        with errors_about(place_of(index), AS_KEYS):
            if keys.kind == "recording":
                _fitted(keys, 0, rate_hz)
            elif keys.kind == "tone" or keys.bandwidth_hz:
                _check_band(keys, 0, rate_hz)


def peaks_of(scenario: Scenario, spec: _native.ChannelSpec, rate_hz: float, sigmas: float) -> Peaks:
    """`sigmas` says how rare the peaks are at which impulses are set against Gaussian noise."""
    bounded = power = 0.0
    for keys, own in zip(scenario.interference or (), spec.interferers, strict=True):
        if keys.kind == "tone":
            bounded += own.amplitude
        elif keys.kind == "recording":
            bounded += own.amplitude * _fitted(keys, -rate_hz / 2, rate_hz).peak
        elif keys.kind == "impulses":
            power += (own.amplitude * keys.class_a().equally_peaked_amplitude(sigmas)) ** 2
        else:
            power += own.amplitude**2
    return Peaks(bounded, math.sqrt(power))
