"""The figures of a network, over some span of its run. A level is None for silence."""

from dataclasses import dataclass
from typing import Annotated

from ..base.notices import Notice
from ..base.results import Figure, Inline, Omitted
from ..scenario.remarks import ScenarioFacts


@dataclass(frozen=True)
class Sending:
    sent_db: float | None
    signal_power: float | None


@dataclass(frozen=True)
class Hearing:
    received_db: float | None
    sinr_db: Figure
    sinr_withheld: Notice | None


@dataclass(frozen=True)
class NodeHearing(Hearing):
    sinr_from: str | None


@dataclass(frozen=True)
class NodeStatus:
    presence: str
    sending: Inline[Sending | None] = None
    hearing: Inline[NodeHearing | None] = None
    # The rest is known only at the end of a run.
    joins: Omitted[int] = None
    sent_samples: Omitted[int] = None
    received_samples: Omitted[int] = None
    sends_radio: Omitted[object] = None
    receives_radio: Omitted[object] = None


@dataclass(frozen=True)
class LinkStatus:
    sender: Annotated[str, "from"]
    receiver: Annotated[str, "to"]
    hearing: Inline[Hearing]
    seed: Omitted[int] = None
    facts: Inline[ScenarioFacts | None] = None


@dataclass(frozen=True)
class NetworkStatus:
    time_s: float
    samples: int
    nodes: dict[str, NodeStatus]
    links: list[LinkStatus]


@dataclass(frozen=True)
class Progress(NetworkStatus):
    speed: float  # This is against real time.
    waiting_for: list[str]

    @classmethod
    def of(cls, status: NetworkStatus, speed: float, waiting_for: list[str]) -> "Progress":
        return cls(status.time_s, status.samples, status.nodes, status.links, speed, waiting_for)


@dataclass(frozen=True)
class NetworkResult(NetworkStatus):
    seed: int
    sample_rate_hz: float
    warnings: list[Notice]
