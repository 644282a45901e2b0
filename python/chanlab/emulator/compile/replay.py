"""A stored sounding's responses as paths, one for each tap."""

from typing import NamedTuple

import numpy as np

from ... import _native
from ...analysis.delay.delay_profile import DEEPEST_THRESHOLD_DB
from ...analysis.delay.noise_floor import LEAST_MARGIN
from ...analysis.delay.pulses import find_pulses
from ...analysis.sounding import Link, SoundingFigures
from ...base.arrays import Array, from_db, squared, to_db
from ...base.errors import refusal
from ...probing.probe_filters import resolution_samples
from ...probing.probes import tone_of
from ...scenario.path import MOST_PATHS
from ...scenario.sources.replay import Replay
from ...sounder.store.sounding_folder import StoredSounding
from ...sounder.store.stored_figures import measure_stored
from . import limits

_LEAD_CHIPS = 16
_MOST_VALUES = 1 << 24
_SAME_POWER_DB = 0.3
_LEAST_WANDER = (
    0.2  # in radians; less is the tracker's settling, which is played as it was measured
)


def _flattening(pulse_spectrum: Array) -> Array:
    """Takes the probe's own shape out of its band, and leaves the band's edges soft."""
    shape = pulse_spectrum / pulse_spectrum.max()
    return np.asarray(((1 + 0.5**4) / (shape**4 + 0.5**4)) ** 0.25 / pulse_spectrum.max())


class _Outline(NamedTuple):
    """Where a replay's paths lie, and their power."""

    lags: Array
    threshold: float
    power: float


def _outline(sounding: SoundingFigures) -> _Outline:
    """A scenario keeps its channel from one release to the next, to a thousandth of a sample. So a
    replay goes by the plain fit of pulses, and not by the listed paths, which may improve."""
    link, setup = sounding.main, sounding.setup
    profile = link.profile
    if tone_of(setup.probe):
        return _Outline(profile.path_lags, profile.threshold, profile.total_gain)
    cleaned = link.cleaned()
    tapered = cleaned.filtered(cleaned.taper)
    deepest = tapered.power.max() / from_db(DEEPEST_THRESHOLD_DB)
    level = max(tapered.noise_level, LEAST_MARGIN * tapered.floor, deepest)
    pulses, power = find_pulses(cleaned, tapered, level, wants_all=True), profile.total_gain
    # The pulses of a dense channel partly cancel, so that their powers are not the channel's.
    if abs(to_db(pulses.powers.sum() / power)) < _SAME_POWER_DB or profile.dense_lags is None:
        power = float(pulses.powers.sum())
    return _Outline(pulses.lags, level / cleaned.pulse.peak**2, power)


def _taps(sounding: SoundingFigures, outline: _Outline, lead: float) -> Array:
    profile = sounding.main.profile
    if tone_of(sounding.setup.probe):
        return np.zeros(1, int)
    reach = _LEAD_CHIPS * resolution_samples(sounding.setup.probe)
    end = max(outline.lags[-1] + reach, profile.path_lags[-1] + reach / 2)
    taps = np.arange(int(np.ceil(outline.lags[0] - lead)), int(end))
    power = profile.power[taps % len(profile.power)]
    near_a_path = np.abs(taps[:, None] - outline.lags).min(axis=1) < reach
    useful = np.flatnonzero(near_a_path | (power > outline.threshold))
    return np.asarray(taps[np.sort(useful[np.argsort(power[useful])[-MOST_PATHS:]])])


def _read(stored: StoredSounding, taps: Array, links: int, rows: int, pulse: Array) -> Array:
    """Snapshot by link by tap. Runs are joined in phase, without the time between them."""
    if rows * links * len(taps) > _MOST_VALUES:
        longest_s = (
            _MOST_VALUES // (links * len(taps)) * stored.setup.period_s * stored.setup.averages
        )
        raise refusal("replay_too_long", folder=stored.folder, longest_s=longest_s)
    parts, gaps = [], []
    for responses, records, *_ in stored.batches():
        flat = np.fft.ifft(np.fft.fft(responses[:, :links]) * _flattening(pulse))
        parts.append(flat[:, :, taps % len(pulse)].astype(np.complex64))
        gaps.append(records["gaps"])
        if sum(map(len, parts)) >= rows:
            break
    series = np.concatenate(parts)[:rows]
    turns = np.zeros(len(series))
    for row in np.flatnonzero(np.concatenate(gaps)[1:rows]) + 1:
        turns[row] = np.angle(np.vdot(series[row], series[row - 1]))
    return np.asarray(series * np.exp(1j * np.cumsum(turns)).astype(np.complex64)[:, None, None])


