"""What a panel or a log may see and change of one running link."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, NamedTuple, Protocol

from ..base.arrays import Array
from ..base.notices import Notice
from ..scenario.schema import Scenario


@dataclass(frozen=True)
class ChannelState:
    """A scenario with the changes that were made to it, and the switches beside it."""

    scenario: Scenario
    is_bypassed: bool = False
    is_frozen: bool = False


class TruePaths(NamedTuple):
    """The paths at some samples, between which no change began. A silent path has a gain of 0."""

    samples: Array  # Its shape is (n,).
    gains: Array  # Its shape is (n, paths, outputs, inputs).
    delays_s: Array  # Its shape is (n, paths).


class Level(NamedTuple):
    """What passed at the ports of one end, in a short stretch."""

    first_sample: int
    samples: int
    power: float  # It is the mean over the ports.
    peak: float  # It is the largest size of an I or a Q value.
    clipped_values: int  # So many I and Q values were over the full scale of 1.


class LinkView(Protocol):
    """One reader's view. Reading it never holds up the stream, and any one thread may do so."""

    name: str
    sample_rate_hz: float

    def now(self) -> int:
        """Returns how many samples have passed."""

    def state(self) -> ChannelState:
        """Returns the channel with every change that has begun, or that waits for no time."""

    def true_paths(self, samples: Array) -> list[TruePaths]:
        """Returns the paths at these rising samples, which lie before `now`.

        It only goes forward: a sample before the last change that it has met gets the new channel.
        """

    def levels(self) -> tuple[list[Level], list[Level]]:
        """Returns the levels of the input and of the output since the last call, 10 ms each."""

    def change(self, keys: Mapping[str, Any]) -> list[Notice]:
        """Changes the link as the control socket does, and returns warnings."""
