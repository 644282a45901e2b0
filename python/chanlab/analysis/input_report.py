"""What went wrong with the samples before they were measured."""

from dataclasses import dataclass, field

from ..base.arrays import Array

# One clipped value in a thousand puts the distortion some 40 dB down, among the weakest paths.
_WORRYING_CLIPPED_SHARE = 1e-3


@dataclass(frozen=True)
class InputReport:
    """What a file or a radio tells of itself. It also covers what follows the last snapshot."""

    lost_samples: int = 0
    warnings: tuple[str, ...] = ()
    counts: dict[str, float] = field(default_factory=dict)  # a live run's own keys of the summary


class InputFaults:
    """Adds up the faults that the snapshots' records show."""

    def __init__(self) -> None:
        self._lost_samples, self._clipped_share = 0, 0.0

    def add(self, records: Array) -> None:
        self._lost_samples += int(records["lost_samples"].sum())
        self._clipped_share = float(records["clipped_share"].max(initial=self._clipped_share))

    def report(self) -> InputReport:
        """For an input that gives no report of its own, such as a flowgraph's."""
        if not self._lost_samples:
            return InputReport()
        warning = f"the input's time tags show {self._lost_samples} samples lost"
        return InputReport(self._lost_samples, (warning,))

    def clipping_warnings(self) -> list[str]:
        share = self._clipped_share
        if share < _WORRYING_CLIPPED_SHARE:
            return []
        return [f"the input is clipping ({share:.1%} of values at worst); lower the gain"]
