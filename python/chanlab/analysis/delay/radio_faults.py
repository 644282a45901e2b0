"""Finds and removes the faults of the radios that put ghosts far from the paths.

Each fault multiplies the channel's spectrum by 1 + a C(f), where the pattern C follows from the
probe X, and only the strength a is unknown:

- An amplifier in compression adds x |x|^2, x |x|^4 and so on. C is their spectrum over X.
- A transmitter's image adds the conjugate of x.
- A DC block with the corner a multiplies by 1 / (1 + a / (j f)), with f counted from the
  receiver's DC. Its tail is a ramp along the whole period.

The strengths are fitted on the taps where a fault could outweigh what is there. Each tap counts by
the inverse of what is left in it, so that a true path in a ghost's place counts little.
"""

import functools
from typing import NamedTuple

import numpy as np

from ...base.arrays import Array, bin_frequencies, mean_power, squared, widened
from ...probing.probe_filters import filters_of, resolution_samples
from ...probing.probes import Probe, pulse_spectrum_of
from .noise_floor import FALSE_PATH_ODDS, LEAST_MARGIN
from .transforms import to_responses, to_spectra
from .window import Band, taper_weights

_SAMPLES_PER_CHIP = 4  # An amplifier sees the signal between the samples too.
_ODD_POWERS = 4  # So many terms describe an amplifier up to its saturation.
_NEGLIGIBLE = 1e-4  # This keeps a pattern finite where the probe has no power.
_LEAST_FAR_SHARE = 0.3  # A pattern that lies mostly beside the path cannot be told from a filter.
_HIGHEST_CORNER = 0.01  # of a DC block, in cycles per sample
_FEWEST_CHIPS = 30  # In a shorter code the ghosts cannot be told from the paths.
_RINGING_CHIPS = 5  # Nearer to a path, a filter could give the same as a fault.
_STRONG_TAPS = 32  # So many taps show how the channel changes.
_COURSES = 4  # The strongest principal components of the responses tell the strengths.
_TAPS_OF_COURSES = 1 << 15  # A long code has so much range that fewer courses will do.
# In each pass, what is left under this share of the most counts alike. A strict start would stick.
_LENIENCIES = (1, 1e-1, 1e-2, 1e-4, 0, 0, 0)
_LEFT_OF_A_GHOST = 0.3  # A real amplifier has memory, so this share of a ghost may remain.

AMPLIFIER, IMAGE, DC_BLOCK = "amplifier_compression", "transmitter_image", "dc_block"


class _Pattern(NamedTuple):
    fault: str  # This is the code of its warning.
    spectrum: Array  # A strength of 1 is the most that a radio might have.


def _resampled(period: Array, length: int) -> Array:
    """Interpolates a period, or cuts its band. SciPy's module for this is slow to load."""
    shorter = min(len(period), length)
    bins, spectrum = (
        np.rint(bin_frequencies(shorter) * shorter).astype(int),
        np.zeros(length, complex),
    )
    spectrum[bins] = to_spectra(period)[bins]
    return np.asarray(to_responses(spectrum) * (length / len(period)))


def _inverse(probe: Probe) -> Array:
    """Returns 1 over the probe's spectrum, but for the bin that the correlator restores."""
    spectrum = to_spectra(probe.samples.astype(complex))
    inverse = spectrum.conj() / (squared(spectrum) + _NEGLIGIBLE * squared(spectrum).mean())
    return np.append(0, inverse[1:])


@functools.lru_cache(maxsize=8)
def _transmitter_patterns(probe: Probe) -> list[_Pattern]:
    length, sent = len(probe), probe.samples.astype(complex)
    fine = _resampled(sent, length * int(np.ceil(_SAMPLES_PER_CHIP / resolution_samples(probe))))
    envelope = squared(fine) / squared(fine).max()
    added = [(AMPLIFIER, _resampled(fine * envelope**n, length)) for n in range(1, _ODD_POWERS + 1)]
    inverse, window = _inverse(probe), Band.of(pulse_spectrum_of(probe)).window(length)
    is_far = np.abs(bin_frequencies(length)) * length > _RINGING_CHIPS * resolution_samples(probe)

    def far_taps(pattern: Array) -> Array:
        return np.asarray(to_responses(pattern * window)[is_far] / np.sqrt(np.mean(window**2)))

    patterns: list[_Pattern] = []
    for fault, samples in [*added, (IMAGE, sent.conj())]:
        own = samples - sent * np.vdot(sent, samples) / np.vdot(sent, sent)
        pattern = to_spectra(own) * inverse * np.linalg.norm(sent) / np.linalg.norm(samples)
        for _, earlier in patterns:
            pattern -= earlier * np.vdot(far_taps(earlier), far_taps(pattern))
        pattern -= np.average(pattern, weights=window**2)  # That part is the channel's gain.
        far, whole = (
            squared(far_taps(pattern)).sum(),
            np.average(squared(pattern), weights=window**2),
        )
        if far > max(_LEAST_FAR_SHARE * whole, _NEGLIGIBLE):
            patterns.append(_Pattern(fault, pattern / np.sqrt(far)))
    return patterns


