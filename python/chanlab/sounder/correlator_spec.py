"""A sounder's setup, in samples."""

import numpy as np

from .. import _native
from ..probing.probe_filters import (
    REGULARISATIONS,
    band_edge,
    filters_of,
    is_chirp,
    resolution_samples,
)
from ..probing.probes import Probe, tone_of
from ..probing.setup import SounderSetup

_TRACKING_S = 1.0  # This is slower than fading, and faster than crystals drift.
_LEAST_TRACKING_PERIODS = 64  # A long code still gets so many.


def response_format(
    probe: Probe, sample_rate_hz: float, averages: int = 0
) -> _native.ResponseFormat:
    """Returns what a block expects of its correlator.

    With 0, any number of coherent averages will do.
    """
    return _native.ResponseFormat(
        probe.samples, resolution_samples(probe), sample_rate_hz, averages
    )


def correlator_spec(setup: SounderSetup) -> _native.CorrelatorSpec:
    equalizers = setup.calibration.equalizers if setup.calibration else (np.ones(1),)
    filters = [
        filters_of(probe).references(equalizers[link % len(equalizers)])
        for link, probe in enumerate(setup.probes * setup.receivers)
    ]
    spec = _native.CorrelatorSpec([probe.samples for probe in setup.probes], filters)
    spec.receivers, spec.averages = setup.receivers, setup.averages
    spec.resolution, spec.lead = resolution_samples(setup.probe), filters_of(setup.probe).lead_taps
    spec.regularisations = list(REGULARISATIONS)
    spec.sidelobes = filters_of(setup.probe).sidelobes
    spec.band_edge = max(map(band_edge, setup.probes))
    spec.tone = tone_of(setup.probe)
    spec.tracks, spec.sample_rate = setup.tracking, setup.sample_rate_hz
    spec.input_ratio, spec.is_chirp = setup.input_ratio, is_chirp(setup.probe)
    spec.max_carrier_offset = setup.searched_cfo_hz / setup.sample_rate_hz
    spec.near_carrier_offset = setup.near_cfo_hz / setup.sample_rate_hz
    spec.memory = max(_LEAST_TRACKING_PERIODS, _TRACKING_S / setup.period_s)
    return spec
