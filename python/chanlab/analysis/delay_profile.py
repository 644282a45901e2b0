"""The averaged power delay profile: floor, paths and delay moments.

The profile is P[k] = mean |h[k]|^2 over the snapshots. Paths are fitted to the complex responses,
and what the fit leaves above the threshold counts as diffuse power. With powers p at delays t,

    mean delay m = sum(p t) / sum(p),    RMS spread = sqrt(sum(p (t - m)^2) / sum(p)).

So the pulse's own width is not in the spread.
"""

from dataclasses import dataclass
from typing import Any

import numpy as np

from ..base.arrays import Array, bin_frequencies, from_db, squared, to_db
from ..base.delay_moments import delay_moments
from ..probing.probe_filters import lead_taps, response_spectrum
from ..probing.probes import Probe
from .averaging import AveragedResponses
from .distortion import leftover_bound, remove_ghosts
from .noise_floor import LEAST_MARGIN, ROUNDING_FLOOR, highest_ripple, noise_floor, noise_margin
from .path_fit import PathFit, fit_paths
from .pulse import Pulse, band_edge_taper

# Below this, the errors of radios and of interpolation pass for paths.
DEEPEST_THRESHOLD_DB = 50.0

# Another code of the same length gives peaks under 20 dB over a floor that repeats.
_STRONGEST_INTERFERENCE = 100
# Over 50 empty taps, noise correlates between snapshots by about 0.14, and a code by nearly 1.
_FEWEST_EMPTY_TAPS, _REPEATING_FLOOR = 50, 0.6
# The residue of unresolved paths reaches about three chips, and stays 10 dB under the peak.
_RESIDUE_CHIPS, _STRONGEST_MISFIT = 3, 0.1
# Paths over this share of the period leave too little room to trust that none has wrapped round.
# A few taps say nothing of that, since one pulse fills them.
_CROWDED_SHARE, _FEWEST_TAPS_TO_CROWD = 0.6, 17
_SILENCE = 1e-30  # the power that stands for none, so that ratios stay finite


@dataclass(frozen=True)
class DelayProfile:
    sample_rate_hz: float
    snapshots: int
    power: Array
    floor: float
    threshold: float
    path_lags: Array  # in taps, in order
    path_powers: Array
    mean_excess_delay_s: float
    rms_delay_spread_s: float
    has_signal: bool
    warnings: tuple[str, ...]

    @property
    def delays_s(self) -> Array:
        """Of each tap, after the first path."""
        return np.asarray((np.arange(len(self.power)) - self.path_lags[0]) / self.sample_rate_hz)

    @property
    def strongest_lag(self) -> float:
        return float(self.path_lags[self.path_powers.argmax()])

    @property
    def snapshot_snr(self) -> float:
        """The power of all paths over the floor."""
        return float(self.path_powers.sum()) / self.floor

    def summary(self) -> dict[str, Any]:
        if not self.has_signal:
            return {"snapshots": self.snapshots, "paths": [], "warnings": []}
        strongest = self.path_powers.max()
        return {
            "snapshots": self.snapshots,
            "dynamic_range_db": float(to_db(self.power.max() / self.floor)),
            "noise_floor_db": float(to_db(self.floor)),
            "threshold_db": float(to_db(strongest / self.threshold)),
            "total_gain_db": float(to_db(self.path_powers.sum())),
            "mean_excess_delay_s": self.mean_excess_delay_s,
            "rms_delay_spread_s": self.rms_delay_spread_s,
            "paths": [
                {
                    "delay_s": float((lag - self.path_lags[0]) / self.sample_rate_hz),
                    "power_db": float(to_db(power / strongest)),
                }
                for lag, power in zip(self.path_lags, self.path_powers, strict=True)
            ],
            "warnings": list(self.warnings),
        }


def _is_interference(averaged: AveragedResponses, floor: float) -> bool:
    if averaged.mean_power.max() > _STRONGEST_INTERFERENCE * floor or len(averaged.kept) < 2:
        return False
    empty = averaged.kept[:, averaged.mean_power < LEAST_MARGIN * floor]
    repeated = np.abs((empty[1:] * empty[:-1].conj()).sum(axis=1)).mean()
    energy = squared(empty).sum(axis=1).mean()
    return empty.shape[1] > _FEWEST_EMPTY_TAPS and bool(repeated > _REPEATING_FLOOR * energy)


def _unwrapped(lags: Array, lead: int, length: int) -> Array:
    """A response is a circle. It is cut at tap 0, unless paths lie on both sides of that."""
    lags = lags % length
    order = np.sort(lags)
    gaps = np.diff(order, append=order[0] + length)
    if gaps[-1] > lead or gaps.max() < length / 2:
        return lags
    return np.where(lags > order[gaps.argmax()], lags - length, lags)


def _are_misfits(fit: PathFit, left_over: Array, pulse: Pulse) -> Array:
    """Unresolved paths leave a residue, whose sidelobes pass for weak paths beside them."""
    reach = int(np.ceil(_RESIDUE_CHIPS * pulse.resolution))
    around = (np.round(fit.lags).astype(int)[:, None] + np.arange(-reach, reach + 1)) % len(
        left_over
    )
    peaks = fit.powers * pulse.peak**2
    return np.asarray(
        (peaks < left_over[around].max(axis=1)) & (peaks < _STRONGEST_MISFIT * peaks.max())
    )


