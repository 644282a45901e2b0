"""Follows one running link, and keeps what its plots show. A look takes a bounded amount of work.

The fading is read at the instants of a fixed grid, of which each look adds the new ones. The
spectra need another spacing and a longer time, so they are read apart, and less often.
"""

import time
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ....base.arrays import Array, squared, to_db
from ....emulator.compile.channel import channel_spec
from ....emulator.link_view import ChannelState, LinkView, TruePaths
from ....scenario.schema import Scenario
from ....scenario.settings import settings_of
from ...channel import gains as from_gains
from ...channel.pace import SHOWN_CYCLES, reaches_hz

_POINTS = 600  # A trace has about one for each pixel.
_FEWEST_POINTS = 60
_MOST_ROWS = 200  # of the frequency response
_MOST_GAINS = 1 << 16  # The engine makes these in a few milliseconds.
_STILL_SPAN_S = 10.0
_LONGEST_SPAN_S = 120.0  # A slower channel would leave its plots empty for too long.
_STILL_REACH_HZ = 10.0  # This gives an axis to the spectrum of a channel that has none.
_WIDEST_BAND = 5  # times the telling one. Beyond it, the notches fall between the frequencies.
_SPECTRUM_EVERY_S = 0.5
_SEGMENT = 128  # A shorter one than the picture's settles sooner.
_STILL_SHARE = 1e-4  # Gains that change by less than this share stand still.
_FEWEST_IN_SEGMENT = 8
_AVERAGED_SEGMENTS = 20


class Choices(NamedTuple):
    """What the user has chosen to see. None leaves a span to the watch."""

    ports: tuple[int, int] = (0, 0)  # the input and the output
    span_s: float | None = None
    band_hz: float | None = None


class InNetwork(NamedTuple):
    """What a network does to a link, beside its scenario."""

    motion_hz: float = 0.0  # The nodes' motion shifts a direct ray by up to this much.
    has_flight: bool = False  # The distance between the nodes delays all paths.
    is_transposed: bool = False  # The scenario is that of the other direction.


class Paths(NamedTuple):
    """The paths that are there now."""

    numbers: Array  # They count from 1, through all stages.
    delays_s: Array  # They leave out `flight_s`.
    powers: Array
    flight_s: float  # For ends that are some way apart, it is the first path's delay.


class Spectra(NamedTuple):
    """The means over the last thousand Doppler cycles that were read, or over what has passed."""

    shifts_hz: Array
    powers: Array  # Its shape is (shifts, paths).
    blur_hz: float
    is_one_line: bool  # The gains stand still.
    is_whole: bool  # Enough time has passed for the finest bins.
    is_withheld: bool  # The track's shift cannot be taken out, so only the sums hold.


class Fading(NamedTuple):
    """The last `span_s`, from the oldest instant on. NaN stands for one that was not read."""

    span_s: float
    centre_db: Array
    total_db: Array
    frequencies_hz: Array
    response_db: Array  # Its shape is (rows, frequencies).
    cycles: float  # So many of the highest Doppler shift pass in the span.


@dataclass(frozen=True)
class Sight:
    paths: Paths
    fading: Fading
    spectra: Spectra | None
    track_shift_hz: float | None


class _Grid(NamedTuple):
    step: int
    points: int
    band_hz: float
    ports: tuple[int, int]


def _shifted(values: Array, count: int) -> Array:
    """Drops the oldest rows, and makes room for as many."""
    moved = np.full_like(values, np.nan)
    moved[: max(len(values) - count, 0)] = values[count:]
    return moved


