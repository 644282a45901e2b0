"""A fade is measured, and a loss or a stop is still told from it."""

import numpy as np
import pytest
from gnuradio import chanlab

from helpers import db, delayed, power, sweep, white_noise

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")

PROBE, RATE_HZ = chanlab.Probe.m_sequence(7, samples_per_chip=2), 1e6
LENGTH = len(PROBE)


def clarke(rng, periods, cycles_a_period):
    """A gain of unit power for each sample, as a sum of 24 rays."""
    shifts = cycles_a_period * np.cos(np.pi * (np.arange(24) + rng.random(24)) / 24)
    times = np.arange(0, periods + 1, 0.25)
    gain = np.exp(2j * np.pi * (np.outer(times, shifts) + rng.random(24))).sum(axis=1)
    return np.interp(np.arange(periods * LENGTH) / LENGTH, times, gain / np.sqrt(power(gain)))


def two_paths(seed, periods, cycles_a_period, echo):
    rng = np.random.default_rng(seed)
    return sum(
        level * clarke(rng, periods, cycles_a_period) * np.tile(period, periods)
        for level, period in ((1, PROBE.samples), (echo, delayed(PROBE.samples, 8.6)))
    )


def sounded(clean, snr_db, seed):
    noise = np.sqrt(power(PROBE.samples)) * 10 ** (-snr_db / 20) * white_noise(len(clean), seed)
    return chanlab.sound(clean + noise, PROBE, RATE_HZ)


def wander_taps(sounding):
    starts = sounding.times_s * RATE_HZ
    return np.ptp(starts - LENGTH * np.rint(starts / LENGTH))


@pytest.mark.parametrize(
    ("seed", "snr_db", "cycles_a_period"),
    sweep([(seed, *each) for seed in range(8) for each in ((-5, 0.015), (22, 0.04))], quick=4),
)
def test_the_periods_of_a_fade_are_measured_on_the_same_axis(seed, snr_db, cycles_a_period):
    clean = two_paths(seed, 1500, cycles_a_period, 0.35)
    sounding = sounded(clean, snr_db, seed)
    assert sounding.summary()["gaps"] == 0
    assert len(sounding.responses) > 1470  # The run may begin or end in a fade.
    assert wander_taps(sounding) < 2
    expected_db = db(power(clean) / power(PROBE.samples))
    assert sounding.summary()["total_gain_db"] == pytest.approx(expected_db, abs=0.3)


@pytest.mark.parametrize(("seed", "snr_db"), sweep([(0, 0), (1, 20), (2, 0), (3, 20)], quick=2))
def test_losses_are_found_while_the_paths_fade(seed, snr_db):
    clean = two_paths(seed, 1200, 0.02, 0.35)
    lost = [np.arange(first, first + count) for first, count in ((70_000, 40), (190_100, 700))]
    assert sounded(np.delete(clean, np.concatenate(lost)), snr_db, seed).summary()["gaps"] == 2


@pytest.mark.parametrize("silent", [2, 30])
def test_a_pause_of_the_transmitter_is_no_fade(silent):
    is_on = np.arange(600 * LENGTH) // LENGTH % 60 >= silent
    sounding = sounded(np.tile(PROBE.samples, 600) * is_on, 0, silent)
    assert len(sounding.responses) == 10 * (60 - silent)


@pytest.mark.parametrize("seed", sweep(range(12), quick=3))
def test_the_clock_tracker_does_not_follow_the_fading_of_a_dense_channel(seed):
    """The radios share a clock, so whatever the timing does is an error."""
    rng, periods = np.random.default_rng(seed), 600
    clean = sum(
        np.exp(-delay / 8)
        * clarke(rng, periods, 0.015)
        * np.tile(delayed(PROBE.samples, delay), periods)
        for delay in np.arange(0, 16, 1.3)
    )
    assert wander_taps(sounded(clean, 20, seed)) < 2
