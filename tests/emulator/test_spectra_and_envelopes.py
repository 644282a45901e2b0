"""Each spectrum and envelope, through the engine, against its definition."""

import numpy as np
import pytest
from scipy import stats

from helpers import autocorrelation, flat_fading, power
from validation.definitions import CYCLES, ENVELOPES, LAGS, PER_CYCLE, SPECTRA


@pytest.mark.parametrize(("path", "theory"), SPECTRA.values(), ids=SPECTRA)
def test_autocorrelation(path, theory):
    gain = flat_fading(CYCLES * PER_CYCLE, max_doppler_hz=50, paths=[path])
    assert np.abs(autocorrelation(gain, len(LAGS)) - theory).max() < 0.03


@pytest.mark.parametrize(("path", "cdf"), ENVELOPES.values(), ids=ENVELOPES)
def test_envelope(path, cdf):
    gain = flat_fading(CYCLES * PER_CYCLE, max_doppler_hz=50, paths=[path])
    envelope = np.abs(gain)
    assert stats.kstest(envelope[::7].astype(float), cdf).statistic < 0.01
    assert power(gain) == pytest.approx(1, rel=0.05)
    assert np.corrcoef(envelope[1:], envelope[:-1])[0, 1] > 0.9