def _from_dc(length: int, carrier_offset: float) -> Array:
    """Returns the frequency of each bin as the receiver saw it."""
    return np.asarray((bin_frequencies(length) + carrier_offset + 0.5) % 1 - 0.5)


class _Pedestal:
    """The bins at the transmitter's DC and at the receiver's, which the radios or the correlator
    have changed. They are restored so that they leave nothing in the empty taps.
    """

    def __init__(self, empty: Array, carrier_offset: float) -> None:
        length = len(empty)
        self.bins = np.unique([0, np.abs(_from_dc(length, carrier_offset)).argmin()])
        self._waves = np.exp(2j * np.pi * np.outer(self.bins, np.arange(length)) / length)
        self._reader = np.linalg.pinv(self._waves * empty)

    def removed_from(self, responses: Array) -> Array:
        kind = responses.dtype
        return np.asarray(
            responses - responses @ self._reader.astype(kind) @ self._waves.astype(kind)
        )

    def restored(self, spectra: Array, weights: Array) -> Array:
        """Returns the spectra with those bins mended. The taps are empty through `weights`."""
        excess = spectra @ (weights[:, None] * to_responses(self._reader.T).T) * len(weights)
        mended, own = spectra.astype(np.complex64), weights[self.bins]
        mended[:, self.bins] -= np.divide(excess, own, np.zeros_like(excess), where=own > 0)
        return mended


