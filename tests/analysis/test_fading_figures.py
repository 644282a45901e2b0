"""Doppler, K, coherence and stationarity, against the rays that made the channel."""

import numpy as np
import pytest
from gnuradio import chanlab
from gnuradio.chanlab.analysis.accumulate.tap_history import HistoryKeeper
from gnuradio.chanlab.analysis.doppler.path_motion import PathMotion
from gnuradio.chanlab.analysis.doppler.stationarity import stationary_steps
from ray_channels import CHIP_S, PERIOD_RATE_HZ, PROBE, Rays, direct, scatter, sounded
from scipy import signal

from helpers import db, sweep, white_noise

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")


def room(rng, spread, most_shift, count=400):
    """Rays whose power falls exponentially, far closer than a chip."""
    delays = np.sort(rng.uniform(0, 6 * spread, count))
    gains = np.exp(-delays / (2 * spread) + 2j * np.pi * rng.random(count))
    shifts = most_shift * np.cos(2 * np.pi * rng.random(count))
    return Rays(gains / np.linalg.norm(gains), delays, shifts)


def phase_walk(rng, count, line_width):
    """An oscillator whose line is so many period rates wide."""
    steps = rng.normal(0, np.sqrt(2 * np.pi * line_width / len(PROBE)), count)
    return np.exp(1j * np.cumsum(steps))


@pytest.mark.parametrize(("k_db", "direct_shift"), sweep([(17, 0.6), (10, -0.9), (22, 0), (3, 1)]))
def test_a_direct_ray_does_not_hide_the_greatest_shift(k_db, direct_shift):
    rng = np.random.default_rng(k_db)
    rays = scatter(rng, [0], [1], 0.04) + direct(10 ** (k_db / 10), 0, 0.04 * direct_shift)
    result = sounded(rng, rays.heard(1500), 40).summary()
    assert result["max_doppler_hz"] == pytest.approx(0.04 * PERIOD_RATE_HZ, rel=0.1)


@pytest.mark.parametrize("tracking", [False, True])
def test_the_skirts_of_phase_noise_are_not_doppler_spread(tracking):
    rng = np.random.default_rng(2)
    heard = scatter(rng, [0, 3], [1, 0.5], 0.01).heard(3000)
    clean, noisy = (
        sounded(rng, heard * phase_walk(rng, len(heard), width), tracking=tracking).summary()
        for width in (0, 1e-3)  # The skirts alone have 1.8 times the channel's spread.
    )
    assert noisy["doppler_spread_hz"] == pytest.approx(clean["doppler_spread_hz"], rel=0.15)


def test_a_spectrum_that_is_only_phase_noise_is_withheld():
    rng = np.random.default_rng(3)
    heard = (direct(1) + direct(0.2, 4)).heard(600)
    result = sounded(rng, heard * phase_walk(rng, len(heard), 1e-3)).summary()
    assert result["doppler_spread_hz"] is None and "phase_noise" in result["warning_codes"]


def test_tracking_adds_no_shift_to_the_paths_or_to_their_fit():
    rng = np.random.default_rng(4)
    heard = scatter(rng, [0, 3, 7], [1, 1, 1], 0.01).heard(3000)
    sounding = sounded(rng, heard * np.exp(2e-3j * np.arange(len(heard))), tracking=True)
    result = sounding.summary()
    shifts_hz, levels_db = np.transpose(
        [(path["doppler_shift_hz"], path["power_db"]) for path in result["paths"]]
    )
    assert np.average(shifts_hz, weights=10 ** (levels_db / 10)) == pytest.approx(0, abs=1)
    assert "tracking" in result["withheld"]["doppler_shift_hz"]
    assert np.mean([path.doppler_shift_hz for path in sounding.fit().paths]) == pytest.approx(
        0, abs=5
    )


def motion_of(gains, tracked):
    keeper = HistoryKeeper(2, None, 1.0, 1.0)
    rows = gains[:, None] * [1, 0] + 1e-2 * white_noise((len(gains), 2))
    keeper.add(rows.astype(np.complex64), np.zeros(len(gains), bool))
    return PathMotion.of(keeper.result(), np.ones(2), np.zeros(1), 1e-4, tracked)


def gains_of(rays, steps):
    return np.exp(2j * np.pi * np.outer(steps, rays.shifts)) @ rays.gains


def test_a_lock_half_a_period_rate_off_changes_no_doppler_figure():
    gains = gains_of(scatter(np.random.default_rng(5), [0], [1], 0.03), np.arange(1500))
    right, off = (motion_of(gains * turn ** np.arange(1500), True).doppler() for turn in (1, -1))
    assert off == pytest.approx(right, abs=1e-4) and right.shift_hz == pytest.approx(0, abs=1e-4)


