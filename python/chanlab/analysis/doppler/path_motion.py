"""How the paths' gains change with time, apart from what the oscillators add.

Oscillators that drift and wander turn all paths alike, and change no level. So a path whose level
holds still shows their phase, which is then taken out of all. Without such a path it cannot be.
But the level alone still bounds the Doppler spread s, whatever the phase does: for Gaussian scatter
of power p, with or without a direct ray,

    s^2 <= mean((dp/dt)^2) / (8 pi^2 mean(p)^2),

with equality for Rayleigh fading. A spectrum much wider than that is the oscillators'.
"""

import functools
from dataclasses import dataclass

import numpy as np

from ...base.arrays import Array, squared
from ..accumulate.averaging import power_sum
from ..accumulate.tap_history import TapHistory
from ..delay.noise_floor import LEAST_MARGIN
from ..delay.pulse import Pulse
from ..intervals import Blocks
from .local_mean import Fading, fading_of
from .spectrum import (
    ChannelSpectrum,
    DopplerMoments,
    Spectra,
    bridged,
    channel_spectra,
    channel_spectrum,
    doppler_spectra,
    mean_and_spread,
    moments,
    spur_bins,
)
from .tap_series import MOST_TAPS, TapSeries

_LEAST_PULSE_KEPT = 0.5  # A path is followed if the kept taps hold half of its pulse.
_LEAST_ENERGY = 0.1  # Parting closer paths would only raise the noise.
_STEADY_SCATTER = 0.01  # A level holds still if its scatter is 20 dB down.
_NOISE_ALLOWED = 1.5  # So much of the noise is allowed for first.
_CLEAR_PATH = 10  # The phase is read from a path 10 dB over its noise.
_WEAKEST_REFERENCE = 0.01  # That path is within 20 dB of the strongest.
_WANDER_OVER_SCATTER = 4  # Scatter moves phase and level alike, so more is the oscillators'.
_STILL_SCATTER = 1e-3  # Under this, it does not matter which.
_LEAST_DRIFT = 1e-4  # a level steadier than this has a K of 40 dB or more, whatever moves it
_SHORT_PARTS = 16  # A slow trend hardly shows within one of so many parts.
_PLAIN_SCATTER = 0.1  # More scatter than this is plainly fading.
_MOST_REFERENCES = 4  # the strongest paths that are tried
_NOISE_DEVIATIONS = 4
_QUIET_TAPS = 8  # The quietest stretch of so many shows what lies at all delays.
# A mean shift under this share of the spread is chance.
_LEAST_SHIFT = 0.15
# The two widths scatter by a tenth over 40 cycles.
_SMEARED = 1.5
_FINEST_SPREAD = 0.1  # in bins; a spectrum cannot tell less from none


def _path_series(history: TapHistory, pulse_spectrum: Array, lags: Array) -> tuple[Array, Array]:
    """Returns each path's gain against time, in columns, and by how much it multiplies a tap's
    noise.
    """
    if len(pulse_spectrum) == 2:
        return history.rows[:, :1], np.ones(1)
    pulse = Pulse(pulse_spectrum)
    shapes, _ = pulse.at(history.taps[:, None] - lags)
    shapes *= squared(shapes).sum(axis=0) > _LEAST_PULSE_KEPT * pulse.energy
    # Along each direction of the shapes, a plain inverse would divide by its size, however small.
    left, sizes, right = np.linalg.svd(shapes, full_matrices=False)
    inverse_sizes = sizes / np.maximum(sizes**2, _LEAST_ENERGY * pulse.energy)
    weights = (right.conj().T * inverse_sizes) @ left.conj().T
    between_taps = pulse.at(history.taps[:, None] - history.taps.astype(float))[0] / pulse.peak
    noise_gains = ((weights @ between_taps) * weights.conj()).sum(axis=1).real
    return history.rows @ weights.T.astype(np.complex64), noise_gains


def _scatter_share(power: Array, noise: float) -> float:
    """Returns the share of a steady path's power that is scatter.

    Its variance is twice that times its square, as is the noise's.
    """
    return float(power.var() / (2 * power.mean() ** 2) - _NOISE_ALLOWED * noise / power.mean())