class _Courses(NamedTuple):
    """Spectra through the window of a few sums of the responses, which hold most of their power.

    Each has the noise of one response.
    """

    measured: Array
    clean: Array  # This leaves the empty taps out, since the ghosts of noise would fit that noise.

    @classmethod
    def of(cls, spectra: Array, strong_taps: Array, weights: Array, reach: int) -> "_Courses":
        """`strong_taps` has a row for each response. The paths count to `reach` taps around."""
        count = min(_COURSES, -(-_TAPS_OF_COURSES // len(weights)))
        shares = np.linalg.svd(strong_taps.astype(complex), full_matrices=False)[0][:, :count]
        sums = np.asarray(shares.conj().T.astype(spectra.dtype) @ spectra, complex)
        power = squared(to_responses(sums * weights))
        noise = -np.log(FALSE_PATH_ODDS) * np.median(power, axis=1, keepdims=True)
        is_busy = np.array([widened(each, reach) for each in power > noise])
        return cls(sums * weights, to_spectra(to_responses(sums) * is_busy) * weights)


class _Fit(NamedTuple):
    factor: Array  # It undoes the faults in each bin.
    strengths: Array
    scores: Array  # Each is a strength's power over its variance.


def _fit(
    courses: _Courses, names: Array, patterns: Array, pedestal: _Pedestal, telling: Array
) -> _Fit:
    """Fits the strengths by Gauss-Newton steps, with the taps weighted anew for each."""
    strengths, is_block = np.zeros(len(patterns), complex), names == DC_BLOCK
    sent = factor = np.ones(patterns.shape[1])
    columns = np.empty((len(patterns), len(courses.clean) * telling.sum()), complex)

    def telling_part(spectra: Array) -> Array:
        return np.asarray(pedestal.removed_from(to_responses(spectra)).compress(telling, axis=1))

    for leniency in _LENIENCIES:
        left = telling_part(courses.measured * factor)
        power = squared(left) + 1e-300
        noise = LEAST_MARGIN * np.median(power, axis=1, keepdims=True)
        weights = 1 / np.sqrt(power + noise + leniency * power.max())
        before_block = courses.clean / sent
        for column, pattern, is_of_block in zip(columns, patterns, is_block, strict=True):
            ghost = before_block * (pattern if is_of_block else pattern * factor)
            column[:] = (telling_part(ghost.astype(np.complex64)) * weights).ravel()
        gram = np.array([[np.vdot(one, other) for other in columns] for one in columns])
        covariance = np.linalg.inv(gram + np.eye(len(patterns)))
        slope = (columns @ (left * weights).ravel().conj()).conj()
        strengths = strengths + covariance @ (slope - strengths)
        sent = 1 + (strengths * ~is_block) @ patterns
        factor = (1 - (strengths * is_block) @ patterns) / sent
    variances = covariance.diagonal().real * squared(left * weights).mean()
    # A lenient start may have settled on a true path, and then the cure only adds ghosts.
    uncured = left + (strengths @ columns).reshape(left.shape) / weights
    helps = np.log((power + noise) / (squared(uncured) + noise)).sum() < 0
    return _Fit(factor, strengths, helps * squared(strengths) / (variances + 1e-300))


def _telling_taps(courses: Array, patterns: Array, known: Array, reach: int) -> Array:
    """Marks the taps in which a fault could outweigh what is there, or that hold only noise."""
    ghosts = (squared(to_responses(courses, each)).sum(axis=0) for each in patterns)
    highest = functools.reduce(np.maximum, ghosts)
    power = squared(to_responses(courses)).sum(axis=0)
    noise = -np.log(FALSE_PATH_ODDS) * np.median(power[known])
    return known & ~widened(power > np.maximum(highest, noise), reach)


def _shared_noise(patterns: Array, probe: Probe) -> Array:
    """Returns by how much each strength scatters more than it would if all taps had own noise.

    The noise is strongest in the bins where the probe is weak, and so may a pattern be.
    """
    window = Band.of(pulse_spectrum_of(probe)).window(len(probe))
    noise, power = squared(window * _inverse(probe)), squared(patterns)
    return np.asarray(power @ noise / (power.sum(axis=1) * noise.mean()))


def without_faults(
    spectra: Array, probe: Probe, carrier_offset: float, known: Array
) -> tuple[Array, dict[str, Array]]:
    """Returns the spectra without the faults, and the power that each had put in each tap."""
    length, resolution = len(probe), resolution_samples(probe)
    if length < _FEWEST_CHIPS * resolution:
        return spectra, {}
    pulse, reach = filters_of(probe).response_spectrum(), int(_RINGING_CHIPS * resolution)
    weights = taper_weights(pulse)
    responses = to_responses(spectra, weights)
    power = mean_power(responses)
    pedestal = _Pedestal(known & (power <= LEAST_MARGIN * np.median(power[known])), carrier_offset)
    strong_taps = responses[:, np.argsort(power)[-_STRONG_TAPS:]]
    courses = _Courses.of(spectra, strong_taps, weights, reach)

    from_dc = _from_dc(length, carrier_offset)
    from_dc[pedestal.bins] = np.inf
    possible = [*_transmitter_patterns(probe), _Pattern(DC_BLOCK, 1j * _HIGHEST_CORNER / from_dc)]
    names, patterns = map(np.array, zip(*possible, strict=True))
    telling = _telling_taps(courses.measured, patterns, known, reach)
    while len(names) and telling.any():
        fit = _fit(courses, names, patterns, pedestal, telling)
        scores = fit.scores / _shared_noise(patterns * weights * pulse, probe)
        if (is_found := scores > -np.log(FALSE_PATH_ODDS)).all():
            break
        if len(names) > 1:  # The likeliest may show more plainly without the others.
            is_found[scores.argmax()] = True
        names, patterns = names[is_found], patterns[is_found]
    else:
        return spectra, {}

    removed = {}
    for name in map(str, np.unique(names)):
        added = courses.clean * fit.factor * ((fit.strengths * (names == name)) @ patterns)
        removed[name] = squared(to_responses(added)).sum(axis=0) * telling / len(spectra)
    return pedestal.restored(spectra * fit.factor, weights), removed


def leftover_bound(removed: Array, lags: Array, resolution: float) -> Array:
    """Returns how much of a ghost may remain at each lag."""
    near = np.arange(-int(resolution), int(resolution) + 1)
    taps = (np.round(lags).astype(int)[:, None] + near) % len(removed)
    return np.asarray(_LEFT_OF_A_GHOST * removed[taps].max(axis=1))
