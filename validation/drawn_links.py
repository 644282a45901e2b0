"""Links whose probe, channel and faults are all drawn together, in plain NumPy.

Delays are in chips, and Doppler shifts in cycles a period.
"""

import warnings

import numpy as np
from gnuradio import chanlab
from scipy import signal

from .air import FILTERS, amplitude, mean_power

RATE_HZ, MOST_SAMPLES = 5e6, 500_000
PROBES = "m-sequence", "Gold", "Zadoff-Chu", "multitone", "square chips", "code and silence"
CHANNELS = "still paths", "fading paths", "still room", "dense fading"
FAULTS = (
    *("filter", "compression", "transmitter's image", "receiver's image", "DC block", "DC offset"),
    *("phase noise", "tone", "bursts", "lost samples", "8 bits", "weak signal"),
)
# Each is the power up to a shift x, which is a share of the greatest.
SPECTRA = {
    "Jakes": lambda x: np.arcsin(np.clip(x, -1, 1)),
    "flat": lambda x: np.clip(x, -1, 1),
    "bell": lambda x: np.tanh(2.5 * np.clip(x, -1.5, 1.5)),
}


def _between(rng, low, high):
    """Draws evenly on a logarithmic scale."""
    return low * (high / low) ** rng.random()


def _gaussian(rng, *shape):
    return rng.standard_normal((*shape, 2)).view(complex)[..., 0] / np.sqrt(2)