def _fills_the_period(lags: Array, power: Array, threshold: float) -> bool:
    if np.ptp(lags) > _CROWDED_SHARE * len(power):
        return True
    return len(power) >= _FEWEST_TAPS_TO_CROWD and bool(np.mean(power > threshold) > _CROWDED_SHARE)


def _silent_profile(averaged: AveragedResponses, sample_rate_hz: float) -> DelayProfile:
    """Of a receiver that gave only zeros. It has neither a path nor a floor to measure."""
    return DelayProfile(
        sample_rate_hz=sample_rate_hz,
        snapshots=averaged.snapshots,
        power=averaged.mean_power,
        floor=_SILENCE,
        threshold=_SILENCE,
        path_lags=np.zeros(1),
        path_powers=np.full(1, _SILENCE),
        mean_excess_delay_s=0.0,
        rms_delay_spread_s=0.0,
        has_signal=False,
        warnings=(),
    )


def _tone_profile(averaged: AveragedResponses, sample_rate_hz: float) -> DelayProfile:
    power = averaged.mean_power
    floor = max(float(power[1]), ROUNDING_FLOOR * float(power[0]))
    return DelayProfile(
        sample_rate_hz=sample_rate_hz,
        snapshots=averaged.snapshots,
        power=power,
        floor=floor,
        threshold=LEAST_MARGIN * floor,
        path_lags=np.zeros(1),
        path_powers=np.maximum(power[:1] - floor, floor),
        mean_excess_delay_s=0.0,
        rms_delay_spread_s=0.0,
        has_signal=bool(power[0] > LEAST_MARGIN * floor),
        warnings=(),
    )


def measure_profile(
    averaged: AveragedResponses,
    probe: Probe,
    sample_rate_hz: float,
    threshold_db: float | None = None,
    own_taps: Array | None = None,
    shifts: Array | None = None,
) -> DelayProfile:
    """Paths count down to the noise, or to `threshold_db` below the peak if that is higher.

    `own_taps` is False where another transmitter's paths may lie. `shifts` delay the kept
    responses onto one axis.
    """
    if not averaged.mean_power.any():
        return _silent_profile(averaged, sample_rate_hz)
    if probe._tone:
        return _tone_profile(averaged, sample_rate_hz)
    power, kept = averaged.mean_power, averaged.kept
    floor = noise_floor(power, averaged.snapshots)
    spectrum = response_spectrum(probe)
    taper = band_edge_taper(spectrum)
    pulse = Pulse(spectrum * taper)
    warnings = []

    responses, ghosts = remove_ghosts(kept, probe.samples, floor, pulse.resolution)
    turns = 0 if shifts is None else np.outer(shifts, bin_frequencies(len(power)))
    responses = np.fft.ifft(np.fft.fft(responses) * taper * np.exp(-2j * np.pi * turns))
    kept_power = squared(responses).mean(axis=0)
    kept_floor = noise_floor(kept_power, len(kept))
    lags_apart = len(power) / pulse.resolution
    above_noise = max(
        kept_floor * noise_margin(len(kept), lags_apart), highest_ripple(kept_power, lags_apart)
    )
    if own_taps is not None:
        responses, kept_power = responses * own_taps, kept_power * own_taps
        power = np.where(own_taps, power, floor)
    has_signal = bool(kept_power.max() > above_noise) and not _is_interference(averaged, floor)
    depth_db = DEEPEST_THRESHOLD_DB if threshold_db is None else threshold_db
    threshold = max(above_noise, kept_power.max() / from_db(depth_db)) / pulse.peak**2
    if ghosts.max() > threshold:
        ghost_db = to_db(ghosts.max() / power.max())
        warnings.append(
            f"an amplifier is compressing: ghost paths up to {ghost_db:.0f} dB "
            "were left out of the figures; lower the gain"
        )

    fit, left_over = fit_paths(responses, pulse, threshold)
    # The kept responses give the delays; all of them give the powers.
    to_all = power / np.maximum(squared(kept).mean(axis=0), 1e-300)
    powers = fit.powers * to_all[np.round(fit.lags).astype(int) % len(power)]
    real = powers > leftover_bound(ghosts, fit.lags, pulse.resolution)
    real &= ~_are_misfits(fit, left_over, pulse)
    powers = powers[real]
    diffuse = np.flatnonzero(left_over > threshold * pulse.peak**2 + ghosts)
    lags = _unwrapped(np.concatenate([fit.lags[real], diffuse]), lead_taps(probe), len(power))
    mean, spread = delay_moments(lags, np.concatenate([powers, left_over[diffuse] / pulse.energy]))
    order = np.argsort(lags[: len(powers)])
    if _fills_the_period(lags, power, threshold):
        warnings.append(
            "the paths fill most of the period, so later ones may have wrapped round; use a "
            "longer code"
        )
    return DelayProfile(
        sample_rate_hz=sample_rate_hz,
        snapshots=averaged.snapshots,
        power=power,
        floor=floor,
        threshold=threshold,
        path_lags=lags[order],
        path_powers=powers[order],
        mean_excess_delay_s=max(0.0, float(mean - lags[order[0]])) / sample_rate_hz,
        rms_delay_spread_s=spread / sample_rate_hz,
        has_signal=has_signal,
        warnings=tuple(warnings),
    )
