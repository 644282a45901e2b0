"""Looks for what was sent, when it was not the probe that was named."""

import dataclasses
import itertools
from collections.abc import Iterable

import numpy as np

from ..analysis.sounding import SoundingFigures
from ..base.arrays import Array, squared
from ..base.errors import InputError
from ..base.notices import Notice
from ..probing.probes import LONGEST, Probe, mirror_images
from ..probing.recipes import resampled, samples_per_chip
from ..probing.setup import SounderSetup
from ..recordings.recording import CHUNK_SAMPLES, Chunk, Recording
from .pipeline import fed_pipeline, no_probe_found

_MIRROR_SAMPLES = 1 << 21  # A look for another probe is only a hint, so it reads little.
_MIRROR_PERIODS = 8  # A long code still gets so many.
_EXCERPT_SAMPLES = 1 << 17  # So many samples show a repeat.
_EXCERPT_PERIODS = 20  # A long code gets this many periods.
_MOST_EXCERPT_SAMPLES = 1 << 22  # This bounds the memory at 32 MB.
_MOST_PER_CHIP = 64
_LARGEST_CLOCK_OFFSET = 3e-4  # A repeat may be 300 ppm from its place.
_DEVIATIONS = 6  # Noise reaches this once in 1e15 lags.
_MEDIAN_POINTS = 4096  # of the likeness before a repeat, twice over; more only take longer
_NEARLY_BEST = 0.35  # two periods repeat as well as one, so the shortest of these is taken
# A wrong rate of chips leaves most of the input unexplained, or shows each path twice.
_EXPLAINED_SNR = 10
_PLAINLY_BETTER = 2  # The other probe must fit this much better.
_LEAST_EXPLAINED = 0.3  # It must explain this share of what repeats.
_LOW_STEPS = 2


@dataclasses.dataclass(frozen=True)
class Evidence:
    """The samples that a second look reads: a whole recording, or the last of a live input."""

    recording: Recording
    setup: SounderSetup  # This is the one that suits these samples.
    name: str
    input_samples: int

    @classmethod
    def of(cls, recording: Recording, setup: SounderSetup) -> "Evidence":
        return cls(recording, setup, str(recording.files[0]), len(recording))

    def excerpt(self, first_start: float = 0) -> Array:
        """Returns samples for a second look, from about that snapshot on if they are kept."""
        ratio, is_whole = self.setup.input_ratio, len(self.recording) == self.input_samples
        first, period = int(first_start * ratio) if is_whole else 0, len(self.setup.probe) * ratio
        count = int(min(max(_EXCERPT_SAMPLES, _EXCERPT_PERIODS * period), _MOST_EXCERPT_SAMPLES))
        kept, passed = [], 0
        for chunk in self.recording.chunks():
            kept.append(chunk.samples[:, max(0, first - passed) :].copy())
            passed += chunk.samples.shape[1]
            if passed >= first + count:
                break
        return np.asarray(np.concatenate(kept, axis=1)[:, :count])


def _figures(chunks: Iterable[Chunk], setup: SounderSetup, probe: Probe) -> SoundingFigures | None:
    other = dataclasses.replace(
        setup, probes=(probe,), shifted=False, averages=1, calibration=None, window=None
    )
    return fed_pipeline(chunks, other).finish()


