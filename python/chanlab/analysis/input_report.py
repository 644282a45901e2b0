"""What went wrong with the samples before they were measured."""

from dataclasses import dataclass, field

from ..base.arrays import Array, to_db
from ..base.notices import Notice

# One clipped value in a thousand puts the distortion some 40 dB down, among the weakest paths.
_WORRYING_CLIPPED_SHARE = 1e-3
_FEW_STEPS = 4  # Under this, rounding is within 20 dB of the input.
_ROUNDING_NOISE = 1 / 6  # Rounding I and Q adds this, in steps squared.
_LIKE_ROUNDING = (0.25, 10)  # Rounding is to blame only if the noise is about as large.
_FEWEST_HITS = 3  # A sudden change spoils a period or two as well.
_WORRYING_HIT_SHARE = 0.05  # In a short run, this share of the periods will do.
_LEAST_TONE_SHARE = 0.05  # A burst may pass for a tone during a few periods.
_WEAKEST_TONE = 3e-3  # A code's sidelobes pass for one 25 dB down.


@dataclass(frozen=True)
class InputReport:
    """What a file or a radio tells of itself. It also covers what follows the last snapshot."""

    lost_samples: int | None = 0  # None if a radio cannot tell
    warnings: tuple[Notice, ...] = ()
    counts: dict[str, float | None] = field(default_factory=dict)  # a live run's own keys
    start_utc: str | None = None  # of the first sample
    from_file: bool = False  # so it can be made again

    @property
    def is_of_a_radio(self) -> bool:
        return "input_level_db" in self.counts


def jammed_end_warnings(periods: int) -> list[Notice]:
    if periods < _FEWEST_HITS:
        return []
    return [Notice("interference_at_end", periods=periods)]


class InputFaults:
    """Adds up the faults that the snapshots' records show."""

    def __init__(self, averages: int = 1) -> None:
        self._averages, self._count = averages, 0
        self._lost_samples, self._hit_periods, self._clipped_share = 0, 0, 0.0
        self._coarse_count, self._steps_sum = 0, 0.0
        self._tone_count, self._tone_sum, self._tone_hz = 0, 0.0, 0.0

    def add(self, records: Array) -> None:
        self._count += len(records)
        self._lost_samples += int(records["lost_samples"].sum())
        self._hit_periods += int(records["hit_periods"].sum())
        self._clipped_share = float(records["clipped_share"].max(initial=self._clipped_share))
        steps = records["level_steps"]
        coarse = steps[(steps > 0) & (steps < _FEW_STEPS)]
        self._coarse_count += len(coarse)
        self._steps_sum += float(coarse.sum())
        if len(with_tone := records[records["tone_ratio"] > _WEAKEST_TONE]):
            self._tone_count += len(with_tone)
            self._tone_sum += float(with_tone["tone_ratio"].sum())
            self._tone_hz = float(with_tone["tone_hz"][-1])

    def report(self) -> InputReport:
        """Makes a report for an input that gives no report of its own, such as a flowgraph's."""
        if not self._lost_samples:
            return InputReport()
        warning = Notice("tagged_losses", lost_samples=self._lost_samples)
        return InputReport(self._lost_samples, (warning,))

    def _level_warnings(self, snr: float) -> list[Notice]:
        if (share := self._clipped_share) >= _WORRYING_CLIPPED_SHARE:
            return [Notice("input_clipping", share=share)]
        if not self._coarse_count:
            return []
        steps = self._steps_sum / self._coarse_count
        noise_over_rounding = steps**2 / (1 + snr) / _ROUNDING_NOISE
        if not _LIKE_ROUNDING[0] < noise_over_rounding < _LIKE_ROUNDING[1]:
            return []
        return [Notice("input_near_rounding", steps=steps)]

    def _interference_warnings(self) -> list[Notice]:
        warnings = []
        periods = self._count * self._averages
        if self._hit_periods >= min(_FEWEST_HITS, max(2, _WORRYING_HIT_SHARE * periods)):
            warnings.append(Notice("interference_bursts", hit_periods=self._hit_periods))
        if self._tone_count > _LEAST_TONE_SHARE * self._count:
            warnings.append(
                Notice(
                    "interfering_tone",
                    tone_hz=self._tone_hz,
                    level_db=to_db(self._tone_sum / self._tone_count),
                )
            )
        return warnings

    def warnings(self, snr: float) -> list[Notice]:
        """`snr` is the input's, before correlation."""
        return [*self._interference_warnings(), *self._level_warnings(snr)]
