"""A link with no probe in it is measured like any other, so it must never break the analysis."""

import numpy as np
import pytest
from gnuradio import chanlab
from gnuradio.chanlab.analysis.accumulate.averaging import ResponseAverager
from gnuradio.chanlab.analysis.delay.cleaned_responses import CleanedResponses, Taps
from gnuradio.chanlab.analysis.delay.delay_profile import measure_profile
from gnuradio.chanlab.analysis.delay.smooth_profile import SmoothProfile

from helpers import white_noise

pytestmark = pytest.mark.filterwarnings("error::RuntimeWarning")


def averaged(responses):
    averager = ResponseAverager(responses.shape[1])
    averager.add(responses.astype(np.complex64))
    return averager.result()


@pytest.mark.parametrize("degree", [6, 9])
def test_noise_under_the_threshold_has_a_smooth_profile(degree):
    probe = chanlab.Probe.m_sequence(degree, samples_per_chip=2)
    for seed in range(40):
        noise = averaged(white_noise(2 * probe.taps, seed).reshape(2, -1))
        smooth = SmoothProfile.of(CleanedResponses.of(noise, probe, Taps(), None), 1e-5)
        assert len(smooth.lags) and np.isfinite(smooth.spread)


@pytest.mark.parametrize("degree", [4, 6, 8])
@pytest.mark.parametrize("per_chip", [1, 2])
@pytest.mark.parametrize("level", [1e-12, 1.0])
def test_a_flat_response_shows_no_probe(degree, per_chip, level):
    probe = chanlab.Probe.m_sequence(degree, samples_per_chip=per_chip)
    profile = measure_profile(averaged(np.full((4, probe.taps), level)), probe, 1e6)
    assert not profile.has_signal and profile.summary().paths == []
