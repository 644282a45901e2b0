"""The strongest taps against time, in bounded memory."""

import numpy as np

from ..base.arrays import Array, squared

MOST_ROWS, MOST_COLUMNS = 8192, 192  # 12 MB for each link
LOCAL_PROFILES = 512
# A tap's claim to be kept spreads over three chips, and fades a little with each tap.
_PULSE_CHIPS, _CLAIM_PER_TAP = 3, 0.9
# Rows may be averaged in pairs while the correlation two rows apart is this much of that one row
# apart. Noise is in neither. The Doppler spread is then under 2.3% of the rows' rate.
_OVERSAMPLED = 0.97
# That is judged on taps 10 dB over the weakest, and within 30 dB of the strongest.
_STRONG_OVER_WEAKEST, _STRONG_UNDER_PEAK = 10, 1e-3
# A pair across a break is spoilt, so breaks must be rare.
_ROWS_PER_BREAK = 256


def _busiest_taps(power: Array, resolution: float) -> Array:
    """Taps near a strong one count too: they hold its pulse, or a path that has faded."""
    if len(power) <= MOST_COLUMNS:
        return np.arange(len(power))
    nearby = power.copy()
    for shift in range(1, int(min(_PULSE_CHIPS * resolution, MOST_COLUMNS / 4)) + 2):
        nearby = np.maximum(
            nearby,
            _CLAIM_PER_TAP**shift * np.maximum(np.roll(power, shift), np.roll(power, -shift)),
        )
    return np.sort(np.argpartition(nearby, -MOST_COLUMNS)[-MOST_COLUMNS:])


class TapHistory:
    """When full, it averages rows in pairs while the channel is slow enough, and then stops."""

    def __init__(self, first_power: Array, resolution: float, step_s: float) -> None:
        self.taps = _busiest_taps(first_power, resolution)
        self._rows = np.zeros((MOST_ROWS, len(self.taps)), np.complex64)
        self._runs = np.zeros(MOST_ROWS, np.int64)
        self._snapshot_s, self._per_row, self._added, self._run = step_s, 1, 0, 0
        self._local, self._per_local, self._seen = np.zeros((LOCAL_PROFILES, len(self.taps))), 1, 0

    @property
    def step_s(self) -> float:
        return self._snapshot_s * self._per_row

    @property
    def snapshots_per_row(self) -> int:
        return self._per_row

    @property
    def rows(self) -> Array:
        return self._rows[: self._added // self._per_row] / np.float32(self._per_row)

    @property
    def runs(self) -> Array:
        """Rows of one number follow each other evenly in time."""
        return self._runs[: self._added // self._per_row]

    def local_profiles(self) -> tuple[Array, float]:
        """Mean powers over even stretches of the whole sounding, and a stretch's length."""
        whole = self._local[: self._seen // self._per_local] / self._per_local
        return whole, self._per_local * self._snapshot_s

    def _add_local(self, responses: Array) -> None:
        while (self._seen + len(responses)) // self._per_local >= LOCAL_PROFILES:
            pairs = self._local[::2] + self._local[1::2]
            self._local, self._per_local = np.concatenate([pairs, 0 * pairs]), 2 * self._per_local
        rows = (self._seen + np.arange(len(responses))) // self._per_local
        firsts = np.flatnonzero(np.diff(rows, prepend=-1))
        self._local[rows[firsts]] += np.add.reduceat(squared(responses[:, self.taps]), firsts)
        self._seen += len(responses)

    def add(self, responses: Array, breaks: Array) -> None:
        self._add_local(responses)
        while len(responses) and (room := MOST_ROWS * self._per_row - self._added):
            rows = (self._added + np.arange(min(room, len(responses)))) // self._per_row
            firsts = np.flatnonzero(np.diff(rows, prepend=-1))
            runs = self._run + np.cumsum(breaks[:room])
            self._rows[rows[firsts]] += np.add.reduceat(responses[:room, self.taps], firsts)
            self._runs[rows] = runs
            self._added, self._run = self._added + len(rows), int(runs[-1])
            responses, breaks = responses[room:], breaks[room:]
            if len(rows) == room and self._is_oversampled():
                self._halve()

    def _is_oversampled(self) -> bool:
        power = squared(self._rows).mean(axis=0)
        least = min(
            max(_STRONG_OVER_WEAKEST * power.min(), _STRONG_UNDER_PEAK * power.max()), power.max()
        )
        strong = self._rows[:, power >= least]
        one, two = ((strong[lag:] * strong[:-lag].conj()).real.mean(axis=0) for lag in (1, 2))
        has_few_breaks = self._runs[-1] - self._runs[0] < MOST_ROWS / _ROWS_PER_BREAK
        return bool(has_few_breaks and np.all(two > _OVERSAMPLED * np.abs(one)))

    def _halve(self) -> None:
        half = MOST_ROWS // 2
        self._rows[:half] = self._rows[::2] + self._rows[1::2]
        self._rows[half:] = 0
        self._runs[:half] = self._runs[1::2].copy()
        self._per_row *= 2