class _History:
    """The gains at the instants of one grid. Only every few instants have a response."""

    def __init__(self, grid: _Grid) -> None:
        self.grid, self.newest = grid, -1
        self._every = -(-grid.points // _MOST_ROWS)
        self.frequencies_hz = from_gains.band_frequencies_hz(grid.band_hz)
        self.levels_db = np.full((grid.points, 2), np.nan)
        shape = grid.points // self._every, len(self.frequencies_hz)
        self.response_db = np.full(shape, np.nan, np.float32)

    def move_on(self, first: int, last: int) -> Array:
        """Moves on to the sample `last`, and returns the new instants from `first` on."""
        before, self.newest = self.newest, last // self.grid.step
        self.levels_db = _shifted(self.levels_db, self.newest - before)
        rows = self.newest // self._every - before // self._every
        self.response_db = _shifted(self.response_db, rows)
        oldest = max(before + 1, self.newest + 1 - self.grid.points, -(-first // self.grid.step))
        return self.grid.step * np.arange(oldest, self.newest + 1, dtype=np.int64)

    def fill(self, samples: Array, gains: Array, delays_s: Array) -> None:
        instants = samples // self.grid.step
        powers = np.stack([squared(gains.sum(axis=1)), squared(gains).sum(axis=1)], axis=1)
        self.levels_db[instants - self.newest - 1] = to_db(powers)
        rows = instants // self._every - self.newest // self._every - 1
        has_row = (instants % self._every == 0) & (rows >= -len(self.response_db))
        if has_row.any():
            response = from_gains.response_powers(
                gains[has_row], delays_s[has_row], self.frequencies_hz
            )
            self.response_db[rows[has_row]] = to_db(response)


class Watch:
    def __init__(self, view: LinkView, place: InNetwork) -> None:
        self.view, self._place = view, place
        self._scenario: Scenario | None = None
        self._state: ChannelState | None = None
        self._choices = Choices()
        self._first_state = view.state() if view.now() == 0 else None
        self._restart()

    def ports(self) -> tuple[int, int]:
        """Returns the numbers of outputs and of inputs."""
        scenario = self.view.state().scenario
        counts = scenario.outputs, scenario.inputs
        return (counts[1], counts[0]) if self._place.is_transposed else counts

    def _restart(self) -> None:
        self._last = -1  # the latest sample that was read
        self._unchanged_since = 0  # The view cannot give again what came before a change.
        self._history: _History | None = None
        self._sight: Sight | None = None
        self._is_there: Array = np.zeros(0, bool)
        self._latest: TruePaths | None = None
        self._forget_spectra()

    def _forget_spectra(self) -> None:
        self._spectra: Spectra | None = None
        self._segments, self._segment_end, self._spectra_due_s = 0.0, 0, 0.0

    def _plan_for(self, scenario: Scenario) -> None:
        """Any seed will do, since none changes how fast a path fades or how far the echoes lie."""
        rate_hz, settings = self.view.sample_rate_hz, settings_of(scenario)
        spec = channel_spec(scenario, rate_hz, 0)
        self._scenario, self._steady_path = scenario, from_gains.first_steady_path(settings)
        self._reaches_hz = reaches_hz(scenario, settings, spec, rate_hz)
        self._gains_per_instant = len(self._reaches_hz) * spec.inputs * spec.outputs
        self._widest_hz = _WIDEST_BAND * from_gains.band_of_settings_hz(settings)

    def _reach_hz(self) -> float:
        """A timeline's spans follow the stage that is playing."""
        reaches_hz = self._reaches_hz
        if len(self._is_there) == len(reaches_hz) and self._is_there.any():
            reaches_hz = reaches_hz[self._is_there]
        return max(float(reaches_hz.max()), self._place.motion_hz)

    def _grid(self) -> _Grid:
        (ports, span_s, band_hz), rate_hz = self._choices, self.view.sample_rate_hz
        if span_s is None:
            reach_hz = self._reach_hz()
            span_s = float(f"{SHOWN_CYCLES / reach_hz:.1g}") if reach_hz else _STILL_SPAN_S
            span_s = min(span_s, _LONGEST_SPAN_S)
        affordable = _MOST_GAINS // self._gains_per_instant
        points = int(np.clip(affordable, _FEWEST_POINTS, _POINTS)) // 6 * 6  # The rows divide it.
        step = max(1, round(span_s * rate_hz / points))
        return _Grid(step, points, band_hz or min(rate_hz, self._widest_hz), ports)

    def _of_link(self, paths: TruePaths) -> Array:
        sent, taken = self._choices.ports
        return paths.gains[:, :, taken, sent]

    def _read_fading(self, last: int) -> None:
        first = 0
        if self._history is None or self._history.grid != self._grid():
            self._history, first = _History(self._grid()), self._unchanged_since
        instants = self._history.move_on(first, last)
        # With the last look's end among them, a change since then always parts the answer.
        ends = [each for each in (self._last, last) if each >= 0]
        pieces = self.view.true_paths(np.union1d(instants, ends))
        for piece in pieces:
            on_grid = np.isin(piece.samples, instants)
            gains = self._of_link(piece)[on_grid]
            self._history.fill(piece.samples[on_grid], gains, piece.delays_s[on_grid])
        self._latest, is_there = pieces[-1], pieces[-1].gains[-1].any(axis=(1, 2))
        if len(pieces) > 1:
            self._unchanged_since = int(pieces[-1].samples[0])
        if len(pieces) > 1 or not np.array_equal(is_there, self._is_there):
            self._forget_spectra()
        self._last, self._is_there = last, is_there

    def _read_spectra(self, state: ChannelState) -> None:
        """Before a change the view gives the new channel, so its spectra show at once."""
        rate_hz, reach_hz, scenario = self.view.sample_rate_hz, self._reach_hz(), state.scenario
        step = max(1, int(rate_hz / (from_gains.STEPS_PER_CYCLE * (reach_hz or _STILL_REACH_HZ))))
        affordable = max(4 * _MOST_GAINS // self._gains_per_instant, _FEWEST_IN_SEGMENT)
        wanted = min(_SEGMENT, affordable) if reach_hz else 1
        length = min(wanted, self._last // step + 1)
        paths = self.view.true_paths(self._last - step * np.arange(length)[::-1])[-1]
        # The time before a path came, as at the start of a stage, would lower its mean.
        are_there = paths.gains[:, self._is_there].any(axis=(2, 3)).all(axis=1)
        length = int(np.cumprod(are_there[::-1]).sum())
        if length < min(wanted, _FEWEST_IN_SEGMENT):
            return
        paths = TruePaths(*(each[-length:] for each in paths))
        gains, is_withheld = self._of_link(paths), False
        if scenario.track and scenario.carrier_hz and reach_hz:
            if (track_s := self._track_delays_s(paths)) is None:
                is_withheld = True
            else:
                gains = from_gains.without_track(gains, track_s, scenario.carrier_hz)
        is_one_line = np.abs(gains - gains[-1]).max() <= _STILL_SHARE * np.abs(gains).max()
        powers = from_gains.segment_spectra(gains[:, self._is_there])
        weight = min(1.0, (self._last - self._segment_end) / (length * step))
        if self._spectra and self._spectra.is_whole and not self._spectra.is_one_line:
            self._segments = min(self._segments + weight, _AVERAGED_SEGMENTS)
            powers = (
                self._spectra.powers + (powers - self._spectra.powers) * weight / self._segments
            )
        else:
            self._segments = 1.0
        self._segment_end, step_s = self._last, step / rate_hz
        blur_hz = from_gains.resolution_hz(length * step_s)
        shifts_hz = from_gains.segment_shifts_hz(step_s)
        self._spectra = Spectra(
            shifts_hz, powers, blur_hz, is_one_line, is_one_line or length == wanted, is_withheld
        )

    def _track_delays_s(self, paths: TruePaths) -> Array | None:
        """The engine may still have the paths of the state before, for a moment."""
        if self._steady_path is None or self._steady_path >= paths.delays_s.shape[1]:
            return None
        return paths.delays_s[:, self._steady_path]

    def _track_shift_hz(self, state: ChannelState) -> float | None:
        """The shift is the carrier times the rate at which the delay shrinks."""
        scenario = state.scenario
        if not (scenario.track and scenario.carrier_hz and self._last):
            return None
        paths = self.view.true_paths(np.array([self._last - 1, self._last]))[-1]
        if (delays_s := self._track_delays_s(paths)) is None:
            return None
        return float((delays_s[0] - delays_s[-1]) * self.view.sample_rate_hz * scenario.carrier_hz)

    def _paths(self, state: ChannelState) -> Paths:
        assert self._latest is not None
        delays_s, is_there = self._latest.delays_s[-1], self._is_there
        flight_s = float(delays_s.min()) if state.scenario.track or self._place.has_flight else 0.0
        powers = squared(self._of_link(self._latest)[-1, is_there])
        numbers = np.arange(len(powers)) if state.is_bypassed else np.flatnonzero(is_there)
        return Paths(1 + numbers, delays_s[is_there] - flight_s, powers, flight_s)

    def _fading(self) -> Fading:
        history = self._history
        assert history is not None
        span_s = history.grid.points * history.grid.step / self.view.sample_rate_hz
        centre_db, total_db = history.levels_db.T
        cycles = span_s * self._reach_hz()
        return Fading(
            span_s, centre_db, total_db, history.frequencies_hz, history.response_db, cycles
        )

    def look(self, choices: Choices) -> Sight | None:
        """Returns the same sight while nothing has happened, and None until a sample has passed."""
        last, state = self.view.now() - 1, self.view.state()
        if last < self._last:  # The flowgraph was started again.
            self._restart()
        if last < 0 or (last == self._last and choices == self._choices):
            return self._sight
        if state.scenario != self._scenario:
            self._plan_for(state.scenario)
        if self._last < 0 and state != self._first_state:
            self._unchanged_since = last
        if state != self._state or choices.ports != self._choices.ports:
            self._forget_spectra()
        self._state, self._choices = state, choices
        self._read_fading(last)
        if time.monotonic() >= self._spectra_due_s:
            self._read_spectra(state)
            self._spectra_due_s = time.monotonic() + _SPECTRUM_EVERY_S if self._spectra else 0.0
        paths = self._paths(state)
        self._sight = Sight(paths, self._fading(), self._spectra, self._track_shift_hz(state))
        return self._sight