@pytest.mark.parametrize("snr_db", [30, 0])
@pytest.mark.parametrize("spread", sweep([1.0, 2.5]))
def test_a_dense_channel_has_the_coherence_bandwidths_of_its_rays(spread, snr_db):
    rng = np.random.default_rng(6)
    rays = room(rng, spread, 0.03)
    result = sounded(rng, rays.heard(2000), snr_db).statistics()
    for level in (0.5, 0.9):
        key, right_hz = (
            f"coherence_bandwidth_{100 * level:.0f}_hz",
            rays.first_fall(rays.delays * CHIP_S, level, 0.5 / CHIP_S),
        )
        assert result[key] == pytest.approx(right_hz, rel=0.15)  # of 60 cycles
        assert result["estimators"][key] == "transfer_functions"


def test_a_bandwidth_beyond_the_band_or_of_a_tone_is_withheld():
    rng = np.random.default_rng(7)
    narrow = sounded(rng, room(rng, 0.1, 0.03).heard(500)).statistics()
    assert "within what was measured" in narrow["withheld"]["coherence_bandwidth_50_hz"]
    tone = chanlab.Probe.cw()
    result = sounded(
        rng, scatter(rng, [0], [1], 0.03).heard(400, tone.samples), probe=tone
    ).statistics()
    assert "tone" in result["withheld"]["coherence_bandwidth_90_hz"]
    assert result["narrowband_k_factor_db"] == pytest.approx(result["k_factor_db"], abs=0.5)


@pytest.mark.parametrize("fall_db", [0, 20])
def test_the_narrowband_k_counts_all_of_the_scatter(fall_db):
    rng = np.random.default_rng(8)
    heard = (room(rng, 2, 0.04) + direct(4, 0, 0.02)).heard(3000)
    result = sounded(rng, heard * np.logspace(0, -fall_db / 20, len(heard)), 40).statistics()
    assert result["narrowband_k_factor_db"] == pytest.approx(db(4), abs=1)
    assert result["k_factor_db"] > db(4) + 3


