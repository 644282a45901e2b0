"""Doppler spectra and their moments.

A spectrum S(f) is the mean of |FFT|^2 over overlapping Hann-windowed segments (Welch's method).
The shift is its mean frequency, and the spread is its RMS width less the window's own:

    spread^2 = sum(S (f - shift)^2) / sum(S) - bin^2 / 3.

A channel's spectrum ends at the greatest shift. Beside it lie white noise and the skirts of the
oscillators' phase noise, which fall as 1 / f^2 and so would add to the spread up to any frequency.
Both are fitted outside the channel's band, and taken out.
"""

import itertools
from typing import NamedTuple

import numpy as np

from ...base.arrays import Array, bin_frequencies, squared, widened
from ..delay.noise_floor import LEAST_MARGIN, noise_floor, noise_margin

_SHORTEST_SEGMENT = 16  # A shorter segment shows no spectrum.
_LONGEST_SEGMENT = 1024  # Longer ones would only add work.
_SEGMENTS_PER_RUN = 3  # This trades resolution for some averaging.
_FEWEST_RUNS = 5  # So many runs give the averaging by themselves.
_SHARE_OF_RUN = 0.6  # Three segments then fill a run of the usual length.
_LEFT_OUT = 0.2
# Segments start a third of their length apart, and so about two in three count as independent.
_HOPS_PER_SEGMENT = 3
_HANN_VARIANCE = 1 / 3  # in bins squared
# What lies 50 dB under the peak is the window's leakage.
_LEAKAGE = 1e-5
_FEW_BINS = 0.02  # If fewer bins stand out, the floor may be the spectrum itself.
_LOW_PEAK = 10  # It is, if they are under 10 dB over it.
_EDGE_SHARES = (0.01, 0.99)  # The maximum is half the width between these shares.
_MOST_SPREADS = 3  # No usual spectrum reaches further, so that is noise.
_LINE_BINS = 3  # to each side, which holds the main lobe of a Hann window
_WIDEST_LINE = 0.5  # Anything wider, in RMS bins, is no line.
_LINE_LEAKAGE = 1e-3  # Less of a line's power lies beyond those bins.
_NEGLIGIBLE = 1e-15  # This share of the peak stands for no power, so that ratios stay finite.
_SKIRT_DEVIATIONS = 4  # Noise alone passes so many less than once in a thousand spectra.
_SPUR = 1e-4  # Radios make lines 40 dB down, such as what is left of a receiver's image.
_STRONGEST_SPURS = 0.1  # of the power; the correlator takes stronger ones out
_PASSES = 3  # The band and the skirts beside it settle in so many.


class Spectra(NamedTuple):
    """A column for each series, which sums to its power."""

    frequencies_hz: Array
    power: Array
    averages: int


class DopplerMoments(NamedTuple):
    shift_hz: float
    spread_hz: float  # RMS, about the shift
    max_hz: float  # half the width that holds 98% of the power, or of that beside a line


class ChannelSpectrum(NamedTuple):
    power: Array
    wander: (
        float  # what phase noise within the band may have added to its variance, in bins squared
    )


def _segment_size(run_lengths: Array) -> int | None:
    lengths = np.sort(run_lengths[run_lengths >= _SHORTEST_SEGMENT])
    if not len(lengths):
        return None
    size = lengths[-1] / _SEGMENTS_PER_RUN
    if len(lengths) >= _FEWEST_RUNS:
        size = max(size, _SHARE_OF_RUN * lengths[-_FEWEST_RUNS])
    # One long run must not speak for all, so segments fit into the runs that hold most of the rows.
    usual = lengths[np.cumsum(lengths) > _LEFT_OUT * lengths.sum()][0]
    return int(np.clip(min(size, usual), _SHORTEST_SEGMENT, _LONGEST_SEGMENT))