def _plainly_fades(power: Array, noise: float) -> bool:
    """Tells whether a path fades even within short parts of the run.

    It saves looking for a local mean.
    """
    if len(power) < _SHORT_PARTS**2:
        return False
    parts = power[: len(power) // _SHORT_PARTS * _SHORT_PARTS].reshape(_SHORT_PARTS, -1)
    return bool(
        np.median([_scatter_share(each.astype(float) + 1e-30, noise) for each in parts])
        > _PLAIN_SCATTER
    )


def _phase_variance(gain: Array, runs: Array) -> float:
    """Returns the variance of the phase about a steady turning, within each run."""
    turns = gain[1:] * gain[:-1].conj() * (np.diff(runs) == 0)
    phase = np.concatenate([[0], np.cumsum(np.angle(turns * turns.sum().conj()) * (turns != 0))])
    rows = np.arange(len(phase))
    return float(np.var(phase - np.polyval(np.polyfit(rows, phase, 1), rows)))


@dataclass(frozen=True)
class PathMotion:
    history: TapHistory
    gains: Array  # a column for each path; zero for one outside the kept taps
    noises: Array  # the noise power in each column
    floor: float  # the noise power in each tap of a snapshot
    tracked: bool
    reference: int | None = None  # the path whose phase was taken out of all
    common_turn: Array | None = None  # by which each row was multiplied for that

    @classmethod
    def of(
        cls, history: TapHistory, pulse_spectrum: Array, lags: Array, floor: float, tracked: bool
    ) -> "PathMotion":
        """Unless they are `tracked`, the radios share a clock and all turning is the channel's."""
        gains, noise_gains = _path_series(history, pulse_spectrum, lags)
        noises = floor * noise_gains / history.snapshots_per_row
        as_measured = cls(history, gains, noises, floor, tracked)
        reference = as_measured._reference() if tracked and len(gains) > 2 else None
        if reference is None:
            return as_measured
        turn = np.exp(-1j * np.angle(gains[:, [reference]])).astype(np.complex64)
        return cls(history, gains * turn, noises, floor, tracked, reference, turn)

    @functools.cached_property
    def powers(self) -> Array:
        return np.asarray(squared(self.gains).mean(axis=0, dtype=float))

    @functools.cached_property
    def _tap_powers(self) -> Array:
        return power_sum(self.history.rows) / len(self.history.rows)

    @functools.cached_property
    def taps(self) -> TapSeries:
        """The strongest taps. Unlike close paths, they add up to the channel's power."""
        history = self.history
        power = self._tap_powers * history.is_own
        noise = self.floor / history.snapshots_per_row
        strongest = np.argsort(power)[-MOST_TAPS:]
        strongest = np.sort(strongest[power[strongest] >= min(LEAST_MARGIN * noise, power.max())])
        rows = history.rows[:, strongest]
        if self.common_turn is not None:
            rows = rows * self.common_turn
        return TapSeries(
            history.taps[strongest], rows, history.runs, history.steps, noise * len(strongest)
        )

    @functools.cached_property
    def blocks(self) -> Blocks:
        """The blocks of the run, whose scatter gives every interval."""
        return Blocks.of(len(self.gains), self.cycles)

    @property
    def wander_radians(self) -> float:
        """The RMS of the phase that was taken out, without its jumps between runs."""
        if self.common_turn is None:
            return 0.0
        turn = self.common_turn[:, 0]
        steps = np.angle(turn[1:] * turn[:-1].conj()) * (np.diff(self.history.runs) == 0)
        return float(np.cumsum(steps).std())

    def fading(self, path: int) -> Fading:
        return fading_of(squared(self.gains[:, path]), self.history.runs, self.history.segments)

    def scatter(self, path: int, fading: Fading) -> float:
        """Returns the scatter's share of the path's power, if that is small."""
        gain, noise = fading.steadied(self.gains[:, path], self.noises[path])
        return _scatter_share(squared(gain), noise)

    def _reference(self) -> int | None:
        """Returns the strongest path whose phase is that of the oscillators."""
        for path in np.argsort(self.powers)[::-1][:_MOST_REFERENCES]:
            power, noise = self.powers[path], self.noises[path]
            if power <= max(_CLEAR_PATH * noise, _WEAKEST_REFERENCE * self.powers.max()):
                break
            if _plainly_fades(squared(self.gains[:, path]), noise):
                continue
            fading = self.fading(path)
            if not fading.clear_rows(self.gains[:, path], noise).all():
                continue
            scatter = self.scatter(path, fading)
            if scatter < _STILL_SCATTER:
                return int(path)
            wander = _phase_variance(self.gains[:, path], self.history.runs)
            if scatter < _STEADY_SCATTER and wander > _WANDER_OVER_SCATTER * (
                scatter + noise / power
            ):
                return int(path)
        return None

    @functools.cached_property
    def are_still(self) -> Array:
        """Whether each path is still.

        Noise does not carry over from one row to the next, and change does.
        """
        mean, count = self.gains.mean(axis=0), len(self.gains)
        change = self.gains - mean
        lasting = np.abs((change[1:] * change[:-1].conj()).sum(axis=0)) / count
        by_chance = _NOISE_DEVIATIONS * squared(change).mean(axis=0) / np.sqrt(count)
        is_mostly_mean = squared(mean) > (self.powers - self.noises) / 2
        return np.asarray(is_mostly_mean & (lasting < _STILL_SCATTER * squared(mean) + by_chance))

    @functools.cached_property
    def _of_each_tap(self) -> Spectra | None:
        return doppler_spectra(self.taps.rows, self.history.runs, self.history.step_s)

    @functools.cached_property
    def _spurs(self) -> Array:
        """Marks the bins of the spectra that hold a radio's line, and no path's."""
        history, turn = self.history, 1 if self.common_turn is None else self.common_turn
        # The weakest taps one by one would be those that a spur happens to miss.
        first = np.convolve(self._tap_powers, np.ones(_QUIET_TAPS), "valid").argmin()
        rows = history.rows[:, first : first + _QUIET_TAPS]
        busy, quiet = self._of_each_tap, doppler_spectra(rows * turn, history.runs, history.step_s)
        return spur_bins(busy, quiet) if busy and quiet and quiet.power.any() else np.zeros(0, bool)

    @functools.cached_property
    def _of_taps(self) -> Spectra | None:
        """The spectrum of all taps together, with its noise."""
        if (spectra := self._of_each_tap) is None or not spectra.power.any():
            return None
        return bridged(
            spectra._replace(power=spectra.power.sum(axis=1, keepdims=True)), self._spurs
        )

    def _unwrapped(self, spectra: Spectra) -> Spectra:
        """Centres the circle of frequencies on the channel, wherever the tracker locked."""
        if not self.tracked or (whole := self._of_taps) is None:
            return spectra
        frequencies_hz, step_s = whole.frequencies_hz, self.history.step_s
        mean_turn = np.exp(2j * np.pi * frequencies_hz * step_s) @ whole.power[:, 0]
        bins = round(np.angle(mean_turn) / (2 * np.pi) * len(frequencies_hz))
        return spectra._replace(
            frequencies_hz=frequencies_hz + bins / (len(frequencies_hz) * step_s),
            power=np.roll(spectra.power, -bins, axis=0),
        )

    @functools.cached_property
    def _whole(self) -> ChannelSpectrum | None:
        if self._of_taps is None:
            return None
        spectra = self._unwrapped(self._of_taps)
        return channel_spectrum(spectra.power[:, 0], spectra.averages)

    @functools.cached_property
    def _spectra_as_turned(self) -> Spectra | None:
        spectra = doppler_spectra(self.gains, self.history.runs, self.history.step_s)
        return spectra and channel_spectra(self._unwrapped(bridged(spectra, self._spurs)))

    @functools.cached_property
    def offset_hz(self) -> float:
        """Between free radios, a shift that all paths share cannot be told from the carrier's.

        So shifts count from the mean of all paths, or from a steady path that is as good as that.
        """
        spectra = self._spectra_as_turned
        if spectra is None or not self.tracked or self.is_still:
            return 0.0
        shift_hz, spread_hz = mean_and_spread(spectra.frequencies_hz, spectra.power.sum(axis=1))
        if self.common_turn is not None and abs(shift_hz) < _LEAST_SHIFT * spread_hz:
            return 0.0
        return shift_hz

    @property
    def is_still(self) -> bool:
        return self.common_turn is not None and bool(self.are_still.all())

    def _less_offset(self, spectra: Spectra) -> Spectra:
        return spectra._replace(frequencies_hz=spectra.frequencies_hz - self.offset_hz)

    def _centred(self, spectra: Spectra | None) -> Spectra | None:
        return spectra and self._less_offset(self._unwrapped(spectra))

    @functools.cached_property
    def spectra(self) -> Spectra | None:
        """The Doppler spectra, with a column for each path, less its noise."""
        return self._spectra_as_turned and self._less_offset(self._spectra_as_turned)

    @property
    def spectrum(self) -> tuple[Array, Array] | None:
        """The frequencies and the powers of the whole channel's spectrum, less its noise."""
        if self.spectra is None or self._whole is None:
            return None
        return self.spectra.frequencies_hz, self._whole.power

    def scattering_function(self, weights: Array | None = None) -> Spectra | None:
        """Returns Doppler spectra: of each of history.taps, or of each column of their weights."""
        history, turn = self.history, 1 if self.common_turn is None else self.common_turn
        rows = history.rows if weights is None else history.rows @ weights
        return self._centred(doppler_spectra(rows * turn, history.runs, history.step_s))

    def doppler(self, path: int | None = None) -> DopplerMoments | None:
        """Returns the Doppler moments of one path or of all. None if there is no spectrum."""
        if self.spectra is None or self._whole is None:
            return None
        power = self._whole.power if path is None else self.spectra.power[:, path]
        if not power.any():
            return None
        if self.is_still or (
            path is not None and self.common_turn is not None and self.are_still[path]
        ):
            return DopplerMoments(0.0 - self.offset_hz, 0.0, 0.0)
        return moments(self.spectra.frequencies_hz, power)

    def is_mostly_phase_noise(self) -> bool:
        """Tells whether phase noise may make up half the variance of what is left as the band."""
        if self._whole is None or self.is_still:
            return False
        power, wander = self._whole
        spread = mean_and_spread(np.arange(len(power)), power)[1]
        return wander > max(spread**2 / 2, _FINEST_SPREAD**2)

    @functools.cached_property
    def strongest_fading(self) -> Fading:
        return self.fading(int(self.powers.argmax()))

    @functools.cached_property
    def fades(self) -> bool:
        """Whether the strongest path does."""
        path = int(self.powers.argmax())
        return (
            bool(self.powers[path]) and self.scatter(path, self.strongest_fading) > _STEADY_SCATTER
        )

    @property
    def cycles(self) -> float | None:
        """The cycles of the strongest path's fading, in the rows that are kept.

        None if it does not fade.
        """
        return self.strongest_fading.cycles if self.fades else None

    def only_drifts(self, fewest_cycles: float) -> bool:
        """Tells whether the strongest path's level changes too slowly to be told from a trend."""
        path, rate = int(self.powers.argmax()), self.strongest_fading.rate
        if rate is None or not self.powers[path] or rate * len(self.gains) >= fewest_cycles:
            return False
        return self.scatter(path, self.strongest_fading) > _LEAST_DRIFT

    def is_smeared(self) -> bool:
        """Tells whether the oscillators have widened the spectrum, and could not be taken out."""
        path = int(self.powers.argmax())
        doppler, fading = self.doppler(path), self.strongest_fading
        if not self.tracked or self.common_turn is not None or not doppler or not fading.rate:
            return False
        power = squared(fading.steadied(self.gains[:, path], self.noises[path])[0])
        by_level_hz = fading.rate / self.history.step_s * power.std() / power.mean() / np.sqrt(2)
        bin_hz = float(np.diff(self.spectra.frequencies_hz[:2])[0]) if self.spectra else 0.0
        return bool(doppler.spread_hz > _SMEARED * by_level_hz + bin_hz)
