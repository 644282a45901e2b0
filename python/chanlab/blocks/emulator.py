"""The fading channel, for NumPy and as a block."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .. import _native
from ..models.arrays import Array
from ..models.errors import InputError
from ..models.records import integer
from ..models.scenario import Scenario
from .buffers import bound_buffers, buffer_samples
from .live_control import Controller, LiveSettings
from .specs.channel import channel_spec, choose_seed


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


class fading_channel(_native.fading_channel, LiveSettings):
    """A scenario as a GNU Radio block. With no seed it draws one, and keeps it in `seed`.

    `gains_every` adds a last output of `gains_per_item` true path gains, for every so many
    samples. `low_latency` holds its buffers to about 2 ms, at some cost in speed.
    """

    def __init__(
        self,
        scenario: Scenario,
        sample_rate_hz: float,
        seed: int | None = None,
        *,
        gains_every: int = 0,
        low_latency: bool = False,
    ) -> None:
        chosen_seed = choose_seed(seed)
        spec = channel_spec(scenario, sample_rate_hz, chosen_seed)
        every = integer(0, 2**31 - 1)(gains_every, "gains_every")
        super().__init__(spec, every, buffer_samples(sample_rate_hz, low_latency))
        if low_latency:
            bound_buffers(self, sample_rate_hz)
        self.seed = chosen_seed
        self.gains_per_item = (
            sum(len(line.paths) for line in spec.lines) * spec.inputs * spec.outputs
        )
        self._controller = Controller(scenario, sample_rate_hz, chosen_seed, self._updater())
        self._set_control_handler(self._controller.take_message)

    def request(self, **keys: Any) -> None:
        """Acts as a message on the port "control" does: a bad value is logged and ignored."""
        self._controller.request(keys)