def _without_wander(series: Array, taps: Array, link: Link) -> Array:
    """The oscillators that sounded a place are no part of it."""
    motion = link.motion
    if motion.reference is None or motion.wander_radians < _LEAST_WANDER:
        return series
    tap = np.abs(taps - link.profile.path_lags[motion.reference]).argmin()
    steady = series[:, squared(series[:, :, tap]).sum(axis=0).argmax(), tap]
    return np.asarray(
        series * np.exp(-1j * np.angle(steady / steady[0]))[:, None, None], np.complex64
    )


def _closed(series: Array) -> Array:
    """Fades the end into the start, so that a loop has no jump."""
    overlap = min(len(series) // 8, 64)
    rise = np.sin(np.pi / 2 * (np.arange(overlap) + 0.5) / max(overlap, 1))[:, None, None] ** 2
    kept = series[: len(series) - overlap].copy()
    kept[:overlap] = rise * kept[:overlap] + (1 - rise) * series[len(kept) :]
    return kept


def replayed_paths(
    keys: Replay, ports: tuple[int, int], gain: float, normalize: bool, rate_hz: float
) -> tuple[list[_native.PathSpec], float]:
    """The paths, and their mean power. `ports` holds the inputs and the outputs."""
    from scipy.ndimage import spline_filter1d

    stored = StoredSounding(keys.sounding)
    sounding, setup = measure_stored(stored), stored.setup
    if setup.shifted or ports not in ((1, 1), (setup.transmitters, setup.receivers)):
        raise refusal(
            "replay_ports",
            sounding=keys.sounding,
            transmitters=setup.transmitters,
            receivers=setup.receivers,
        )
    profile, step_s = sounding.main.profile, setup.period_s * setup.averages
    lead = _LEAD_CHIPS * resolution_samples(setup.probe) * (not tone_of(setup.probe))
    lead = lead if keys.lead_s is None else keys.lead_s * setup.sample_rate_hz
    outline = _outline(sounding)
    taps = _taps(sounding, outline, lead)
    delays_s = np.maximum(taps - outline.lags[0] + lead, 0) / setup.sample_rate_hz
    limits.check_longest_delay(delays_s[-1], rate_hz)
    rows = int(min(profile.snapshots, np.ceil((keys.duration_s or np.inf) / step_s)))
    series = _read(stored, taps, ports[0] * ports[1], rows, sounding.main.pulse_spectrum)
    series = _without_wander(series, taps, sounding.main)
    series = _closed(series) if keys.loop else series

    steps_per_sample = 1 / (step_s * rate_hz)
    bend = (
        squared(np.diff(series, 2, axis=0)).sum() / squared(series).sum() if len(series) > 2 else 16
    )
    # A response is that of its period's middle.
    first_step = -(
        sounding.first_start % len(setup.probe) / len(setup.probe) / setup.averages + 0.5
    )
    power = outline.power
    paths = []
    for tap, delay_s in enumerate(delays_s):
        steps = spline_filter1d(
            series[:, :, tap].T, 5, 1, np.complex64, "grid-wrap" if keys.loop else "nearest"
        )
        path = _native.PathSpec()
        path.delay = delay_s * rate_hz
        path.scatter = _native.ProcessSpec.recorded(
            _native.SharedSamples(steps), steps_per_sample, first_step, keys.loop
        )
        path.scatter_amplitude = np.sqrt(gain / power if normalize else gain)
        path.highest_frequency = float(bend) ** 0.25 / (2 * np.pi) * steps_per_sample
        paths.append(path)
    return paths, gain if normalize else gain * power
