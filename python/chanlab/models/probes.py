"""Probes: one period of the signal that a sounder sends."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from .arrays import Array, bin_frequencies, squared
from .codes import m_sequence
from .errors import InputError
from .records import integer, number

PEAK = 0.7  # leaves a DAC's interpolation filter 3 dB for overshoot
SHORTEST, LONGEST = 4, 1 << 24
DEFAULT_ROLLOFF = 0.25


@dataclass(frozen=True, eq=False, repr=False)
class Probe:
    """One period of a probe, in `samples`. Make one with a class method."""

    samples: Array
    description: str
    _pulse_spectrum: Array

    def __len__(self) -> int:
        return len(self.samples)

    def __repr__(self) -> str:
        return f"<Probe: {self.description}>"

    @classmethod
    def m_sequence(
        cls,
        degree: int,
        mask: int | None = None,
        samples_per_chip: int = 1,
        rolloff: float | None = DEFAULT_ROLLOFF,
    ) -> "Probe":
        """The chips of GNU Radio's glfsr_source; a mask of None or 0 is its built-in one.

        From 2 samples a chip they are root-raised-cosine pulses, or square if `rolloff`
        is None.
        """
        chips, name = m_sequence(degree, mask)
        return _shaped(chips, name, samples_per_chip, rolloff)

    @classmethod
    def from_samples(cls, samples: ArrayLike) -> "Probe":
        """Any periodic signal, at its own level. Of several equal periods, one is kept."""
        period = np.array(samples, np.complex64)
        if period.ndim != 1 or not SHORTEST <= len(period) <= LONGEST:
            raise InputError(
                f"the probe has shape {period.shape}; give one period of {SHORTEST} to "
                f"{LONGEST:,} samples"
            )
        if not np.isfinite(period).all() or not period.any():
            raise InputError("the probe is all zeros or holds NaN; give one period of a signal")
        period = _one_period(period)
        if len(period) < SHORTEST:
            raise InputError(
                f"the probe repeats every {len(period)} samples; give a period of {SHORTEST} "
                "or more"
            )
        return _frozen(period, f"{len(period)} samples", _smoothed_spectrum(period))


def _frozen(samples: Array, description: str, pulse_spectrum: Array) -> Probe:
    samples = samples.astype(np.complex64)
    samples.flags.writeable = False
    return Probe(samples, description, pulse_spectrum / pulse_spectrum.mean())


def _shaped(chips: Array, name: str, samples_per_chip: int, rolloff: float | None) -> Probe:
    step = integer(1, 4096)(samples_per_chip, "samples_per_chip")
    if rolloff is not None:
        rolloff = number(0, 1)(rolloff, "rolloff")
    length = step * len(chips)
    if length > LONGEST:
        raise InputError(
            f"{len(chips)} chips of {step} samples make a period over {LONGEST:,} samples; "
            "use a shorter code or fewer samples per chip"
        )
    if step == 1 or rolloff is None:
        samples = np.repeat(chips, step)
        pulse_spectrum = squared(np.fft.fft(np.ones(step), length))
        shape = "square"
    else:
        edge = (np.abs(bin_frequencies(length)) * step - 0.5) / max(rolloff, 1e-9)
        pulse_spectrum = (1 - np.sin(np.pi * np.clip(edge, -0.5, 0.5))) / 2
        samples = np.fft.ifft(np.tile(np.fft.fft(chips), step) * np.sqrt(pulse_spectrum))
        samples = samples if np.iscomplexobj(chips) else samples.real
        shape = f"roll-off {rolloff:g}"
    description = name if step == 1 else f"{name}, {step} samples a chip, {shape}"
    return _frozen(samples * (PEAK / np.abs(samples).max()), description, pulse_spectrum)


def _one_period(samples: Array) -> Array:
    """A signal that repeats k times has power only in every k-th bin."""
    power = squared(np.fft.fft(samples))
    weakest_first = np.argsort(power)
    occupied = weakest_first[np.cumsum(power[weakest_first]) > 1e-6 * power.sum()]
    repeats = int(np.gcd.reduce(np.append(occupied, len(samples))))
    return samples[: len(samples) // repeats]


def _smoothed_spectrum(period: Array) -> Array:
    """The spectrum of the autocorrelation's main lobe, without the code's own sidelobes."""
    power = squared(np.fft.fft(period))
    power[0] = np.median(power[[1, 2, -1, -2]])  # a code's mean says nothing of its pulse
    autocorrelation = np.fft.ifft(power)
    half_width = max(1, int(np.argmax(np.abs(autocorrelation) < 0.5 * power.mean())))
    lag = np.abs(bin_frequencies(len(period))) * len(period) / (24 * half_width)
    window = np.cos(np.pi * np.clip(lag - 0.5, 0, 0.5)) ** 2
    return np.maximum(np.fft.fft(autocorrelation * window).real, 0)