class DrawnLink:
    """The seed draws whatever is not given."""

    def __init__(self, seed, probe=None, channel=None, faults=None, per_chip=None):
        self.rng = rng = np.random.default_rng([seed, 1411])
        drawn_faults = rng.choice(FAULTS, rng.integers(4), replace=False).tolist()
        drawn = str(rng.choice(PROBES)), str(rng.choice(CHANNELS)), int(rng.integers(1, 5))
        self.probe_kind, self.channel = probe or drawn[0], channel or drawn[1]
        self.per_chip = per_chip or drawn[2]
        self.faults = drawn_faults if faults is None else faults
        self.probe = self._probe()
        self.fades, self.is_dense = "fading" in self.channel, "paths" not in self.channel
        self.is_free = rng.random() < 0.75
        self.snr_db = rng.uniform(-6, 6) if "weak signal" in self.faults else rng.uniform(10, 45)
        self.doppler = _between(rng, 0.004, 0.05)
        periods = _between(rng, 15, 150) / self.doppler if self.fades else _between(rng, 20, 400)
        self.periods = int(min(periods, MOST_SAMPLES / len(self.probe)))
        self.delays, self.powers = self._clusters() if self.is_dense else self._paths()
        self.powers /= self.powers.sum()
        has_direct_ray = self.fades and rng.random() < 0.4
        self.direct_share = 1 / (1 + 10 ** -rng.uniform(-0.3, 1.5)) if has_direct_ray else 0.0
        self._draw_gains()

    def __str__(self):
        kinds = f"{self.probe_kind} of {len(self.probe)} at {self.per_chip}", self.channel
        return ", ".join([*kinds, *self.faults, "free" if self.is_free else "locked"])

    def _probe(self):
        rng, step = self.rng, self.per_chip
        degree, chips = int(rng.integers(7, 11)), int(_between(rng, 100, 800))
        shape = {"samples_per_chip": step, "rolloff": rng.uniform(0.15, 0.5)}
        code = chanlab.Probe.m_sequence(min(degree, 9), **shape).samples
        silence = np.zeros(int(rng.uniform(0.1, 2) * len(code)))
        return {
            "m-sequence": lambda: chanlab.Probe.m_sequence(degree, **shape),
            "Gold": lambda: chanlab.Probe.gold(degree + (degree == 8), chips % 100, **shape),
            "Zadoff-Chu": lambda: chanlab.Probe.zadoff_chu(chips, **shape),
            "multitone": lambda: chanlab.Probe.multitone(chips, **shape),
            "square chips": lambda: chanlab.Probe.m_sequence(degree, None, step, None),
            "code and silence": lambda: chanlab.Probe.from_samples(np.r_[code, silence]),
        }[self.probe_kind]()

    def _paths(self):
        count = self.rng.integers(1, 8)
        gaps = 1 + self.rng.exponential(3, count - 1)
        return np.cumsum([0, *gaps]), 10 ** self.rng.uniform(-2.8, 0, count)

    def _clusters(self):
        """Up to three, each of which decays exponentially."""
        decay = _between(self.rng, 0.4, 4)
        onsets = np.cumsum([0, *self.rng.uniform(2, 10, self.rng.integers(3))])
        delays = np.arange(0, onsets[-1] + 9 * decay, min(0.4, decay / 3))
        after = delays[:, None] - onsets
        levels = 10 ** -np.sort(self.rng.uniform(0, 1.5, len(onsets)))
        return delays, (np.exp(-np.abs(after) / decay) * (after >= 0)) @ levels

    def _draw_gains(self):
        """Draws the Fourier series of each tap's gain, over four times the run."""
        rng, size = self.rng, 4 * (self.periods + 2)
        self._shifts = shifts = np.fft.fftfreq(size)
        shares = np.eye(1, size)[0]
        if self.fades:
            up_to = SPECTRA[rng.choice(list(SPECTRA))]
            edges = np.add.outer([-0.5 / size, 0.5 / size], shifts) / self.doppler
            shares = np.diff(up_to(edges), axis=0)[0] / np.ptp(up_to(edges))
        lines = np.outer(self.powers * (1 - self.direct_share), shares)
        self._series = np.sqrt(lines) * _gaussian(rng, *lines.shape)
        if self.channel == "still paths":
            self._series[:, 0] *= np.sqrt(self.powers) / np.abs(self._series[:, 0])
        direct = 0, round(rng.uniform(-1, 1) * self.doppler * size)
        self._series[direct] += np.sqrt(self.direct_share)
        lines[direct] += self.direct_share
        self.powers = lines.sum(axis=1)
        self.doppler_spread = np.sqrt(np.cov(shifts, aweights=lines.sum(axis=0), ddof=0))

    def gains(self, derivative=0):
        """Returns each tap's gain in the middle of each period, or a derivative of it."""
        series = self._series * (2j * np.pi * self._shifts) ** derivative
        return (np.fft.ifft(series) * len(self._shifts))[:, : self.periods + 2]

    def _sent(self):
        """Returns the spectrum of one period, through the transmitter and both radios' filters."""
        rng, length = self.rng, len(self.probe)
        sent = self.probe.samples.astype(complex)
        if "transmitter's image" in self.faults:
            sent = sent + sent.conj() * amplitude(rng.uniform(-40, -18)) * self._turn()
        if "compression" in self.faults:  # This is Saleh's amplifier, which also turns the phase.
            fine = signal.resample(sent, 4 * length)
            drive = np.abs(fine / np.abs(fine).max()) ** 2 * _between(rng, 0.05, 0.7)
            sent = signal.resample(fine * np.exp(0.5j * drive / (1 + drive)) / (1 + drive), length)
        spectrum = np.fft.fft(sent)
        if "filter" in self.faults:
            spectrum *= FILTERS[rng.choice(list(FILTERS))](np.fft.fftfreq(length))
        return spectrum

    def _turn(self):
        return np.exp(2j * np.pi * self.rng.random())

    def _through_channel(self):
        """Within each period, every gain follows its Taylor series."""
        length = len(self.probe)
        turns = np.outer(self.delays * self.per_chip, np.fft.fftfreq(length))
        shapes = np.fft.ifft(self._sent() * np.exp(-2j * np.pi * turns)).astype(np.complex64)
        offsets, heard, term = (np.arange(length) + 0.5) / length - 0.5, 0, np.ones(length)
        for order in range(4 if self.fades else 1):
            heard = heard + (self.gains(order).T.astype(np.complex64) @ shapes) * term
            term = term * offsets / (order + 1)
        return heard.ravel()

    def _through_receiver(self, heard):
        rng, length, faults = self.rng, len(self.probe), self.faults
        ticks, level = np.arange(len(heard)), np.sqrt(mean_power(heard))
        phase = 2 * np.pi * self.carrier_offset / length * ticks
        if "phase noise" in faults:
            line_width = _between(rng, 1e-5, 1e-3) / length
            phase += np.cumsum(rng.normal(0, np.sqrt(2 * np.pi * line_width), len(heard)))
        heard = heard * np.exp(1j * phase) + level * amplitude(-self.snr_db) * _gaussian(
            rng, len(heard)
        )
        if "tone" in faults:
            tone = np.exp(2j * np.pi * rng.uniform(-0.35, 0.35) * ticks)
            heard += level * amplitude(rng.uniform(-15, 20)) * tone
        if "bursts" in faults:
            for first in rng.integers(len(heard), size=1 + self.periods // 20):
                part = heard[first : first + int(rng.uniform(0.2, 2) * length)]
                part += level * amplitude(rng.uniform(5, 25)) * _gaussian(rng, len(part))
        if "receiver's image" in faults:
            heard += heard.conj() * amplitude(rng.uniform(-45, -20)) * self._turn()
        if "DC offset" in faults:
            heard += level * amplitude(rng.uniform(-25, 0)) * self._turn()
        if "DC block" in faults:
            heard = signal.lfilter([1, -1], [1, 2 * np.pi * _between(rng, 1e-5, 1e-3) - 1], heard)
        if "8 bits" in faults:
            step = np.abs(heard).max() / rng.uniform(30, 127)
            heard = np.round(heard / step) * step
        if "lost samples" in faults:
            for first in rng.integers(len(heard) // 2, size=rng.integers(1, 4)):
                heard = np.delete(heard, np.s_[first : first + rng.integers(50, 3 * length)])
        return heard

    def sound(self):
        """Returns the statistics that the sounder gives, and notes what was true in this run."""
        rng, length = self.rng, len(self.probe)
        heard, options = self._through_channel(), {"tracking": bool(self.is_free)}
        self.carrier_offset = self.is_free * rng.uniform(-1, 1) * min(12, 0.008 * length)
        if self.is_free:
            heard = signal.resample(heard, round(len(heard) * (1 + rng.uniform(-30e-6, 30e-6))))
        if self.is_free and self.probe_kind in ("Zadoff-Chu", "multitone"):
            self.carrier_offset = rng.uniform(-0.35, 0.35)  # A chirp cannot tell more.
            options["max_cfo_hz"] = 0.45 * RATE_HZ / length
        first = int(rng.integers(length // 4, length))
        heard = heard[first : first + self.periods * length]
        self.gain_db = 10 * np.log10(mean_power(heard) / mean_power(self.probe.samples))
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", UserWarning)
            self.sounding = chanlab.sound(
                self._through_receiver(heard), self.probe, RATE_HZ, **options
            )
            return self.sounding.statistics()
