"""The fading channel, for NumPy."""

from __future__ import annotations  # so that help() shows the types by their short names

import contextlib
import threading
from collections.abc import Iterator

import numpy as np
from numpy.typing import ArrayLike

from .. import _native
from ..base.arrays import Array
from ..base.errors import refusal, warn_of
from ..base.notices import Notice
from ..base.quantities import read_threads
from ..base.units import quantity
from ..scenario.card import headline, scenario_card
from ..scenario.schema import Scenario, holding_its_files
from .compile.channel import channel_spec, choose_seed
from .drive.controller import Controller
from .live_control import LiveSettings


def _sample_numbers(samples: ArrayLike) -> Array:
    numbers = np.asarray(samples)
    if numbers.ndim != 1 or not np.all(np.abs(numbers) < 2**52) or np.any(numbers % 1):
        raise refusal("bad_times")
    return numbers.astype(np.int64)


class Emulator(LiveSettings):
    """Applies a scenario to arrays, with the same engine as the block `fading_channel`.

    One thread at a time may pass samples or ask for the true paths, and a second gets an
    InputError. Any thread may call the setters.

    Args:
        scenario: The channel.
        sample_rate_hz: In samples per second.
        seed: From 0 to 2**64 - 1. One seed gives one channel. With None it draws one.
        threads: How many share the work. The output is the same for any number. More than one pays
            for calls of some 20,000 samples or more.

    Attributes:
        seed: The seed in use.
        latency_samples: The fixed delay of the output, on top of each path's own.

    Examples:
        >>> eva = chanlab.Scenario.from_profile("EVA", max_doppler_hz=70)
        >>> chanlab.Emulator(eva, sample_rate_hz=30.72e6, seed=1).process(np.ones(1000)).shape
        (1000,)
    """

    def __init__(
        self,
        scenario: Scenario,
        sample_rate_hz: float,
        seed: int | None = None,
        *,
        threads: int = 1,
    ) -> None:
        self.seed, scenario = choose_seed(seed), holding_its_files(scenario)
        self._turn = threading.Lock()
        self.latency_samples = _native.LATENCY_SAMPLES
        spec = channel_spec(scenario, sample_rate_hz, self.seed)
        self._engine = _native.Channel(spec, read_threads(threads, "threads"))
        self._controller = Controller(scenario, sample_rate_hz, self.seed, self._engine)
        self._rate_hz, self._inputs = float(sample_rate_hz), scenario.inputs
        self._run_outs_told = 0
        warn_of(self._controller.warnings)

    def __repr__(self) -> str:
        scenario, rate = self.scenario, quantity(self._rate_hz, "S/s", 6)
        ports = f"{scenario.inputs}×{scenario.outputs}"
        return f"<Emulator: {headline(scenario)}, {ports}, {rate}, seed {self.seed}>"

    def _repr_html_(self) -> str:
        title = f"Emulator at {quantity(self._rate_hz, 'S/s', 6)}, with seed {self.seed}"
        card = scenario_card(self.scenario, title, self.seed)
        card.add_warnings(self._controller.warnings)
        return card.html()

    @property
    def _input_level(self) -> _native.LevelReading:
        return self._engine.input_level

    @contextlib.contextmanager
    def _alone(self) -> Iterator[None]:
        """The engine has one time and one set of buffers."""
        if not self._turn.acquire(blocking=False):
            raise refusal("emulator_in_use")
        try:
            yield
        finally:
            self._turn.release()

    def process(self, samples: ArrayLike) -> Array:
        """Passes the next stretch of a stream through the channel.

        Args:
            samples: Complex, with shape (n,) for one input or (inputs, n) for several.

        Returns:
            The output as complex64, `latency_samples` late, with shape (n,) or (outputs, n). Only a
            clock offset makes it longer or shorter than the input.

        Examples:
            >>> emulator = chanlab.Emulator(scenario, sample_rate_hz=1e6)
            >>> response = emulator.process([1] + [0] * 29)[emulator.latency_samples :]
            >>> np.flatnonzero(abs(response) > 0.1)
            array([0, 5])
        """
        streams = np.atleast_2d(np.asarray(samples, np.complex64))
        if streams.shape[:-1] != (self._inputs,):
            wanted = "(n,)" if self._inputs == 1 else f"({self._inputs}, n)"
            raise refusal("bad_input_shape", shape=np.shape(samples), wanted=wanted)
        with self._alone():
            output = self._engine.process(streams)
        if self._engine.run_out_count > self._run_outs_told:
            self._run_outs_told = self._engine.run_out_count
            warn_of([Notice.in_words("run_out", _native.RUN_OUT_WARNING)])
        return np.asarray(output[0]) if len(output) == 1 else output

    def true_gains(self, samples: ArrayLike) -> Array:
        """Returns each path's complex gain, to compare with what a receiver estimates.

        Args:
            samples: Whole sample numbers, with shape (n,). They count the input, and so lead the
                output by the latency.

        Returns:
            An array of shape (paths, n), or (outputs, inputs, paths, n) for several ports.

        Examples:
            >>> abs(emulator.true_gains([0])).round(2).tolist()
            [[1.0], [0.5]]
        """
        with self._alone():
            gains = self._engine.true_gains(_sample_numbers(samples)).transpose(2, 3, 1, 0)
        return np.asarray(gains[0, 0]) if gains.shape[:2] == (1, 1) else gains

    def true_delays_s(self, samples: ArrayLike) -> Array:
        """Returns each path's delay in seconds, with shape (paths, n).

        Args:
            samples: Whole sample numbers, with shape (n,).

        Examples:
            >>> (emulator.true_delays_s([0]) * 1e6).round(3).tolist()
            [[0.0], [5.0]]
        """
        with self._alone():
            return self._engine.true_delays(_sample_numbers(samples)).T / self._rate_hz
