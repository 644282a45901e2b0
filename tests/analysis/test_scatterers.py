"""Dense channels that fade for a short time. The signals are sums of plane waves in NumPy."""

import numpy as np
import pytest
from gnuradio import chanlab
from gnuradio.chanlab.analysis.delay.scatterers import independent_looks
from ray_channels import CHIP_S, PROBE, Rays, scatter, sounded
from scipy import signal

from helpers import sweep
from validation.air import FILTERS, Air, rms_spread

SPREAD, PERIODS = "rms_delay_spread_s", 500
DELAYS = np.arange(16) * 0.2
POWERS = np.exp(-DELAYS / 0.45)


def realised_spread(rays):
    """Returns the spread of the powers that the taps had in this run."""
    waves = rays.gains * np.exp(2j * np.pi * np.outer(np.arange(PERIODS), rays.shifts))
    gains = waves @ (rays.delays[:, None] == DELAYS)
    return rms_spread(DELAYS, np.linalg.norm(gains, axis=0))


def through(kind):
    radios = FILTERS[kind](np.fft.fftfreq(len(PROBE))) if kind else 1
    return np.fft.ifft(np.fft.fft(PROBE.samples) * radios)


@pytest.mark.parametrize("kind", sweep(["CIC", None, "Chebyshev", "Butterworth"]))
def test_taps_without_cross_terms_give_their_own_spread_through_a_filter(kind):
    """Each tap turns a whole number of times of its own. The CIC widens the profile by a tenth."""
    rng = np.random.default_rng(1)
    turns = 2 * rng.permutation(len(DELAYS)) - len(DELAYS)
    rays = Rays(np.sqrt(POWERS) + 0j, DELAYS, turns / PERIODS)
    result = sounded(rng, rays.heard(PERIODS, through(kind)), 40).summary()
    assert result["estimators"][SPREAD] == "scatterers"
    assert result[SPREAD] / CHIP_S == pytest.approx(rms_spread(DELAYS, rays.gains), rel=0.03)


@pytest.mark.parametrize(("cycles", "snr_db"), sweep([(12, 30), (8, 15), (6, 45)]))
def test_a_short_run_reads_nearer_to_its_taps_than_the_mean_profile_does(cycles, snr_db):
    rng, errors = np.random.default_rng(cycles), []
    for _ in range(20):
        rays = scatter(rng, DELAYS, POWERS, cycles / PERIODS)
        result = sounded(rng, rays.heard(PERIODS), snr_db).summary()
        of_profile = np.sqrt(
            result["windowed_delay_spread_s"] ** 2 - result["window_spread_s"] ** 2
        )
        errors.append(np.array([result[SPREAD], of_profile]) / CHIP_S / realised_spread(rays) - 1)
        listed = np.array([(each["delay_s"], each["power_db"]) for each in result["paths"]])
        assert rms_spread(listed[:, 0], 10 ** (listed[:, 1] / 20)) == pytest.approx(
            result[SPREAD], rel=0.1
        )
    own, of_profile = np.sqrt(np.mean(np.square(errors), axis=0))
    assert own < 0.8 * of_profile
    assert abs(np.mean(errors, axis=0)[0]) < 3 * own / np.sqrt(len(errors))


@pytest.mark.parametrize("seed", sweep(range(0, 4)))
def test_a_strong_ray_keeps_its_power_wherever_it_falls_on_the_grid(seed):
    """An echo that slides is a short dense part, and the ray beside it does not fade at all."""
    rng, probe, read = np.random.default_rng(seed), chanlab.Probe.m_sequence(7, 0, 2), []
    for _ in range(30):
        air, chips = Air(int(rng.integers(1000)), 400, probe, 2, 1e5, True), rng.uniform(4, 8)
        echo = 0.5 * air.through(delay=chips + 0.2 * air.times_s) * air.tone(-9)
        heard = air.through() + echo + air.noise(rng.uniform(28, 42))
        options = {"sample_rate_hz": 1e5, "tracking": False, "max_delay_s": 2e-4}
        result = chanlab.sound(heard, probe, **options).summary()
        if result["estimators"][SPREAD] == "scatterers":
            read.append(result[SPREAD] / (0.4 * (chips + 0.2 * air.times_s.mean()) * 2e-5))
    assert len(read) >= 10
    assert read == pytest.approx([1] * len(read), abs=0.015)


@pytest.mark.parametrize(
    ("steady_power", "cycles"), [(10, 12), (0, 0.3), (0, 50)], ids=["in step", "brief", "long"]
)
def test_other_runs_keep_the_mean_profile(steady_power, cycles):
    rng = np.random.default_rng(2)
    gains = np.sqrt(steady_power * POWERS) * np.exp(2j * np.pi * rng.random(len(DELAYS)))
    rays = Rays(gains, DELAYS, 0 * DELAYS) + scatter(rng, DELAYS, POWERS, cycles / 1200)
    assert sounded(rng, rays.heard(1200)).summary()["estimators"][SPREAD] == "profile"


@pytest.mark.parametrize("correlation", [0, 0.7, 0.9])
def test_the_looks_of_an_autoregression_under_any_common_phase(correlation):
    rng, rows = np.random.default_rng(3), 1000
    series = signal.lfilter([1], [1, -correlation], rng.standard_normal((rows, 8, 2)) @ [1, 1j], 0)
    series *= np.exp(2j * np.pi * rng.random((rows, 1)))
    expected = rows * (1 - correlation**2) / (1 + correlation**2)
    assert independent_looks(np.linalg.qr(series)[0]) == pytest.approx(expected, rel=0.2)
