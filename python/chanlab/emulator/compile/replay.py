"""A stored sounding's responses as paths, one for each tap."""

from typing import NamedTuple

import numpy as np

from ... import _native
from ...analysis.accumulate.averaging import power_sum
from ...analysis.delay.sidelobes import PULSE_CHIPS, SIDELOBE_PASSES, sidelobe_spectrum
from ...base.arrays import Array, near_lags, squared
from ...base.errors import refusal
from ...probing.probe_filters import REGULARISATIONS, filters_of, resolution_samples
from ...probing.probes import Probe, tone_of
from ...probing.setup import SounderSetup
from ...scenario.path import MOST_PATHS
from ...scenario.sources.replay import Replay
from ...sounder.store.released.outline import released_outline
from ...sounder.store.replay_outline import ReplayOutline
from ...sounder.store.sounding_folder import StoredSounding
from . import limits

_LEAD_CHIPS = 16
_MOST_VALUES = 1 << 24
_OVER_NOISE_EDGE = 1.3  # The strongest component of noise scatters about that edge.


def _flattening(pulse_spectrum: Array) -> Array:
    """Takes the probe's own shape out of its band, and leaves the band's edges soft."""
    shape = pulse_spectrum / pulse_spectrum.max()
    return np.asarray(((1 + 0.5**4) / (shape**4 + 0.5**4)) ** 0.25 / pulse_spectrum.max())


def _mean_power(stored: StoredSounding, link: int) -> Array:
    """Returns the mean power of each of that link's taps."""
    total, count = np.zeros(stored.setup.probe.taps), 0
    for batch in stored.batches():
        total += power_sum(batch.responses[:, link])
        count += len(batch.records)
    return total / max(count, 1)


def _taps(stored: StoredSounding, outline: ReplayOutline, lead: float, reach: float) -> Array:
    lags = np.array(outline.path_lags)
    end = max(lags[-1] + reach, outline.last_lag + reach / 2)
    taps = np.arange(int(np.ceil(lags[0] - lead)), int(end))
    power = _mean_power(stored, outline.link)[taps % stored.setup.probe.taps]
    near_a_path = np.abs(taps[:, None] - lags).min(axis=1) < reach
    useful = np.flatnonzero(near_a_path | (power > outline.threshold))
    return np.asarray(taps[np.sort(useful[np.argsort(power[useful])[-MOST_PATHS:]])])


def _without_sidelobes(
    responses: Array, regularisation: float, probes: list[Probe], outline: ReplayOutline
) -> Array:
    """Returns the spectra, less the sidelobes that the correlator's filter left around the paths.

    Played, those would be paths. Soundings of the releases keep them, as they did then.
    """
    spectra = np.fft.fft(responses)
    if outline.floor is None or regularisation <= REGULARISATIONS[-1]:
        return spectra
    reach = int(PULSE_CHIPS * resolution_samples(probes[0]))
    near = near_lags(np.array(outline.path_lags), spectra.shape[2], reach)
    sidelobes = np.array([sidelobe_spectrum(probe, regularisation) for probe in probes])
    for _ in range(SIDELOBE_PASSES):
        cleaned = spectra - np.fft.fft(responses * near) * sidelobes
        responses = np.fft.ifft(cleaned)
    return np.asarray(cleaned)


def _read(
    stored: StoredSounding, outline: ReplayOutline, taps: Array, links: int, rows: int, pulse: Array
) -> Array:
    """Reads responses as snapshot by link by tap.

    Runs are joined in phase, without the time between them.
    """
    if rows * links * len(taps) > _MOST_VALUES:
        longest_s = (
            _MOST_VALUES // (links * len(taps)) * stored.setup.period_s * stored.setup.averages
        )
        raise refusal("replay_too_long", folder=stored.folder, longest_s=longest_s)
    parts, gaps = [], []
    probes = [stored.setup.probe_of(link % stored.setup.transmitters) for link in range(links)]
    for responses, records, *_ in stored.batches():
        regularisation = float(records["regularisation"][-1])
        spectra = _without_sidelobes(responses[:, :links], regularisation, probes, outline)
        flat = np.fft.ifft(spectra * _flattening(pulse))
        parts.append(flat[:, :, taps % len(pulse)].astype(np.complex64))
        gaps.append(records["gaps"])
        if sum(map(len, parts)) >= rows:
            break
    series = np.concatenate(parts)[:rows]
    turns = np.zeros(len(series))
    for row in np.flatnonzero(np.concatenate(gaps)[1:rows]) + 1:
        turns[row] = np.angle(np.vdot(series[row], series[row - 1]))
    return np.asarray(series * np.exp(1j * np.cumsum(turns)).astype(np.complex64)[:, None, None])


