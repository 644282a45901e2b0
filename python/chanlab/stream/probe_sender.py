"""Sends a probe to a radio or a socket."""

from dataclasses import dataclass

from .. import _native
from ..base.arrays import Array
from ..base.notices import Notice
from ..base.results import Inline
from .flowgraph import Flowgraph
from .options import LiveOptions, SinkSpec
from .processor import Listener, Processor
from .radio_report import StreamCounts
from .session import Session

SINK = "probe"


@dataclass(frozen=True)
class SentProbe:
    sample_rate_hz: float
    warnings: list[Notice]
    counts: Inline[StreamCounts]


class _ProbeSender(Processor):
    def __init__(self, period: Array, periods: int, rate_hz: float) -> None:
        self.sample_rate_hz, self._period, self._periods = rate_hz, period, periods

    def connect(self, flowgraph: Flowgraph, session: Session) -> None:
        for samples, port in zip(self._period, flowgraph.outputs[SINK], strict=True):
            flowgraph.connect_timed(_native.pn_source(samples, self._periods), port)


def send_probe(
    address: str,
    period: Array,
    periods: int,
    rate_hz: float,
    options: LiveOptions,
    listener: Listener,
) -> SentProbe:
    """Sends so many periods, or with 0 goes on until it is stopped."""
    sender = _ProbeSender(period, periods, rate_hz)
    sink = SinkSpec(address=address, channels=len(period), tuning=options.transmit)
    session = Session({}, sender, {SINK: sink}, options.policy, listener)
    session.run()
    counts = session.radio_reports.counts()
    result = SentProbe(sender.sample_rate_hz, session.warnings, counts=counts)
    session.raise_failure(result)
    return result
