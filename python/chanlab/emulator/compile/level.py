"""How the input's power is measured while it is keyed."""

from ... import _native
from ...scenario.schema import KEYED, Scenario, uses_signal_power

_WINDOW_S = 10e-6  # This outlasts the dips of modulation, and is far under a packet.
_AUDIO_WINDOW_S = 2.5e-3  # This does the same for audio.
_LEAST_WINDOW = 16  # Fewer samples give too rough a power.
_SETTLE_S = 0.24  # This is a little under the 0.25 s that the manual promises.
_AUDIO_SETTLE_S = 0.96  # For audio it promises 1 s.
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
