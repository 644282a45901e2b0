"""The fading channel's block, and its control messages."""

from collections.abc import Mapping
from functools import partial
from typing import Any

import pmt
from gnuradio import gr

from .. import _native
from ..base.errors import InputError, refusal, warn_of
from ..base.quantities import read_threads
from ..base.records import flag, integer, text
from ..emulator.compile.channel import channel_spec, choose_seed
from ..emulator.drive.controller import Controller
from ..emulator.live_control import LiveSettings
from ..scenario.schema import Scenario, holding_its_files
from .buffers import bound_buffers, buffer_samples


def keys_of_message(message: Any) -> Mapping[str, Any]:
    """Reads the keys from a dictionary, or the (key . value) pair that GNU Radio's widgets send."""
    try:
        if pmt.is_pair(message) and pmt.is_symbol(pmt.car(message)):
            return {pmt.symbol_to_string(pmt.car(message)): pmt.to_python(pmt.cdr(message))}
        keys = pmt.to_python(message)
    except (ValueError, TypeError, RuntimeError):
        keys = None
    if not isinstance(keys, dict):
        raise refusal("bad_message", message=str(message))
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
        controller.change(keys_of_message(message))
    except InputError as error:
        _warn(error)


def gains_per_item(spec: _native.ChannelSpec) -> int:
    return sum(len(line.paths) for line in spec.lines) * spec.inputs * spec.outputs


def refuse_aligned_clock_offset(spec: _native.ChannelSpec) -> None:
    if spec.clock_offset:
        raise refusal("clock_offset_not_aligned", clock_offset=spec.clock_offset * 1000000.0)


class fading_channel(_native.fading_channel, LiveSettings):
    """A scenario as a GNU Radio block, with a complex stream for each input and output.

    Tags move with the signal. The message port "control" takes what `request` does, as a dictionary
    or a (key . value) pair. Each change fades in over 5 ms. When a flowgraph runs again, the
    channel goes on from where it was.

    Args:
        scenario: The channel.
        sample_rate_hz: In samples per second.
        seed: From 0 to 2**64 - 1. One seed gives one channel. With None it draws one.
        gains_every: If above 0, a last output gives the true path gains at every so many samples.
            Each item is a vector laid out as (paths, outputs, inputs).
        low_latency: Whether to hold its buffers to about 2 ms, at some cost in speed.
        aligned: Whether each output sample and tag is where its input was, with no latency. A
            finite stream then comes out as long as it went in. It excludes a clock offset.
        length_tag: The name of a tagged stream's length tags, such as "packet_len". The output is
            then aligned, and each packet comes out whole without waiting for the next.
        threads: How many share the work, with the same channel for any number. More than one pays
            with several antennas at megasamples a second.

    Attributes:
        seed: The seed in use.
        latency_samples: The fixed delay of the output, on top of each path's own. It is 11, or
            0 if aligned.
        gains_per_item: The length of each vector of gains.

    Examples:
        >>> graph, sink = gr.top_block(), blocks.vector_sink_c()
        >>> channel = chanlab.fading_channel(scenario, sample_rate_hz=1e6, seed=1)
        >>> graph.connect(chanlab.pn_source(probe, periods=2), channel, sink)
        >>> graph.run()
        >>> len(sink.data())
        1020
    """

    def __init__(
        self,
        scenario: Scenario,
        sample_rate_hz: float,
        seed: int | None = None,
        *,
        gains_every: int = 0,
        low_latency: bool = False,
        aligned: bool = False,
        length_tag: str | None = None,
        threads: int = 1,
    ) -> None:
        chosen_seed, scenario = choose_seed(seed), holding_its_files(scenario)
        spec = channel_spec(scenario, sample_rate_hz, chosen_seed)
        every = integer(0, 2**31 - 1)(gains_every, "gains_every")
        tag = "" if length_tag in (None, "") else text(length_tag, "length_tag")
        is_aligned = flag(aligned, "aligned") or bool(tag)
        if is_aligned:
            refuse_aligned_clock_offset(spec)
        threads = read_threads(threads, "threads")
        buffers = buffer_samples(sample_rate_hz, low_latency, threads)
        super().__init__(spec, every, buffers, is_aligned, tag, threads)
        if low_latency:
            bound_buffers(self, sample_rate_hz)
        self.seed = chosen_seed
        self.gains_per_item = gains_per_item(spec)
        self._controller = Controller(scenario, sample_rate_hz, chosen_seed, self._engine)
        self._set_control_handler(partial(_take_message, self._controller))
        warn_of(self._controller.warnings)

    def request(self, **keys: Any) -> None:
        """Changes the channel as a message does: a bad value is logged and ignored.

        Args:
            keys: Any of speed_m_s, max_doppler_hz, gain_db, snr_db, cross_coupling_db and scenario,
                as their setters take them. Also scenario_file, and the other keys of
                docs/control.md, such as profile, paths, bypass and freeze.

        Examples:
            >>> channel = chanlab.fading_channel(scenario, sample_rate_hz=1e6)
            >>> channel.request(profile="EPA", max_doppler_hz=5)
            >>> channel.scenario.profile
            'EPA'
        """
        _request(self._controller, keys)
