"""What stands between a Session's sources and sinks, and who is told how it goes."""

import abc
from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

from ..base.arrays import Array
from ..base.errors import refusal, warn_of
from ..base.notices import PYTHON, FrontEnd, Notice
from .lag import Lag

if TYPE_CHECKING:
    from .flowgraph import Flowgraph
    from .session import Session


class Listener:
    """Hears at once what should not wait for the end of a long run. This one stays silent."""

    front_end = PYTHON

    def warn(self, warnings: Sequence[Notice]) -> None:
        """Takes warnings as soon as they are known. The result has them too."""

    def note(self, notice: Notice) -> None:
        """Takes news that is no warning."""


class PythonListener(Listener):
    """Gives each warning once, as a MeasurementWarning."""

    def __init__(self, told: Sequence[Notice]) -> None:
        self._told = list(told)

    def warn(self, warnings: Sequence[Notice]) -> None:
        new = [each for each in warnings if each not in self._told]
        self._told += new
        warn_of(new)


class Engine(abc.ABC):
    """Turns the samples of some sources into those of some sinks, on one time axis."""

    sources: Sequence[str]
    lags: dict[str, Lag]  # There is one for each sink, under its name.
    headrooms_db: dict[str, float]

    @abc.abstractmethod
    def process(self, inputs: list[Array | None], count: int, held: list[Array]) -> list[Array]:
        """Returns what each sink has `held`, followed by its new samples. None is silence."""

    def restart(self, source: str) -> None:  # noqa: B027
        """Takes note that a new peer has begun to send at that source."""


class Processor:
    """A channel, a network or a sounder. It works either in a flowgraph or through engines."""

    sample_rate_hz: float
    keeps_rate = False  # Otherwise the first radio may put its own nearest rate in its place.
    front_end: FrontEnd | None = None  # It words the errors of its ends, if a file named them.
    relays = False  # What it transmits then comes from what it receives.

    def uses_flowgraph(self, has_radios: bool) -> bool:
        return True

    def connect(self, flowgraph: "Flowgraph", session: "Session") -> None:
        """Joins the ports of the open ends."""
        raise NotImplementedError

    def engines(self) -> Sequence[Engine]:
        """Returns the engines, of which each gets a thread."""
        raise NotImplementedError

    def early_warnings(self) -> list[Notice]:
        return []

    def alerts(self) -> list[Notice]:
        """Returns the warnings that have come up while it runs, and must not wait for the end."""
        return []

    def tick(self, session: "Session") -> bool:
        """Does its periodic work in the watching thread, and returns True to end the run."""
        return False

    def close(self) -> None:
        """Ends its own work, however the run has ended."""

    def last_warnings(self) -> list[Notice]:
        """Returns the warnings that are known once it is closed."""
        return []

    def answer(self, request: str) -> Any:
        """Returns the reply to a request at the control socket."""
        raise refusal("takes_no_changes")
