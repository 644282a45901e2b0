"""Probes: one period of the signal that a sounder sends."""

from __future__ import annotations  # so that help() shows the types by their short names

import re
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ..base.arrays import Array, bin_frequencies, squared
from ..base.errors import refusal
from ..base.notices import Notice
from ..base.records import integer, number
from . import codes

PEAK = 0.7  # leaves a DAC's interpolation filter 3 dB for overshoot
SHORTEST = 4  # A shorter period holds no response.
LONGEST = 1 << 24  # One period then takes 128 MB.
DEFAULT_ROLLOFF = 0.25


@dataclass(frozen=True, eq=False, repr=False)
class Probe:
    """One period of the signal that a sounder sends. Make one with a class method.

    Attributes:
        samples: The period, as a read-only complex array of shape (len(probe),). A generated probe
            peaks at 0.7 of full scale.
        description: Its kind and size, in words.

    Examples:
        >>> probe = chanlab.Probe.m_sequence(9, samples_per_chip=2)
        >>> sent = np.tile(probe.samples, 100)
        >>> len(probe), sent.shape
        (1022, (102200,))
    """

    samples: Array
    description: str
    _pulse_spectrum: Array
    _tone: float = 0.0  # of a CW probe, in cycles per sample
    _recipe: dict[str, Any] | None = None  # the class method that made it, and its arguments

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
    ) -> Probe:
        """Makes a maximal-length code, with the chips of GNU Radio's glfsr_source.

        Args:
            degree: From 3 to 20. The code has 2**degree - 1 chips.
            mask: The feedback taps, as glfsr_source takes them. None or 0 is its built-in one.
            samples_per_chip: How many samples each chip lasts.
            rolloff: From 2 samples a chip, that of the root-raised-cosine pulses, from 0 to 1. None
                gives square chips.

        Examples:
            >>> len(chanlab.Probe.m_sequence(9, mask=0x110, samples_per_chip=2))
            1022
        """
        return _coded("m_sequence", samples_per_chip, rolloff, degree=degree, mask=mask)

    @classmethod
    def gold(
        cls,
        degree: int,
        index: int = 0,
        mask: int | None = None,
        samples_per_chip: int = 1,
        rolloff: float | None = DEFAULT_ROLLOFF,
    ) -> Probe:
        """Makes a Gold code. Those of one family can sound several transmitters at once.

        Args:
            degree: The code has 2**degree - 1 chips. A multiple of 4 has no Gold codes.
            index: Which of the family, from 0.
            mask: Of the m-sequence that founds the family, as for `m_sequence`.
            samples_per_chip: How many samples each chip lasts.
            rolloff: From 2 samples a chip, that of the root-raised-cosine pulses, from 0 to 1. None
                gives square chips.

        Examples:
            >>> pair = [chanlab.Probe.gold(9, index) for index in (0, 1)]
        """
        return _coded("gold", samples_per_chip, rolloff, degree=degree, index=index, mask=mask)

    @classmethod
    def zadoff_chu(
        cls,
        length: int,
        root: int = 1,
        samples_per_chip: int = 1,
        rolloff: float | None = DEFAULT_ROLLOFF,
    ) -> Probe:
        """Makes a Zadoff-Chu sequence, whose chips all have one size and whose spectrum is flat.

        Args:
            length: The number of chips.
            root: Which sequence. It must share no factor with the length.
            samples_per_chip: How many samples each chip lasts.
            rolloff: From 2 samples a chip, that of the root-raised-cosine pulses, from 0 to 1. None
                gives square chips.

        Examples:
            >>> len(chanlab.Probe.zadoff_chu(353, root=7))
            353
        """
        return _coded("zadoff_chu", samples_per_chip, rolloff, length=length, root=root)

    @classmethod
    def multitone(
        cls, length: int, samples_per_chip: int = 1, rolloff: float | None = DEFAULT_ROLLOFF
    ) -> Probe:
        """Makes equal tones across the chip rate, of which the one at DC is left out.

        Args:
            length: The number of tones, which is also that of chips.
            samples_per_chip: How many samples each chip lasts.
            rolloff: From 2 samples a chip, that of the root-raised-cosine pulses, from 0 to 1. None
                gives square chips.

        Examples:
            >>> len(chanlab.Probe.multitone(256, samples_per_chip=2))
            512
        """
        return _coded("multitone", samples_per_chip, rolloff, length=length)

    @classmethod
    def pulse_train(
        cls, length: int, samples_per_chip: int = 1, rolloff: float | None = DEFAULT_ROLLOFF
    ) -> Probe:
        """Makes one pulse in each period. It has far less energy than a code of the same peak.

        Args:
            length: The period, in chips.
            samples_per_chip: How many samples each chip lasts.
            rolloff: From 2 samples a chip, that of the root-raised-cosine pulses, from 0 to 1. None
                gives square chips.

        Examples:
            >>> len(chanlab.Probe.pulse_train(128, samples_per_chip=4))
            512
        """
        return _coded("pulse_train", samples_per_chip, rolloff, length=length)

    @classmethod
    def cw(cls, length: int = 1024) -> Probe:
        """Makes a tone an eighth of the sample rate from DC.

        It measures level and Doppler, not delay.

        Args:
            length: The number of samples in each measurement, 128 or more.

        Examples:
            >>> chanlab.Probe.cw(1024).taps
            2
        """
        length = integer(128, LONGEST)(length, "length")
        probe = _tone_probe(PEAK, length // 8, length)
        return replace(probe, _recipe={"kind": "cw", "length": length})

    @classmethod
    def from_samples(cls, samples: ArrayLike) -> Probe:
        """Makes any periodic signal, at its own level.

        Args:
            samples: Whole periods, real or complex, with shape (n,). Of several, one is kept.

        Examples:
            >>> len(chanlab.Probe.from_samples([1, 1, 1, -1, -1, 1, -1] * 3))
            7
        """
        period = np.array(samples, np.complex64)
        if period.ndim != 1 or not SHORTEST <= len(period) <= LONGEST:
            raise refusal("bad_probe_shape", shape=period.shape, shortest=SHORTEST, longest=LONGEST)
        if not np.isfinite(period).all() or not period.any():
            raise refusal("empty_probe")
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
            raise refusal("probe_repeats", count=len(period), shortest=SHORTEST)
        return _frozen(period, f"{len(period)} samples", _smoothed_spectrum(period))


def pulse_spectrum_of(probe: Probe) -> Array:
    """Returns the power spectrum of one chip, with a mean of 1."""
    return probe._pulse_spectrum


def tone_of(probe: Probe) -> float:
    """Returns the frequency of a CW probe in cycles per sample, and 0 for any other."""
    return probe._tone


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
        raise refusal("period_too_long", count=len(chips), step=step, longest=LONGEST)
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


def _coded(kind: str, samples_per_chip: int, rolloff: float | None, **code: int | None) -> Probe:
    """`kind` names both a class method and the function that gives its chips."""
    chips, name = getattr(codes, kind)(**code)
    probe = _shaped(chips, name, samples_per_chip, rolloff)
    whole = integer(0, 1 << 32)
    recipe = {
        "kind": kind,
        **{key: whole(value, key) for key, value in code.items() if value},
        "samples_per_chip": len(probe) // len(chips),
        "rolloff": None if rolloff is None else number(0, 1)(rolloff, "rolloff"),
    }
    return replace(probe, _recipe=recipe)


def _one_period(samples: Array) -> Array:
    """A signal that repeats k times has power only in every k-th bin."""
    power = squared(np.fft.fft(samples))
    weakest_first = np.argsort(power)
    occupied = weakest_first[np.cumsum(power[weakest_first]) > 1e-6 * power.sum()]
    repeats = int(np.gcd.reduce(np.append(occupied, len(samples))))
    return samples[: len(samples) // repeats]


def _smoothed_spectrum(period: Array) -> Array:
    """Returns the spectrum of the autocorrelation's main lobe, without the code's own sidelobes."""
    power = squared(np.fft.fft(period))
    power[0] = np.median(power[[1, 2, -1, -2]])  # a code's mean says nothing of its pulse
    autocorrelation = np.fft.ifft(power)
    half_width = max(1, int(np.argmax(np.abs(autocorrelation) < 0.5 * power.mean())))
    lag = np.abs(bin_frequencies(len(period))) * len(period) / (24 * half_width)
    window = np.cos(np.pi * np.clip(lag - 0.5, 0, 0.5)) ** 2
    return np.maximum(np.fft.fft(autocorrelation * window).real, 0)


def mirror_images(probe: Probe) -> list[tuple[Notice, Probe]]:
    """Returns what is often sent in a probe's place, each with what to do about it."""
    if probe._tone:
        return []
    remedy = Notice("reverse_the_probe")
    if found := re.match(r"m-sequence .* mask (\w+)", probe.description):
        mask = int(found[1], 16)
        remedy = Notice("give_mask", mask=codes.reversed_mask(mask.bit_length(), mask))
    images = [(Notice("reverse_is_there", remedy=remedy), probe.samples[::-1])]
    if probe.samples.imag.any():
        images.append((Notice("conjugate_is_there"), probe.samples.conj()))
    return [(text, _frozen(samples, "", probe._pulse_spectrum)) for text, samples in images]
