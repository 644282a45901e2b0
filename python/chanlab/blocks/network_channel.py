"""A network's block, and its control messages."""

from collections.abc import Callable
from functools import partial
from typing import Any

from gnuradio import gr

from .. import _native
from ..base.errors import InputError, refusal
from ..base.quantities import read_rate
from ..network.air import Air
from ..network.array_network import ArrayNetwork, air_of
from ..radios.rates import is_same_rate
from .buffers import buffer_samples
from .fading_channel import keys_of_message


def _listed(changes: Any) -> list[Any]:
    return list(changes) if isinstance(changes, list | tuple) else [changes]


def _request(network: Air, message: Any, read: Callable[[Any], Any] = lambda keys: keys) -> None:
    try:
        warnings = network.take_message(read(message))
    except InputError as error:
        warnings = [error.notice.about("control ignored")]
    for warning in warnings:
        gr.logger("network_channel").warn(str(warning))


def prepare(network: Air, flowgraph_hz: float | None, changes: Any) -> None:
    """Checks that it suits a block, and makes the first changes."""
    if not network.links:
        raise refusal("no_links")
    own_hz = network.sample_rate_hz
    if flowgraph_hz is not None and not is_same_rate(read_rate(flowgraph_hz, "the rate"), own_hz):
        raise refusal("network_rate_differs", flowgraph_hz=flowgraph_hz, own_hz=own_hz)
    for change in _listed(changes):
        network.take_message(change)


class network_channel(_native.network_block):
    """A Network as a GNU Radio block. It opens none of the ends that the nodes name.

    It has an input for each antenna of each sender, and an output for each antenna of each
    receiver, both in the order of the nodes. The outputs are 11 samples late, and carry no tags.
    The message port "control" takes one dictionary of those that `request` does.

    Args:
        network: A Network that no other block uses.
        sample_rate_hz: The flowgraph's rate, if it is to be checked against the network's.
        changes: What `request` takes, to be applied before the start. A bad value is an error here.

    Attributes:
        network: The Network. Its `set_link` and `status` work while the flowgraph runs.

    Examples:
        >>> graph, heard = gr.top_block(), [blocks.vector_sink_c() for _ in network.receivers]
        >>> air = chanlab.network_channel(network)
        >>> for port, sink in enumerate(heard):
        ...     graph.connect(chanlab.pn_source(probe, periods=2), (air, port), sink)
        >>> graph.run()
        >>> len(heard[0].data())
        1020
    """

    def __init__(
        self, network: ArrayNetwork, sample_rate_hz: float | None = None, changes: Any = ()
    ) -> None:
        if not isinstance(network, ArrayNetwork):
            raise refusal("not_a_network", network=network)
        air = air_of(network)
        prepare(air, sample_rate_hz, changes)
        air.claim("a block")
        air.start_engine()
        super().__init__(air.engine, buffer_samples(air.sample_rate_hz, False, air.threads))
        self.network = network
        self._set_control_handler(partial(_request, air, read=keys_of_message))

    def request(self, changes: Any) -> None:
        """Changes links as messages do: a bad value is logged and ignored.

        Args:
            changes: A dictionary, or a list of them. Each names links by "between", or by "from"
                and "to", as a network file does. Its other keys are those of `Network.set_link`.

        Examples:
            >>> air = chanlab.network_channel(network)
            >>> air.request({"between": ["station", "phone"], "gain_db": -30})
            >>> network.link_scenario("phone", "station").gain_db
            -30.0
        """
        for change in _listed(changes):
            _request(air_of(self.network), change)
