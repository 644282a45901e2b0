"""Probes: one period of the signal that a sounder sends."""

import re
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from ..base.arrays import Array, bin_frequencies, squared
from ..base.errors import InputError
from ..base.records import integer, number
from . import codes

PEAK = 0.7  # leaves a DAC's interpolation filter 3 dB for overshoot
SHORTEST, LONGEST = 4, 1 << 24
DEFAULT_ROLLOFF = 0.25


@dataclass(frozen=True, eq=False, repr=False)
class Probe:
    """One period of a probe, in `samples`. Make one with a class method."""

    samples: Array
    description: str
    _pulse_spectrum: Array
    _tone: float = 0.0  # of a CW probe, in cycles per sample

    @property
    def taps(self) -> int:
        """The length of a measured response: the period, or 2 for CW (gain, then noise)."""
        return 2 if self._tone else len(self)

    def __len__(self) -> int:
        return len(self.samples)

    def __repr__(self) -> str:
        return f"<{self.description}>"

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
        return _shaped(*codes.m_sequence(degree, mask), samples_per_chip, rolloff)

    @classmethod
    def gold(
        cls,
        degree: int,
        index: int = 0,
        mask: int | None = None,
        samples_per_chip: int = 1,
        rolloff: float | None = DEFAULT_ROLLOFF,
    ) -> "Probe":
        """One of the family that the m-sequence of `mask` founds."""
        return _shaped(*codes.gold(degree, index, mask), samples_per_chip, rolloff)

    @classmethod
    def zadoff_chu(
        cls,
        length: int,
        root: int = 1,
        samples_per_chip: int = 1,
        rolloff: float | None = DEFAULT_ROLLOFF,
    ) -> "Probe":
        return _shaped(*codes.zadoff_chu(length, root), samples_per_chip, rolloff)

    @classmethod
    def multitone(
        cls, length: int, samples_per_chip: int = 1, rolloff: float | None = DEFAULT_ROLLOFF
    ) -> "Probe":
        """`length` tones across the chip rate, of which the one at DC is left out."""
        return _shaped(*codes.multitone(length), samples_per_chip, rolloff)

    @classmethod
    def pulse_train(
        cls, length: int, samples_per_chip: int = 1, rolloff: float | None = DEFAULT_ROLLOFF
    ) -> "Probe":
        return _shaped(*codes.pulse_train(length), samples_per_chip, rolloff)

    @classmethod
    def cw(cls, length: int = 1024) -> "Probe":
        """A tone an eighth of the sample rate from DC, measured every `length` samples."""
        length = integer(128, LONGEST)(length, "length")
        return _tone_probe(PEAK, length // 8, length)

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
        spectrum = np.fft.fft(period)
        line = int(np.abs(spectrum).argmax())
        if (
            line
            and len(period) >= 128
            and abs(spectrum[line]) ** 2 > 0.999 * squared(spectrum).sum()
        ):
            return _tone_probe(spectrum[line] / len(period), line, len(period))
        period = _one_period(period)
        if len(period) < SHORTEST:
            raise InputError(
                f"the probe repeats every {len(period)} samples; give a period of {SHORTEST} "
                "or more"
            )
        return _frozen(period, f"{len(period)} samples", _smoothed_spectrum(period))


def _tone_probe(amplitude: complex, cycles: int, length: int) -> Probe:
    samples = amplitude * np.exp(2j * np.pi * cycles * np.arange(length) / length)
    description = f"CW at {bin_frequencies(length)[cycles]:.4g} of the sample rate"
    return _frozen(samples, description, np.ones(2), cycles / length)


def _frozen(samples: Array, description: str, pulse_spectrum: Array, tone: float = 0) -> Probe:
    samples = samples.astype(np.complex64)
    samples.flags.writeable = False
    return Probe(samples, description, pulse_spectrum / pulse_spectrum.mean(), tone)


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


def mirror_images(probe: Probe) -> list[tuple[str, Probe]]:
    """What is often sent in a probe's place, each with what to do about it."""
    if probe._tone:
        return []
    remedy = "reverse the probe"
    if found := re.match(r"m-sequence .* mask (\w+)", probe.description):
        mask = int(found[1], 16)
        remedy = f"give --mask {codes.reversed_mask(mask.bit_length(), mask):#x}"
    images = [(f"its reverse is there; {remedy}", probe.samples[::-1])]
    if probe.samples.imag.any():
        images.append(("its conjugate is there; swap I and Q", probe.samples.conj()))
    return [(text, _frozen(samples, "", probe._pulse_spectrum)) for text, samples in images]
