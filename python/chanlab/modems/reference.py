"""Ideal modems with root-raised-cosine pulses, sampled at the channel's mean delay."""

import functools
import math
from dataclasses import dataclass

import numpy as np

from .. import _native
from ..base.arrays import Array, bin_frequencies
from ..base.errors import refusal
from ..base.notices import Notice
from ..scenario.schema import Scenario
from .combining import METHODS
from .frame_channel import BitCosts, FrameChannel

BITS_PER_SYMBOL = {"dbpsk": 1, "bpsk": 1, "qpsk": 2}
_SAMPLES_PER_SYMBOL = 4

_UNCORRECTED = Notice("radio_faults_uncorrected")
_SHIFTED = Notice("track_shift_uncorrected")
_MOST_SLIDE_SYMBOLS = 0.02  # within a frame, which is sampled with one timing


def _half_span(rolloff: float) -> int:
    """Returns half the pulse's length in symbols. What lies beyond is some 50 dB down."""
    return int(np.ceil(max(6, 3 / rolloff)))


@functools.lru_cache(16)
def _pulse(rolloff: float, delay: float) -> Array:
    half = _half_span(rolloff) * _SAMPLES_PER_SYMBOL
    frequencies = bin_frequencies(32 * half)
    past_flat = (np.abs(frequencies) * _SAMPLES_PER_SYMBOL - (1 - rolloff) / 2) / rolloff
    spectrum = np.cos(np.pi / 2 * np.clip(past_flat, 0, 1))
    taps = np.fft.ifft(spectrum * np.exp(-2j * np.pi * frequencies * (half + delay)))
    return np.asarray(taps.real[: 2 * half + 1] / np.linalg.norm(taps), np.float32)


def _raised_cosine(symbols: Array, rolloff: float) -> Array:
    scaled = rolloff * symbols
    return np.asarray(
        np.sinc(symbols) * np.pi / 4 * (np.sinc(scaled + 0.5) + np.sinc(scaled - 0.5))
    )


@dataclass(frozen=True)
class ReferenceModem:
    modulation: str
    rolloff: float = 0.35
    combining: str = "maximal_ratio"
    packet_bits: int | None = None
    samples_per_symbol = _SAMPLES_PER_SYMBOL
    loses_packets = False

    @property
    def name(self) -> str:
        return self.modulation.upper()

    def check(self, scenario: Scenario) -> list[Notice]:
        if scenario.inputs > 1:
            raise refusal("modem_needs_one_input", inputs=scenario.inputs)
        if (self.packet_bits or 0) % BITS_PER_SYMBOL[self.modulation]:
            raise refusal("odd_packet_bits", packet_bits=self.packet_bits)
        is_shifted = bool(scenario.track and scenario.track.end_s)
        found = [_UNCORRECTED] if scenario.radio else []
        return [*found, _SHIFTED] if is_shifted else found

    def costs_per_bit(self) -> BitCosts:
        bits = BITS_PER_SYMBOL[self.modulation]
        return BitCosts(1 / bits, _SAMPLES_PER_SYMBOL / bits, 1 / _SAMPLES_PER_SYMBOL)

    def frame_bits(self, channel: FrameChannel, most: int) -> int:
        """A slow channel gets short frames, as each brings a new draw of it."""
        if self.packet_bits:
            return self.packet_bits
        cycle = 1 / (channel.fastest * _SAMPLES_PER_SYMBOL)
        symbols = 8192 if cycle < 1000 else 512 if cycle < 4000 else 128
        if channel.slide:
            symbols = min(symbols, math.ceil(_MOST_SLIDE_SYMBOLS / channel.slide))
        symbols = max(symbols, channel.longest_delay)
        return min(symbols * BITS_PER_SYMBOL[self.modulation], most + most % 2)

    def _combined(self, branches: Array, channel: FrameChannel, instants: Array) -> Array:
        times, delays, gains = channel.truth(instants[0], instants[-1])
        weights = _raised_cosine((delays - channel.mean_delay) / _SAMPLES_PER_SYMBOL, self.rolloff)
        at_instants = [
            np.interp(instants, times, each) for each in np.einsum("tp,tpo->ot", weights, gains)
        ]
        return _native.combine(METHODS.index(self.combining), branches, np.transpose(at_instants))

    def count_errors(self, bits: int, channel: FrameChannel, rng: np.random.Generator) -> int:
        from scipy.signal import upfirdn

        span, step = _half_span(self.rolloff), _SAMPLES_PER_SYMBOL
        # Symbols around the counted ones give those their full share of interference.
        guard, per_symbol = (
            span + channel.longest_delay // step + 1,
            BITS_PER_SYMBOL[self.modulation],
        )
        count = bits // per_symbol
        signs = rng.integers(0, 2, (count + 2 * guard, per_symbol)) * 2.0 - 1
        symbols = signs @ np.array([1, 1j][:per_symbol], complex) / np.sqrt(per_symbol)
        if self.modulation == "dbpsk":
            symbols = np.cumprod(symbols)
        sent = upfirdn(_pulse(self.rolloff, 0), symbols.astype(np.complex64), step)

        whole = max(0, round(channel.mean_delay))
        matched = _pulse(self.rolloff, whole - channel.mean_delay)
        filtered = upfirdn(matched, channel.process(sent)[:, whole:], 1, step)
        indices = np.arange(guard - 1, guard + count)
        branches = filtered[:, 2 * span + indices]
        received = branches[0]
        if self.modulation != "dbpsk" or len(branches) > 1:
            instants = (span + indices) * step + channel.mean_delay
            received = self._combined(branches, channel, instants)
        decided = received[1:] * (received[:-1].conj() if self.modulation == "dbpsk" else 1)
        parts = np.transpose([decided.real, decided.imag][:per_symbol])
        return int(np.sum((parts > 0) != (signs[indices[1:]] > 0)))
