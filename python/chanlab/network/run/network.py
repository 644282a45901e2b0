"""Many radios on one emulated air."""

from __future__ import annotations  # so that help() shows the types by their short names

import threading
from collections.abc import Mapping
from typing import Any

from ...base.errors import warn_of
from ...base.records import positive
from ...base.results import as_json
from ...base.text_files import FileName
from ..air import Air
from ..array_network import ArrayNetwork
from ..description import Description
from ..place import Place


class Network(ArrayNetwork):
    """Nodes that send and receive, and a fading channel on each link between them.

    A receiver hears the sum of its links, and one noise of its own. `process` passes arrays, `run`
    joins the files, sockets and radios that the nodes name, and the block `network_channel` puts
    the network into a flowgraph.

    Args:
        keys: Those of a network file, which docs/reference/network.md lists.
        seed: From 0 to 2**64 - 1, in place of the one among the keys. With neither it draws one.
        threads: How many share the work. The output is the same for any number.

    Attributes:
        seed: The seed in use.
        sample_rate_hz: In samples per second.
        senders: The number of antennas of each node that sends, by name and in the nodes' order.
        receivers: The same for each node that receives.
        latency_samples: The fixed delay of `process` and of the block, on top of each path's own.

    Examples:
        >>> jamming = {"from": "jammer", "to": "phone", "profile": "EVA", "max_doppler_hz": 30}
        >>> nodes = {"jammer": {}, "phone": {"noise_db": -60, "antennas": 2}}
        >>> chanlab.Network({"sample_rate_hz": 1e6, "nodes": nodes, "links": [jamming]}).receivers
        {'phone': 2}
    """

    def __init__(
        self, keys: Mapping[str, Any], seed: int | None = None, *, threads: int = 1
    ) -> None:
        description = keys if isinstance(keys, Description) else Description(Place(keys))
        super().__init__(Air(description, seed, threads))
        warn_of(description.warnings())

    @classmethod
    def load(cls, path: FileName, seed: int | None = None, *, threads: int = 1) -> Network:
        """Reads a network file. The InputError of a mistake names its line.

        Args:
            path: A YAML file. The names of other files in it count from its own folder.
            seed: In place of the file's own.
            threads: How many share the work.

        Examples:
            >>> import json, pathlib
            >>> _ = pathlib.Path("cell.yaml").write_text(json.dumps(cell))
            >>> chanlab.Network.load("cell.yaml", seed=1).senders
            {'station': 1, 'phone': 1}
        """
        description: Any = Description.load(path)
        return cls(description, seed, threads=threads)

    def run(
        self, duration_s: float | None = None, stop: threading.Event | None = None
    ) -> dict[str, Any]:
        """Runs the network from time 0 between its nodes' ends, as `chanlab network` does.

        Another thread may call `set_link` and `status` meanwhile. A radio that stops for five
        seconds ends the run with a RunError.

        Args:
            duration_s: It stops after so many seconds of samples. Otherwise it runs until its
                senders end, or until `stop` or Ctrl-C.
            stop: An event that another thread sets to end the run.

        Returns:
            The keys of `chanlab network --json`.

        Examples:
            >>> np.ones(1000, np.complex64).tofile("sent.cf32")
            >>> ends = {"station": {"sends": "sent.cf32"}, "phone": {"receives": "heard.cf32"}}
            >>> chanlab.Network({**cell, "nodes": ends}).run()["samples"]
            1000
        """
        from ...stream.processor import PythonListener
        from .run import network_policy, run_network

        seconds = None if duration_s is None else positive()(duration_s, "duration_s")
        listener = PythonListener(told=self._air.description.warnings())
        with self._air.claimed("a run"):
            policy = network_policy(seconds)
            result = run_network(self._air, policy, listener, stop=stop or threading.Event())
        listener.warn(result.warnings)
        return as_json(result)

    def plot(self, axes: Any = None) -> Any:
        """Draws the nodes and links, on a map if the nodes have positions.

        Args:
            axes: The Matplotlib axes to draw on. By default it makes a figure of its own.

        Returns:
            A Matplotlib figure, or the axes if they were given. A notebook shows either once.

        Examples:
            >>> network.plot().savefig("network.png")
        """
        from ..overview import overview
        from ..plot import plot_network

        return plot_network(overview(self._air), axes)