def doppler_spectra(series: Array, runs: Array, step_s: float) -> Spectra | None:
    """Estimates spectra by Welch's method within unbroken runs, or returns None if they are too
    short.
    """
    from scipy.fft import fft

    edges = np.flatnonzero(np.diff(runs, prepend=-1, append=-1))
    size = _segment_size(np.diff(edges))
    if size is None:
        return None
    window = np.sin(np.pi * (np.arange(size) + 0.5) / size)[:, None] ** 2
    starts = [
        start
        for first, end in itertools.pairwise(edges)
        for start in range(first, end - size + 1, size // _HOPS_PER_SEGMENT)
    ]
    power = np.zeros((size, series.shape[1]))
    for start in starts:
        power += squared(fft(series[start : start + size] * window, axis=0))
    power /= len(starts) * size * np.sum(window**2)
    frequencies = np.fft.fftshift(bin_frequencies(size)) / step_s
    return Spectra(
        frequencies, np.fft.fftshift(power, axes=0), max(1, len(starts) * 2 // _HOPS_PER_SEGMENT)
    )


def above_noise(power: Array, averages: int) -> Array:
    """Returns a spectrum less its noise, and zero outside the band where it shows."""
    floor = noise_floor(power, averages)
    least = min(
        max(floor * noise_margin(averages, len(power)), _LEAKAGE * power.max()), power.max()
    )
    if np.mean(power > least) < _FEW_BINS and power.max() < _LOW_PEAK * floor:
        return power
    first, last = np.flatnonzero(power >= least)[[0, -1]]
    clean = np.zeros(len(power))
    clean[first : last + 1] = np.maximum(power[first : last + 1] - floor, 1e-300)
    return clean


def _without_spurs(shows: Array, power: Array) -> Array:
    """Drops the faint lines that stand alone. Far out, even those would decide the spread."""
    groups = np.cumsum(~shows)
    return np.asarray(shows & (np.bincount(groups, power * shows)[groups] > _SPUR * power.sum()))


def spur_bins(busy: Spectra, quiet: Spectra) -> Array:
    """Marks the lines that are as strong in the `quiet` taps as in the `busy` ones.

    A path lies at its own delay. What is left of a tone, of DC or of an image lies at all delays.
    """
    of_busy, of_quiet = busy.power.mean(axis=1), quiet.power.mean(axis=1)
    averages = quiet.averages * quiet.power.shape[1]
    shows = of_quiet > noise_floor(of_quiet, averages) * noise_margin(averages, len(of_quiet))
    is_spur = shows & (of_busy < LEAST_MARGIN * of_quiet)
    # A channel that fills all of the taps is no spur.
    is_faint = of_busy[is_spur].sum() < _STRONGEST_SPURS * of_busy.sum()
    # A line's flanks go with it, but not a stronger line beside it.
    is_no_stronger = of_busy <= of_busy[is_spur].max(initial=0)
    return np.asarray(widened(is_spur & is_faint, 1) & is_no_stronger)


def bridged(spectra: Spectra, bins: Array) -> Spectra:
    """Lowers those bins to the lines between their neighbours."""
    if not bins.any() or bins.all():
        return spectra
    hertz = spectra.frequencies_hz
    columns = [np.interp(hertz, hertz[~bins], each[~bins]) for each in spectra.power.T]
    return spectra._replace(power=np.minimum(np.transpose(columns), spectra.power))


def channel_spectrum(power: Array, averages: int) -> ChannelSpectrum:
    """Returns a spectrum less its noise and its skirts, and zero outside the channel's band."""
    from scipy.optimize import nnls

    clean, bins = above_noise(power, averages), np.arange(len(power))
    if np.count_nonzero(clean == 0) < _SHORTEST_SEGMENT / 2:
        return ChannelSpectrum(clean, 0.0)
    # A random walk of the phase has this spectrum, when each row is the mean over its step.
    sines = np.sin(np.pi * (bins - np.average(bins, weights=clean)) / len(bins))
    shapes = np.transpose([np.ones(len(bins)), 1 / (sines**2 + (np.pi / len(bins)) ** 2) - 2 / 3])
    is_outside, margin = clean == 0, noise_margin(averages, len(bins))
    background = np.full(len(bins), noise_floor(power, averages))
    for _ in range(_PASSES):
        scaled = np.column_stack([shapes, power])[is_outside] / background[is_outside, None]
        sizes = np.linalg.norm(scaled[:, :2], axis=0)
        levels = nnls(scaled[:, :2] / sizes, scaled[:, 2])[0] / sizes
        background = np.maximum(shapes @ levels, _NEGLIGIBLE * power.max())
        shows = _without_spurs((clean > 0) & (power > margin * background), power)
        shows |= (clean > 0) & (np.abs(bins - power.argmax()) < _LINE_BINS)
        first, last = np.flatnonzero(shows)[[0, -1]]
        is_outside = (bins < first) | (bins > last)
    under_band = min(background[first], background[last])
    clean = np.where(is_outside, 0, np.maximum(power - under_band, _NEGLIGIBLE * power.max()))
    # The skirts count only if what white noise cannot explain of them stands out of the scatter.
    own_size = abs(np.linalg.qr(scaled[:, :2])[1][1, 1])
    if levels[1] * own_size * np.sqrt(averages) < _SKIRT_DEVIATIONS:
        return ChannelSpectrum(clean, 0.0)
    wander = levels[1] * (last - first + 1) * (len(bins) / np.pi) ** 2 / clean.sum()
    return ChannelSpectrum(clean, float(wander))


def channel_spectra(spectra: Spectra) -> Spectra | None:
    """Takes the noise and the skirts out of each column. None if all are empty."""
    if not spectra.power.any():
        return None
    clean = [
        channel_spectrum(each, spectra.averages).power if each.any() else each
        for each in spectra.power.T
    ]
    return spectra._replace(power=np.transpose(clean))


def split_off_line(frequencies_hz: Array, power: Array) -> tuple[float, Array]:
    """Returns the frequency of the strongest line, and the spectrum with it smoothed away."""
    inside = np.abs(np.arange(len(power)) - power.argmax()) <= _LINE_BINS
    around = np.interp(frequencies_hz, frequencies_hz[~inside], power[~inside])
    line_hz = float(np.average(frequencies_hz[inside], weights=power[inside]))
    return line_hz, np.minimum(power, around)


def mean_and_spread(frequencies_hz: Array, power: Array) -> tuple[float, float]:
    bin_hz = frequencies_hz[1] - frequencies_hz[0]
    shift = float(np.average(frequencies_hz, weights=power))
    variance = np.average((frequencies_hz - shift) ** 2, weights=power) - _HANN_VARIANCE * bin_hz**2
    return shift, float(np.sqrt(max(variance, 0)))


def _half_width(frequencies_hz: Array, power: Array, line_hz: float) -> float:
    """Returns half the width of the band that holds most of the power, and a line."""
    bin_hz = frequencies_hz[1] - frequencies_hz[0]
    shift, spread = mean_and_spread(frequencies_hz, power)
    shares = (np.cumsum(power) - power / 2) / power.sum()
    low, high = np.interp(_EDGE_SHARES, shares, frequencies_hz)
    half_width = np.clip((high - low) / 2 - bin_hz, 0, _MOST_SPREADS * spread)
    middle = np.clip((high + low) / 2, shift - half_width, shift + half_width)
    return float(np.ptp([middle - half_width, middle + half_width, line_hz]) / 2)


def moments(frequencies_hz: Array, power: Array) -> DopplerMoments:
    """A direct ray may hold nearly all the power, so the edges are found without its line."""
    shift, spread = mean_and_spread(frequencies_hz, power)
    line_hz, rest = split_off_line(frequencies_hz, power)
    max_hz, line = _half_width(frequencies_hz, power, shift), power - rest
    if line.any() and rest.sum() > _LINE_LEAKAGE * power.sum():
        bin_hz = frequencies_hz[1] - frequencies_hz[0]
        if mean_and_spread(frequencies_hz, line)[1] < _WIDEST_LINE * bin_hz:
            max_hz = max(max_hz, _half_width(frequencies_hz, rest, line_hz))
    return DopplerMoments(shift, spread, max_hz)
