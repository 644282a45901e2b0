"""The fading channel, for NumPy."""

import numpy as np
from numpy.typing import ArrayLike

from .. import _native
from ..base.arrays import Array
from ..base.errors import InputError
from ..scenario.schema import Scenario
from .compile.channel import channel_spec, choose_seed
from .live_control import Controller, LiveSettings


def _sample_numbers(samples: ArrayLike) -> Array:
    numbers = np.asarray(samples)
    if numbers.ndim != 1 or not np.all(np.abs(numbers) < 2**52) or np.any(numbers % 1):
        raise InputError("give the times as a list of whole sample numbers")
    return numbers.astype(np.int64)


class Emulator(LiveSettings):
    """A scenario applied to arrays. With no seed it draws one, and keeps it in `seed`."""

    def __init__(self, scenario: Scenario, sample_rate_hz: float, seed: int | None = None) -> None:
        self.seed = choose_seed(seed)
        self.latency_samples = _native.LATENCY_SAMPLES
        self._engine = _native.Channel(channel_spec(scenario, sample_rate_hz, self.seed))
        self._controller = Controller(scenario, sample_rate_hz, self.seed, self._engine.update)
        self._rate_hz, self._inputs = float(sample_rate_hz), scenario.inputs

    def process(self, samples: ArrayLike) -> Array:
        """The next stretch of output, `latency_samples` late.

        Shapes are (n,) for one port and (ports, n) for several. Only a clock offset makes
        the output longer or shorter than the input.
        """
        streams = np.atleast_2d(np.asarray(samples, np.complex64))
        if streams.shape[:-1] != (self._inputs,):
            wanted = "(n,)" if self._inputs == 1 else f"({self._inputs}, n)"
            raise InputError(f"the input has shape {np.shape(samples)}; give shape {wanted}")
        output = self._engine.process(streams)
        return np.asarray(output[0]) if len(output) == 1 else output

    def true_gains(self, samples: ArrayLike) -> Array:
        """Each path's gain at these sample numbers, which lead the output by the latency.

        The shape is (paths, n), or (outputs, inputs, paths, n) for several ports.
        """
        gains = self._engine.true_gains(_sample_numbers(samples)).transpose(2, 3, 1, 0)
        return np.asarray(gains[0, 0]) if gains.shape[:2] == (1, 1) else gains

    def true_delays_s(self, samples: ArrayLike) -> Array:
        """Each path's delay at these sample numbers, with shape (paths, n)."""
        return self._engine.true_delays(_sample_numbers(samples)).T / self._rate_hz
