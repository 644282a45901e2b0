"""How the input's power is measured while it is keyed."""

from ... import _native
from ...scenario.schema import KEYED, Scenario, uses_signal_power

# A window outlasts the dips of ordinary modulation, and is far shorter than a packet.
_WINDOW_S, _AUDIO_WINDOW_S, _LEAST_WINDOW = 10e-6, 2.5e-3, 16
# A little under the 0.25 s and 1 s that the manual promises.
_SETTLE_S, _AUDIO_SETTLE_S = 0.24, 0.96
_LONGEST_WINDOW = 1 << 16


def window_samples(rate_hz: float, is_audio: bool) -> int:
    samples = round(rate_hz * (_AUDIO_WINDOW_S if is_audio else _WINDOW_S))
    return min(_LONGEST_WINDOW, max(_LEAST_WINDOW, samples))


def meter_spec(rate_hz: float, is_audio: bool = False) -> _native.LevelSpec:
    spec = _native.LevelSpec()
    spec.window = window_samples(rate_hz, is_audio)
    spec.settle_samples = round(rate_hz * (_AUDIO_SETTLE_S if is_audio else _SETTLE_S))
    return spec


def level_spec(scenario: Scenario, rate_hz: float, is_audio: bool = False) -> _native.LevelSpec:
    spec = meter_spec(rate_hz, is_audio)
    spec.sets_noise = scenario.signal_power == KEYED
    spec.warns = scenario.signal_power is None and uses_signal_power(scenario)
    return spec
