"""What two radios that share nothing receive. It is plain NumPy, and uses no emulator."""

import warnings

import numpy as np
from gnuradio import chanlab
from scipy import signal

FINE = 64  # points a sample; a straight line between them is true to -75 dB
CARRIER_HZ = 900e6

# Against frequency in sample rates. Each is as ordinary radios have it, near half the rate.
FILTERS = {
    "Butterworth": lambda f: signal.freqs(*signal.butter(4, 0.45, analog=True), f)[1] ** 2,
    "Chebyshev": lambda f: signal.freqs(*signal.cheby1(5, 0.5, 0.39, analog=True), f)[1],
    "elliptic": lambda f: signal.freqs(*signal.ellip(5, 0.3, 60, 0.42, analog=True), f)[1],
    "Bessel": lambda f: signal.freqs(*signal.bessel(5, 0.4, analog=True, norm="mag"), f)[1],
    "CIC": lambda f: np.sinc(f) ** 4,
}


def amplitude(level_db):
    return 10 ** (np.asarray(level_db) / 20)


def mean_power(samples):
    return float(np.mean(np.abs(samples) ** 2))


def rms_spread(delays, gains):
    weights = np.abs(gains) ** 2 / np.sum(np.abs(gains) ** 2)
    return float(np.sqrt(weights @ (delays - weights @ delays) ** 2))


class Air:
    """The seed draws the start and the crystals' offset. Delays are in chips, and a wire has a
    power of 1."""

    def __init__(self, seed, periods, probe=None, per_chip=2, rate_hz=2.5e6, locked=False):
        self.rng, self.rate_hz, self.per_chip = np.random.default_rng(seed), rate_hz, per_chip
        self.probe = probe or chanlab.Probe.m_sequence(9, samples_per_chip=per_chip)
        self.length, self.chip_s = len(self.probe), per_chip / rate_hz
        self.wire_db = -10 * np.log10(mean_power(self.probe.samples))
        self.ticks = np.arange(periods * self.length, dtype=float)
        self.frequencies = np.fft.fftfreq(self.length)
        self.clock_offset = (
            0 if locked else self.rng.uniform(2e-6, 10e-6) * self.rng.choice([-1, 1])
        )
        self.start = self.rng.uniform(0, self.length)

    @property
    def times_s(self):
        return self.ticks / self.rate_hz

    def phases(self, count):
        return np.exp(2j * np.pi * self.rng.random(count))

    def three_paths(self):
        """Their delays and gains."""
        delays = np.array([0, self.rng.uniform(2.5, 4), self.rng.uniform(7, 10)])
        return delays, amplitude([0, -10, -20]) * self.phases(3)

    def room(self, spread, rays=400):
        """The delays and gains of rays whose mean power falls exponentially."""
        delays = self.rng.uniform(0, 10 * spread, rays)
        gains = self.gaussian(rays) * np.exp(-delays / (2 * spread))
        return delays, gains / np.linalg.norm(gains)

    def spectrum(self, delays, gains):
        turns = np.outer(self.frequencies, np.asarray(delays) * self.per_chip)
        return np.exp(-2j * np.pi * turns) @ gains

    def through(self, spectrum=1.0, delay=0.0):
        """`delay` may change from sample to sample."""
        period = np.fft.ifft(np.fft.fft(self.probe.samples) * spectrum) * amplitude(self.wire_db)
        fine = signal.resample(period, FINE * self.length)
        place = FINE * ((self.ticks - self.start) / (1 + self.clock_offset) - delay * self.per_chip)
        below = np.floor(place).astype(int)
        low, high = fine.take(below % len(fine)), fine.take((below + 1) % len(fine))
        return (low + (place - below) * (high - low)) * self.tone(self.clock_offset * CARRIER_HZ)

    def paths(self, delays, gains):
        return self.through(self.spectrum(delays, gains))

    def tone(self, frequency_hz):
        return np.exp(2j * np.pi * frequency_hz * self.times_s)

    def gaussian(self, count):
        return self.rng.standard_normal(2 * count).view(complex) / np.sqrt(2)

    def noise(self, snr_db):
        return self.gaussian(len(self.ticks)) * amplitude(-snr_db)

    def rayleigh(self, doppler_hz, rays=64):
        """Clarke's sum of rays, scaled to a power of 1 over this record."""
        times_s = np.linspace(0, self.times_s[-1], int(200 * doppler_hz * self.times_s[-1]) + 2)
        shifts_hz = doppler_hz * np.cos(np.pi * (np.arange(rays) + self.rng.random(rays)) / rays)
        gain = np.exp(2j * np.pi * np.outer(times_s, shifts_hz)) @ self.phases(rays)
        return np.interp(self.times_s, times_s, gain / np.sqrt(mean_power(gain)))

    def wander(self, linewidth_hz, drift_hz_s):
        steps = self.rng.normal(
            0, np.sqrt(2 * np.pi * linewidth_hz / self.rate_hz), len(self.ticks)
        )
        return np.exp(1j * (np.cumsum(steps) + np.pi * drift_hz_s * self.times_s**2))

    def bursts(self, level_db, length, share):
        """Of noise, each `length` samples long, and on for about `share` of the time."""
        is_on = np.zeros(len(self.ticks), bool)
        for first in self.rng.integers(-length, len(is_on), round(share * len(is_on) / length)):
            is_on[max(first, 0) : max(first + length, 0)] = True
        return is_on * self.noise(-level_db)

    def sound(self, samples, **options):
        """Its warnings are in its summary."""
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", UserWarning)
            return chanlab.sound(samples, self.probe, self.rate_hz, **options)

    def summary(self, samples, **options):
        return self.sound(samples, **options).summary()
