"""The fading channel, for NumPy and as a block."""

import numpy as np
from numpy.typing import ArrayLike

from .. import _native
from ..models.arrays import Array
from ..models.errors import InputError
from ..models.scenario import Scenario
from .channel_spec import channel_spec, choose_seed


class Emulator:
    """A scenario applied to arrays. With no seed it draws one, and keeps it in `seed`."""

    def __init__(self, scenario: Scenario, sample_rate_hz: float, seed: int | None = None) -> None:
        self.seed = choose_seed(seed)
        self.latency_samples = _native.LATENCY_SAMPLES
        self._spec = channel_spec(scenario, sample_rate_hz, self.seed)
        self._engine = _native.Channel(self._spec)

    def process(self, samples: ArrayLike) -> Array:
        """The next stretch of output, as long as `samples` and `latency_samples` late."""
        stream = np.asarray(samples, np.complex64)
        if stream.ndim != 1:
            raise InputError(f"the input has shape {stream.shape}; give shape (n,)")
        return self._engine.process(stream)


class fading_channel(_native.fading_channel):
    """A scenario as a GNU Radio block. With no seed it draws one, and keeps it in `seed`."""

    def __init__(self, scenario: Scenario, sample_rate_hz: float, seed: int | None = None) -> None:
        chosen_seed = choose_seed(seed)
        super().__init__(channel_spec(scenario, sample_rate_hz, chosen_seed))
        self.seed = chosen_seed
