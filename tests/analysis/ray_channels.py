"""Channels as sums of plane waves, in NumPy. Delays are in chips, and shifts in period rates."""

import warnings
from typing import NamedTuple

import numpy as np
from gnuradio import chanlab

PROBE = chanlab.Probe.m_sequence(6, samples_per_chip=2)
PERIOD_RATE_HZ = 1e4
RATE_HZ = PERIOD_RATE_HZ * len(PROBE)
CHIP_S = 2 / RATE_HZ
WAVES = 48


class Rays(NamedTuple):
    gains: np.ndarray
    delays: np.ndarray
    shifts: np.ndarray

    def __add__(self, other):
        return Rays(*map(np.concatenate, zip(self, other, strict=True)))

    @property
    def powers(self):
        return np.abs(self.gains) ** 2

    def mean_and_spread(self, values):
        mean = np.average(values, weights=self.powers)
        return mean, np.average((values - mean) ** 2, weights=self.powers) ** 0.5

    def first_fall(self, values, level, widest):
        """Returns where the correlation along these values' dual first falls to a level."""
        steps = np.linspace(0, widest, 2000)
        sizes = np.abs(np.exp(2j * np.pi * np.outer(steps, values)) @ self.powers)
        return steps[np.argmax(sizes < level * sizes[0])] or None

    def heard(self, periods, sent=PROBE.samples):
        frequencies, within = np.fft.fftfreq(len(sent)), np.arange(len(sent)) / len(sent)
        late = np.fft.ifft(
            np.fft.fft(sent) * np.exp(-4j * np.pi * np.outer(self.delays, frequencies))
        )
        late *= np.exp(2j * np.pi * np.outer(self.shifts, within))
        turning = self.gains * np.exp(2j * np.pi * np.outer(np.arange(periods), self.shifts))
        return (turning @ late).ravel()


def direct(power, delay=0.0, shift=0.0):
    return Rays(np.array([power**0.5 + 0j]), np.array([delay]), np.array([shift]))


def scatter(rng, delays, powers, most_shift):
    """Each tap has Clarke's spectrum."""
    shape = len(delays), WAVES
    gains = np.sqrt(np.divide(powers, WAVES))[:, None] * np.exp(2j * np.pi * rng.random(shape))
    shifts = most_shift * np.cos(2 * np.pi * (np.arange(WAVES) + rng.random(shape)) / WAVES)
    return Rays(gains.ravel(), np.repeat(np.array(delays, float), WAVES), shifts.ravel())


def sounded(rng, samples, snr_db=30, probe=PROBE, **options):
    level = np.sqrt(np.mean(np.abs(samples) ** 2) / 2 / 10 ** (snr_db / 10))
    noise = level * (rng.standard_normal((*samples.shape, 2)) @ [1, 1j])
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", UserWarning)
        return chanlab.sound(samples + noise, probe, RATE_HZ, **{"tracking": False} | options)
