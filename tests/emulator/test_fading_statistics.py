"""One realisation against closed forms."""

import numpy as np
import pytest
from scipy import special, stats

from helpers import autocorrelation, flat_fading, power

CYCLES, SAMPLES_PER_CYCLE = 100_000, 50
DOPPLER_HZ = 1000 / SAMPLES_PER_CYCLE


@pytest.fixture(scope="module")
def rayleigh():
    return flat_fading(CYCLES * SAMPLES_PER_CYCLE, max_doppler_hz=DOPPLER_HZ, paths=[{}])


def test_power_is_one(rayleigh):
    assert power(rayleigh) == pytest.approx(1, rel=0.03)


def test_autocorrelation_is_j0(rayleigh):
    lags = np.arange(10 * SAMPLES_PER_CYCLE + 1)
    theory = special.j0(2 * np.pi * lags / SAMPLES_PER_CYCLE)
    assert np.abs(autocorrelation(rayleigh, len(lags)) - theory).max() < 0.03


def test_envelope_is_rayleigh_and_phase_uniform(rayleigh):
    assert stats.kstest(np.abs(rayleigh[::7]), "rayleigh", (0, 0.5**0.5)).statistic < 0.01
    assert stats.kstest(np.angle(rayleigh[::7]), "uniform", (-np.pi, 2 * np.pi)).statistic < 0.01


@pytest.mark.parametrize("level_db", [-15, -10, -3, 0, 5])
def test_crossing_rate_and_fade_duration(rayleigh, level_db):
    level = 10 ** (level_db / 20)
    below = np.abs(rayleigh) < level
    fades = np.count_nonzero(below[1:] & ~below[:-1])
    per_cycle = np.sqrt(2 * np.pi) * level * np.exp(-(level**2))
    assert fades / CYCLES == pytest.approx(per_cycle, rel=0.05)
    duration_cycles = below.sum() / fades / SAMPLES_PER_CYCLE
    assert duration_cycles == pytest.approx(-np.expm1(-(level**2)) / per_cycle, rel=0.05)


def test_doppler_spread_is_the_stated_one(rayleigh):
    rms_hz = np.sqrt(power(np.diff(rayleigh)) / power(rayleigh)) * 1000 / (2 * np.pi)
    assert rms_hz == pytest.approx(DOPPLER_HZ / np.sqrt(2), rel=0.01)


def test_rician_path():
    count, k_factor = 2_000_000, 4
    path = {"k_factor_db": 10 * np.log10(k_factor), "los_doppler_hz": -30, "phase_deg": 40}
    gain = flat_fading(count, max_doppler_hz=50, paths=[path])
    direct = np.mean(gain * np.exp(2j * np.pi * 0.03 * np.arange(count)))
    assert direct == pytest.approx(np.sqrt(0.8) * np.exp(1j * np.radians(40)), abs=0.005)
    law = stats.rice(np.sqrt(2 * k_factor), scale=np.sqrt(0.5 / (k_factor + 1)))
    assert stats.kstest(np.abs(gain[::10]), law.cdf).statistic < 0.01


def test_static_path_is_a_tone():
    path = {"spectrum": "static", "doppler_shift_hz": -4, "phase_deg": 90, "power_db": -6}
    gain = flat_fading(5000, paths=[path], normalize=False)
    tone = 1j * 10 ** (-6 / 20) * np.exp(-2j * np.pi * 0.004 * np.arange(5000))
    assert np.abs(gain - tone).max() < 1e-3


def test_paths_and_adjacent_seeds_are_independent():
    count = 400_000  # 20,000 cycles: a correlation scatters by about 0.009
    silent = {"power_db": -300}
    gains = [
        flat_fading(count, seed=seed, max_doppler_hz=50, paths=paths)
        for seed in (1, 2, 3)
        for paths in ([{}], [silent, {}])
    ]
    assert np.abs(np.corrcoef(gains) - np.eye(6)).max() < 0.035


def test_first_sample_is_already_stationary():
    first = [flat_fading(1, seed=seed, max_doppler_hz=5, paths=[{}])[0] for seed in range(1000)]
    assert stats.kstest(np.abs(first) ** 2, "expon").pvalue > 1e-3


def test_noise_is_white_gaussian_at_the_stated_level():
    count = 1_000_000
    keys = {"paths": [{"spectrum": "static", "power_db": -10}], "normalize": False}
    noise = flat_fading(count, noise={"snr_db": 20}, **keys) - flat_fading(count, **keys)
    noise /= np.sqrt(1e-3)
    assert np.abs(autocorrelation(noise, 50) - np.eye(50)[0]).max() < 4 / np.sqrt(count)
    assert stats.kstest(np.r_[noise.real, noise.imag] * 2**0.5, "norm").pvalue > 1e-3
