"""A link with no probe in it is measured like any other, so it must never break the analysis."""

import numpy as np
import pytest
from gnuradio import chanlab
from gnuradio.chanlab.analysis.accumulate.averaging import ResponseAverager
from gnuradio.chanlab.analysis.delay.delay_profile import measure_profile
from gnuradio.chanlab.probing.probes import pulse_spectrum_of

from helpers import white_noise

pytestmark = pytest.mark.filterwarnings("error::RuntimeWarning")


def averaged(responses):
    averager = ResponseAverager(responses.shape[1])
    averager.add(responses.astype(np.complex64))
    return averager.result()


@pytest.mark.parametrize("degree", [6, 9])
def test_noise_alone_shows_no_probe(degree):
    probe = chanlab.Probe.m_sequence(degree, samples_per_chip=2)
    for seed in range(40):
        spectra = np.fft.fft(white_noise(2 * probe.taps, seed).reshape(2, -1))
        noise = np.fft.ifft(spectra * np.sqrt(pulse_spectrum_of(probe)))
        assert not measure_profile(averaged(noise), probe, 1e6).has_signal


@pytest.mark.parametrize("degree", [4, 6, 8])
@pytest.mark.parametrize("per_chip", [1, 2])
@pytest.mark.parametrize("level", [1e-12, 1.0])
def test_a_flat_response_shows_no_probe(degree, per_chip, level):
    probe = chanlab.Probe.m_sequence(degree, samples_per_chip=per_chip)
    profile = measure_profile(averaged(np.full((4, probe.taps), level)), probe, 1e6)
    assert not profile.has_signal and profile.summary().paths == []