def _noise_density(probe: Probe, regularisation: float, floor: float) -> Array:
    """Returns the noise in each bin of a flattened response. It is strong where a code is weak."""
    filters, sent = filters_of(probe), squared(np.fft.fft(probe.samples))
    passed = filters.response_spectrum(max(regularisation, REGULARISATIONS[-1])) ** 2
    density = np.append(0, (passed / (sent + 1e-12 * sent.mean()))[1:])  # DC's bin is restored.
    return np.asarray(
        floor * density / density.mean() * _flattening(filters.response_spectrum()) ** 2
    )


def _without_noise(series: Array, taps: Array, density: Array) -> Array:
    """Keeps the principal components of each link that stand out of the sounding's noise.

    Played, that noise would be a carpet of false paths. By Marchenko and Pastur's law, its
    components stay under its density times (1 + sqrt(taps / snapshots))^2.
    """
    rows = len(series)
    margin = _OVER_NOISE_EDGE * (1 + np.sqrt(len(taps) / rows)) ** 2
    noise = np.fft.ifft(density)[(taps - taps[:, None]) % len(density)]
    in_band = np.median(density[density >= density.mean() / 2])
    links = []
    for link in series.transpose(1, 0, 2).astype(complex):
        powers, components = np.linalg.eigh(link.conj().T @ link / rows)
        of_noise = (components.conj() * (noise @ components)).sum(axis=0).real
        edges = margin * np.maximum(of_noise, in_band)
        kept = components[:, powers >= np.minimum(edges, powers[-1])]
        links.append(link @ kept @ kept.conj().T)
    return np.asarray(np.stack(links, axis=1), np.complex64)


def _without_wander(series: Array, taps: Array, steady_lag: float | None) -> Array:
    """The oscillators that sounded a place are no part of it."""
    if steady_lag is None:
        return series
    tap = np.abs(taps - steady_lag).argmin()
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


class _Responses(NamedTuple):
    setup: SounderSetup
    outline: ReplayOutline
    delays_s: Array
    series: Array  # This is snapshot by link by tap.


def _responses(keys: Replay, ports: tuple[int, int]) -> _Responses:
    stored = StoredSounding(keys.sounding)
    outline, setup = stored.outline or released_outline(stored), stored.setup
    if setup.shifted or ports not in ((1, 1), (setup.transmitters, setup.receivers)):
        raise refusal(
            "replay_ports",
            sounding=keys.sounding,
            transmitters=setup.transmitters,
            receivers=setup.receivers,
        )
    step_s = setup.period_s * setup.averages
    is_cw = tone_of(setup.probe) != 0
    reach = 0 if is_cw else _LEAD_CHIPS * resolution_samples(setup.probe)
    lead = reach if keys.lead_s is None else keys.lead_s * setup.sample_rate_hz
    taps = np.zeros(1, int) if is_cw else _taps(stored, outline, lead, reach)
    delays_s = np.maximum(taps - outline.path_lags[0] + lead, 0) / setup.sample_rate_hz
    rows = int(min(outline.snapshots, np.ceil((keys.duration_s or np.inf) / step_s)))
    pulse = filters_of(setup.probe_of(outline.link)).response_spectrum()
    series = _read(stored, outline, taps, ports[0] * ports[1], rows, pulse)
    if outline.floor is not None and not is_cw:
        regularisation = float(next(iter(stored.batches())).records["regularisation"][-1])
        density = _noise_density(setup.probe_of(outline.link), regularisation, outline.floor)
        series = _without_noise(series, taps, density)
    series = _without_wander(series, taps, outline.steady_lag)
    return _Responses(setup, outline, delays_s, _closed(series) if keys.loop else series)


def replayed_paths(
    keys: Replay, ports: tuple[int, int], gain: float, normalize: bool, rate_hz: float
) -> tuple[list[_native.PathSpec], float]:
    """Returns the paths, and their mean power. `ports` holds the inputs and the outputs."""
    from scipy.ndimage import spline_filter1d

    setup, outline, delays_s, series = keys.reading(ports, lambda: _responses(keys, ports))
    limits.check_longest_delay(delays_s[-1], rate_hz)
    steps_per_sample = 1 / (setup.period_s * setup.averages * rate_hz)
    bend = (
        squared(np.diff(series, 2, axis=0)).sum() / squared(series).sum() if len(series) > 2 else 16
    )
    # A response is that of its period's middle.
    first_step = -(outline.first_start % len(setup.probe) / len(setup.probe) / setup.averages + 0.5)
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
