"""The 95% intervals hold the rays' own values as often as they claim, and are not much wider."""

import collections
from pathlib import Path

import numpy as np
import pytest
from gnuradio import chanlab
from gnuradio.chanlab.analysis.intervals import Blocks, around
from ray_channels import CHIP_S, PERIOD_RATE_HZ, PROBE, direct, scatter, sounded
from scipy import stats

from helpers import db


def interval_of(result, key):
    name, _, unit = key.rpartition("_")
    return result[f"{key}_interval" if unit == "correlation" else f"{name}_interval_{unit}"]


def assert_covers(result_and_truths):
    """Fails once in a thousand times for each figure whose true coverage is 90%."""
    held = collections.defaultdict(list)
    for result, truths in result_and_truths:
        for key, truth in truths.items():
            if truth is not None and result[key] is not None:
                low, high = interval_of(result, key)
                assert low <= result[key] <= high, key
                held[key].append(low <= truth <= high)
    assert held.keys() == truths.keys()
    for key, each in held.items():
        assert sum(each) >= stats.binom.ppf(1e-3, len(each), 0.9), key


def test_the_jackknife_of_a_mean_is_students_interval():
    values = np.random.default_rng(0).normal(size=6)
    expected = stats.t.interval(0.95, 5, values.mean(), stats.sem(values))
    assert around(values.mean(), Blocks.of(6, None).means(values)) == pytest.approx(expected)
    assert around(1.0, Blocks.of(1, None).means(values[:1])) is None


def drawn_link(seed):
    """Two to four taps, with a direct ray in every other run, through 6 to 40 cycles."""
    rng = np.random.default_rng(seed)
    echoes, most_shift = rng.integers(1, 4), rng.uniform(0.03, 0.05)
    delays = np.append(0, np.cumsum(rng.uniform(2, 4, echoes)))
    powers, k = np.append(1, rng.uniform(0.1, 0.5, echoes)), seed % 2 * rng.uniform(1, 15)
    rays = scatter(rng, delays, powers, most_shift) + direct(k, 0, most_shift * rng.uniform(-1, 1))
    heard = rays.heard(int(np.exp(rng.uniform(np.log(6), np.log(40))) / most_shift))
    delays_s, shifts_hz = rays.delays * CHIP_S, rays.shifts * PERIOD_RATE_HZ
    mean_s, spread_s = rays.mean_and_spread(delays_s)
    return sounded(rng, heard).statistics(), {
        "total_gain_db": db(rays.powers.sum()),
        "mean_excess_delay_s": mean_s,
        "rms_delay_spread_s": spread_s,
        "doppler_spread_hz": rays.mean_and_spread(shifts_hz)[1],
        "k_factor_db": db(max(k, 1e-3)),
        "narrowband_k_factor_db": db(max(k / powers.sum(), 1e-3)),
        "coherence_time_s": rays.first_fall(shifts_hz, 0.5, 1 / shifts_hz.max()),
        "coherence_bandwidth_50_hz": rays.first_fall(delays_s, 0.5, 0.4 / CHIP_S),
        "coherence_bandwidth_90_hz": rays.first_fall(delays_s, 0.9, 0.4 / CHIP_S),
    }


@pytest.mark.parametrize("runs", [20, pytest.param(400, marks=pytest.mark.slow)])
def test_the_intervals_of_a_link_hold_its_true_figures(runs):
    drawn = [drawn_link(seed) for seed in range(runs)]
    assert_covers(drawn)
    for key in ("rms_delay_spread_s", "doppler_spread_hz", "coherence_bandwidth_90_hz"):
        told = [(got, true[key]) for got, true in drawn if got[key] and true[key]]
        widths = [np.ptp(interval_of(got, key)) / truth for got, truth in told]
        assert np.median(widths) < 0.6


def test_the_gain_of_a_run_within_one_fade_has_a_wide_interval():
    rng = np.random.default_rng(0)
    runs = [sounded(rng, scatter(rng, [0], [1], 0.004).heard(200)).summary() for _ in range(8)]
    assert_covers([(each, {"total_gain_db": 0}) for each in runs])


def drawn_antennas(seed):
    """Two transmitters and two receivers, whose links are mixed from four that fade apart."""
    rng = np.random.default_rng(seed)
    at_rx, at_tx, coupling = rng.uniform(0.3, 0.9), rng.uniform(0.3, 0.9), rng.uniform(0.4, 1)
    of_rx, of_tx = (np.linalg.cholesky([[1, each], [each, 1]]) for each in (at_rx, at_tx))
    sent = PROBE.samples, np.roll(PROBE.samples, round(0.4 * len(PROBE)))
    apart = [scatter(rng, [0, 3], [1, 0.4], 0.03) for _ in range(4)]
    heard = np.reshape([[rays.heard(600, each) for rays in apart] for each in sent], (2, 2, 2, -1))
    levels = np.array([[1, coupling], [coupling, 1]])
    mixed = np.einsum("rt,ra,tb,tabn->rn", levels, of_rx, of_tx, heard)
    truths = {"branch_correlation": at_rx, "transmit_correlation": at_tx}
    return sounded(rng, mixed, shifted=True), truths | {"cross_coupling_db": db(coupling**2)}


@pytest.mark.parametrize("runs", [6, pytest.param(150, marks=pytest.mark.slow)])
def test_the_intervals_between_links_hold_their_true_figures(runs):
    drawn = map(drawn_antennas, range(runs))
    assert_covers([(sounding.summary(), truths) for sounding, truths in drawn])


@pytest.mark.filterwarnings("ignore::UserWarning")
def test_a_fit_plays_both_correlations_and_the_coupling():

    sounding, _ = drawn_antennas(0)
    result, fitted = sounding.summary(), sounding.fit()
    first, second = (
        chanlab.Emulator(fitted, 1e4, seed=1).process(np.outer(port, np.ones(40_000)))
        for port in np.eye(2)
    )
    # 1,200 cycles scatter by 0.02, and by 0.2 dB.
    played = abs(np.corrcoef(first)[0, 1]), abs(np.corrcoef(first[0], second[0])[0, 1])
    measured = result["branch_correlation"], result["transmit_correlation"]
    assert played == pytest.approx(measured, abs=0.07)
    coupling_db = db(first[1].var() / first[0].var())
    assert coupling_db == pytest.approx(result["cross_coupling_db"], abs=0.7)


def test_text_and_timelines_show_the_intervals(command):
    rng = np.random.default_rng(1)
    sounded(rng, scatter(rng, [0, 3], [1, 0.3], 0.03).heard(800)).save("walk")
    result = command.json("analyze", "walk", "--every", 0.04, "--csv", "steps.csv")
    steps = np.genfromtxt(Path("steps.csv").read_text().splitlines()[:1], str, delimiter=",")
    assert {"k_factor_low_db", "doppler_spread_high_hz"} <= set(steps)
    whole, half = (
        np.ptp(each["doppler_spread_interval_hz"]) for each in (result, result["timeline"][0])
    )
    assert whole < half
    assert command("analyze", "walk") == 0
    assert "95%: {:.1f} dB to {:.1f} dB".format(*result["k_factor_interval_db"]) in command.out
