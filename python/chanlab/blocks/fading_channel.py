"""The fading channel's block, and its control messages."""

from collections.abc import Mapping
from functools import partial
from typing import Any

import pmt
from gnuradio import gr

from .. import _native
from ..base.errors import InputError, shown
from ..base.records import integer
from ..emulator.compile.channel import channel_spec, choose_seed
from ..emulator.live_control import Controller, LiveSettings
from ..scenario.schema import Scenario
from .buffers import bound_buffers, buffer_samples


def _keys_of(message: Any) -> Mapping[str, Any]:
    """From a dictionary, or the (key . value) pair that GNU Radio's widgets send."""
    try:
        if pmt.is_pair(message) and pmt.is_symbol(pmt.car(message)):
            return {pmt.symbol_to_string(pmt.car(message)): pmt.to_python(pmt.cdr(message))}
        keys = pmt.to_python(message)
    except (ValueError, TypeError, RuntimeError):
        keys = None
    if not isinstance(keys, dict):
        raise InputError(f"found {shown(str(message))}; send a dictionary or a (key . value) pair")
    return keys


def _warn(error: InputError) -> None:
    gr.logger("fading_channel").warn(f"control ignored: {error}")


def _request(controller: Controller, keys: Mapping[str, Any]) -> None:
    try:
        controller.change(keys)
    except InputError as error:
        _warn(error)


def _take_message(controller: Controller, message: Any) -> None:
    try:
        controller.change(_keys_of(message))
    except InputError as error:
        _warn(error)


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
        self._set_control_handler(partial(_take_message, self._controller))

    def request(self, **keys: Any) -> None:
        """Acts as a message on the port "control" does: a bad value is logged and ignored."""
        _request(self._controller, keys)