def _repeating_per_chip(samples: Array, chips: float) -> tuple[int, float] | None:
    """Returns the samples per chip at which `samples` repeat, and the share of their power that
    does.
    """
    spectrum = np.fft.fft(samples - samples.mean(), 1 << (2 * len(samples) - 1).bit_length())
    likeness = np.abs(np.fft.ifft(squared(spectrum))[: len(samples) * 3 // 4])
    if not likeness[0] > 0:
        return None
    likeness /= likeness[0] * (1 - np.arange(len(likeness)) / len(samples))
    rises = {}
    for per_chip in range(1, _MOST_PER_CHIP + 1):
        lag = round(per_chip * chips)
        reach = int(_LARGEST_CLOCK_OFFSET * lag) + 1
        if lag + reach < len(likeness):
            # A tone makes every lag alike, so a repeat must rise above those before it.
            usual = np.median(likeness[lag // 2 : lag : 1 + lag // _MEDIAN_POINTS])
            rises[per_chip] = likeness[lag - reach : lag + reach + 1].max() - usual
    least = max(
        _DEVIATIONS / np.sqrt(len(samples) / 4), _NEARLY_BEST * max(rises.values(), default=0)
    )
    # A wide pulse is still like itself one sample a chip short of its repeat.
    peaks = {
        each: rise for each, rise in rises.items() if each == 1 or rise >= rises.get(each + 1, 0)
    }
    return next(((per_chip, rise) for per_chip, rise in peaks.items() if rise > least), None)


def _range_of(figures: SoundingFigures | None) -> float:
    return 0.0 if figures is None else figures.main.profile.snapshot_snr


def may_be_misread(figures: SoundingFigures) -> bool:
    setup, profile = figures.setup, figures.main.profile
    is_explained = profile.snapshot_snr > _EXPLAINED_SNR * len(setup.probe) * setup.averages
    is_short = np.ptp(profile.path_lags) < len(setup.probe) / _MOST_PER_CHIP
    return samples_per_chip(setup.probe) is not None and not (is_explained and is_short)


def wrong_samples_per_chip(evidence: Evidence, first_start: float = 0) -> Notice | None:
    """Tells if the input holds the named code at another number of samples a chip."""
    setup, samples = evidence.setup, evidence.excerpt(first_start)
    given = samples_per_chip(setup.probe)
    if given is None or samples.shape[1] < 2:
        return None
    chips = len(setup.probe) // given
    repeat = _repeating_per_chip(
        samples[squared(samples).sum(axis=1).argmax()], chips * setup.input_ratio
    )
    if repeat is None or repeat[0] == given or repeat[0] * chips > LONGEST:
        return None
    found, share = repeat
    other, chunks = resampled(setup.probe, found), [Chunk(samples, 0)]
    try:
        as_found, as_given = (
            _range_of(_figures(chunks, setup, each)) for each in (other, setup.probe)
        )
    except InputError:  # the other probe does not suit this set-up
        return None
    # Another signal may repeat at that very lag.
    if as_found / (as_found + len(other)) < _LEAST_EXPLAINED * share:
        return None
    # The named probe cannot repeat within its own period. After several, it can.
    if as_found <= (0 if found < given else _PLAINLY_BETTER * as_given):
        return None
    return Notice("other_samples_per_chip", description=setup.probe.description, found=found)


def why_no_probe(evidence: Evidence, named: SounderSetup) -> Notice:
    recording, setup = evidence.recording, evidence.setup
    if reason := wrong_samples_per_chip(evidence):
        return reason
    count = max(_MIRROR_SAMPLES, _MIRROR_PERIODS * len(setup.probe)) // CHUNK_SAMPLES
    for remedy, probe in mirror_images(setup.probe):
        if _figures(itertools.islice(recording.chunks(), count), setup, probe):
            return Notice("probe_mirrored", description=setup.probe.description, remedy=remedy)
    path, samples = evidence.name, evidence.input_samples
    if samples < (period := round(len(named.probe) * named.input_ratio)):
        return Notice("shorter_than_a_period", path=path, count=samples, period=period)
    if (periods := samples // period) < (averages := named.averages):
        return Notice("shorter_than_a_snapshot", path=path, periods=periods, averages=averages)
    kind = recording.sample_type
    if kind.is_integer and (steps := evidence.excerpt().std() * kind.full_scale) < _LOW_STEPS:
        return Notice("no_probe_near_rounding", search=no_probe_found(named), steps=steps)
    return no_probe_found(named)