@pytest.mark.parametrize("kind", ["taps", "sweeps", "one sweep"])
def test_another_instruments_file_gives_the_narrowband_k(command, kind):
    rng, count = np.random.default_rng(9), 1 if kind == "one sweep" else 300
    taps = np.zeros((count, 1024 if count == 1 else 128), complex)
    powers = np.exp(-np.arange(taps.shape[1] // 2) / (taps.shape[1] / 10))
    taps[:, 8 : 8 + len(powers)] = rng.normal(size=(count, len(powers), 2)) @ [1, 1j]
    taps[:, 8 : 8 + len(powers)] *= np.sqrt(powers / powers.sum() / 2)
    taps[:, 8] += 2
    if kind == "taps":
        np.savez("h.npz", h=taps, delay_s=1e-8 * np.arange(taps.shape[1]))
    else:
        np.savez("h.npz", h=np.fft.fft(taps), frequency_hz=1e9 + 1e5 * np.arange(taps.shape[1]))
    result = command.json("analyze", "h.npz", "--no-align", "--threshold-db", 50)
    assert result["narrowband_k_factor_db"] == pytest.approx(db(4), abs=1.5 if count == 1 else 0.4)


def test_fading_slower_than_a_spectrums_segment_has_its_coherence_time():
    rng = np.random.default_rng(10)
    rays = scatter(rng, [0, 3, 6], [1, 1, 1], 1e-3)
    result = sounded(rng, rays.heard(12_000), 10).statistics()
    half_of_j0 = 1.521 / (2 * np.pi * 1e-3 * PERIOD_RATE_HZ)
    assert result["coherence_time_s"] == pytest.approx(half_of_j0, rel=0.15)  # of 3 x 12 cycles


@pytest.mark.parametrize("count", [8000, 100_000])
@pytest.mark.parametrize("speeds", [(1, 1), (1, 0.2), (0.2, 1)])
def test_a_change_of_speed_ends_stationarity_however_long_the_run(speeds, count):
    rays = scatter(np.random.default_rng(11), [0], [1], 0.05)
    travelled = np.cumsum(np.repeat(speeds, count // 2))
    found = stationary_steps(motion_of(gains_of(rays, travelled), False).taps, 0.24 / 0.05, True)
    assert found.steps == np.inf if speeds == (1, 1) else 0.05 < found.steps / count < 0.5


@pytest.mark.parametrize(("periods", "k"), [(100, 4), (1500, 2), (1500, 0)])
def test_a_fit_has_a_direct_ray_only_if_the_channel_does(periods, k):
    rng = np.random.default_rng(12)
    rays = scatter(rng, [0, 3, 6, 9], [1, 1, 1, 1], 0.03) + direct(k, 0, 0.01)
    first, *echoes = sounded(rng, rays.heard(periods)).fit().paths
    assert (first.k_factor_db is not None) == bool(k)
    assert periods < 1000 or all(path.k_factor_db is None for path in echoes)


def test_a_faint_spur_far_out_does_not_widen_the_spread():
    rays = scatter(np.random.default_rng(13), [0], [1], 0.005)
    clean, with_spur = (
        motion_of(gains_of(each, np.arange(6000)), False).doppler()
        for each in (rays, rays + direct(6e-5, 0, 0.45))  # It has the channel's own variance.
    )
    assert with_spur.spread_hz == pytest.approx(clean.spread_hz, rel=0.02)


@pytest.mark.parametrize("seed", sweep(range(8), 3))
def test_a_path_that_drifts_across_its_tap_does_not_seem_to_fade(seed):
    """Gaps and slow fading keep the tracker from trusting the clock, for a chip or more."""
    rng = np.random.default_rng(seed)
    rays = scatter(rng, [0, 1.5, 3, 5], [0.1, 0.3, 0.3, 0.2], 0.02) + direct(10)
    heard = rays.heard(600)
    drifting = signal.resample(heard, round(len(heard) * (1 + 60e-6)))
    for first in np.sort(rng.integers(len(heard) * 0.9, size=2)):
        drifting = np.delete(drifting, np.s_[first : first + rng.integers(20, 100)])
    locked, free = sounded(rng, heard), sounded(rng, drifting, tracking=True)
    k_db = locked.statistics()["k_factor_db"]
    assert free.statistics()["k_factor_db"] == pytest.approx(k_db, abs=0.15)


@pytest.mark.parametrize("at", sweep([0.31, -0.17, 0.44], 2))
def test_a_line_at_all_delays_is_not_doppler_spread(at):
    """A spur 30 dB down, at such a shift, has several times the channel's spread."""
    rng, count = np.random.default_rng(4), 2000
    paths = scatter(rng, [0, 3], [1, 0.5], 0.004)
    turning = paths.gains * np.exp(2j * np.pi * np.outer(np.arange(count), paths.shifts))
    responses = turning @ (paths.delays[:, None] == np.arange(48))
    spur = np.outer(np.exp(2j * np.pi * at * np.arange(count)), white_noise(48, 1))
    keeper = HistoryKeeper(48, None, 1.0, 1.0)
    noise = 0.05 * white_noise(responses.size, 2).reshape(responses.shape)
    keeper.add((responses + 0.04 * spur + noise).astype(np.complex64), np.zeros(count, bool))
    motion = PathMotion.of(keeper.result(), np.ones(48), np.array([0.0, 3]), 0.05**2, False)
    assert motion.doppler().spread_hz == pytest.approx(0.004 / 2**0.5, rel=0.2)


def test_a_faint_fast_echo_is_doppler_spread():
    rng = np.random.default_rng(5)
    rays = scatter(rng, [0], [1], 0.004) + direct(0.003, 9, 0.2)
    result = sounded(rng, rays.heard(2000)).summary()
    spread_hz = rays.mean_and_spread(rays.shifts)[1] * PERIOD_RATE_HZ
    assert result["doppler_spread_hz"] == pytest.approx(spread_hz, rel=0.2)


def test_the_radios_filters_are_not_scatter():
    rng = np.random.default_rng(6)
    rays = scatter(rng, [0], [1], 0.03) + direct(10**1.3)
    radios = np.exp(-((np.fft.fftfreq(len(PROBE)) / 0.25) ** 2))  # 8.7 dB down at the band's edge
    heard = rays.heard(3000, np.fft.ifft(np.fft.fft(PROBE.samples) * radios))
    assert sounded(rng, heard).statistics()["narrowband_k_factor_db"] == pytest.approx(13, abs=1)


def test_a_spur_beside_a_still_channels_line_leaves_that_line_alone():
    count = 201  # The spectrum then has 67 bins, and the spur lies three from the line.
    spur = np.outer(np.exp(2j * np.pi * 3 / 67 * np.arange(count)), white_noise(48, 1))
    noise = 1e-3 * white_noise(count * 48, 2).reshape(count, 48)
    keeper = HistoryKeeper(48, None, 1.0, 1.0)
    keeper.add((np.eye(1, 48) + 3e-3 * spur + noise).astype(np.complex64), np.zeros(count, bool))
    motion = PathMotion.of(keeper.result(), np.ones(48), np.zeros(1), 1e-6, False)
    assert motion.doppler().spread_hz < 0.1 / 67  # A spectrum cannot tell less from none.
