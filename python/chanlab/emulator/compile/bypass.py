"""A wire in the place of a channel's paths."""

import numpy as np

from ... import _native
from ...scenario.motion import Curve
from .parts import curve_spec
from .timeline import Timeline

_NEVER = 2**60  # No stream reaches this sample.


def _wire(spec: _native.ChannelSpec, timeline: Timeline) -> _native.LineSpec:
    """Joins each input to the output of its number. The end with more ports counts round again."""
    fewer = min(spec.inputs, spec.outputs)
    joined = np.arange(spec.outputs)[:, None] % fewer == np.arange(spec.inputs) % fewer
    path, line = _native.PathSpec(), _native.LineSpec()
    path.direct = 1
    line.paths, line.direct_pattern = [path], joined.ravel().astype(complex).tolist()
    line.scatter_pattern = [0.0] * joined.size
    line.gate = timeline.level_curve([each.total_power**0.5 for each in timeline.settings])
    return line


def set_bypass(spec: _native.ChannelSpec, timeline: Timeline) -> None:
    """The paths stay, in silence, so that their fading goes on beneath the wire."""
    lines = spec.lines
    for line in lines:
        line.since, line.until, line.period = _NEVER, _NEVER + 1, 0
        line.gate = curve_spec(Curve(np.zeros(1), np.zeros(1)), 1)
    spec.lines = [*lines, _wire(spec, timeline)]
    clean = _native.ChannelSpec()
    for part in (
        *("noise_amplitude", "interferers", "carrier_offset", "carrier_drift", "linewidth"),
        *("dc", "iq_gain", "iq_angle", "amplifier", "adc_bits"),
    ):
        setattr(spec, part, getattr(clean, part))
