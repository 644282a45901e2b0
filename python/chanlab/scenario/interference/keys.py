"""The keys of one interferer."""

import pathlib
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from ...base.errors import refusal
from ...base.forms import form_of, takes
from ...base.notices import FrontEnd
from ...base.quantities import read_rate
from ...base.records import (
    Record,
    choice,
    decibels,
    flag,
    key,
    list_of,
    number,
    positive,
    record,
    required,
    text,
)
from ..motion import LONGEST_TIME_S, seconds
from ..sources.source import FilePlayer
from .class_a import LEAST_INDEX, MOST_INDEX, ClassA, with_voltage_deviation

if TYPE_CHECKING:
    from .capture import Capture

MOST_INTERFERERS = 32
KINDS = ("tone", "noise", "impulses", "recording")
# What the readers of recordings call an option is a key here.
AS_KEYS = FrontEnd({"sample_format": "format"}, ": ")

# The keys that only some kinds take.
_KINDS_OF_KEY = {
    "bandwidth_hz": ("noise", "impulses"),
    **dict.fromkeys(("impulse_s", "impulsive_index", "vd_db", "gaussian_ratio"), ("impulses",)),
    **dict.fromkeys(("file", "format", "sample_rate_hz", "duration_s", "loop"), ("recording",)),
}
_NEEDED_KEY = {"impulses": "impulse_s", "recording": "file"}

read_length = positive(LONGEST_TIME_S)
read_vd_db = number(1.2, 60)  # The limits of the index reach a little further.


@dataclass(frozen=True, kw_only=True)
class Interferer(Record, FilePlayer):
    """A signal that reaches the receiver beside the wanted one. `interference` is a list of them.

    It does not fade. Its `kind` is one of these:

    - `tone` is a steady carrier at offset_hz.
    - `noise` is Gaussian, and flat over bandwidth_hz.
    - `impulses` is Middleton's class A noise, such as lightning and machines make on HF. It needs
      impulse_s, and either impulsive_index or vd_db.
    - `recording` plays a file. It needs `file`.

    Any kind comes in bursts if it has on_s. Every output gets the same power. Impulses strike all
    outputs at the same times, with independent noise. The other kinds reach each output with a
    phase of its own, which the seed draws.

    Args:
        kind: What the interferer sends.
        sir_db: The signal-to-interference ratio, C/I. C is the mean received signal, as for the
            SNR. I is the interferer's whole power while it is on, and for impulses or a recording
            that is the mean, with their silences.
        offset_hz: The middle of the interferer, from the middle of the output's band. In audio it
            is the audio frequency. The whole interferer must lie within the sampled band.
        bandwidth_hz: The width of `noise` or `impulses`. Without it they fill the sampled band.
        start_s: The interferer is silent until so long after the stream's first sample. Its
            bursts and its recording begin there.
        on_s: The length of each burst. Without it the interferer is always on.
        off_s: The gap between two bursts. Without it there is only one burst.
        random: Whether the bursts and the gaps have random lengths. They are then exponential, and
            on_s and off_s are their means.
        impulse_s: The length of each impulse.
        impulsive_index: Middleton's A, which is the impulses in a second times their length. A
            smaller one gives rarer and stronger impulses.
        vd_db: In place of impulsive_index, the voltage deviation Vd, which is the envelope's RMS
            over its mean. Gaussian noise has 1.05 dB.
        gaussian_ratio: Middleton's Γ, which is the power of a steady background over the mean
            power of the impulses. It is a plain ratio.
        file: A recording of one channel, in any format that `chanlab emulate` reads. It is
            resampled to the channel's rate. In a scenario file, it counts from that file's own
            folder.
        format: The sample type of a raw file whose extension does not tell it, such as `ci16`.
        sample_rate_hz: The recording's own sample rate. It is needed unless the file states it.
        duration_s: Plays only so much of the recording, from its start.
        loop: Whether the recording repeats. Otherwise silence follows its end.
    """

    kind: str = required(choice(KINDS))
    sir_db: float = required(decibels)
    offset_hz: float = key(number(), 0.0)
    bandwidth_hz: float | None = key(number(1e-3, 1e12))
    start_s: float = key(seconds, 0.0)
    on_s: float | None = key(read_length)
    off_s: float | None = key(read_length)
    random: bool = key(flag, False)
    impulse_s: float | None = key(read_length)
    impulsive_index: float | None = key(number(LEAST_INDEX, MOST_INDEX))
    vd_db: float | None = key(read_vd_db)
    gaussian_ratio: float | None = key(number(0, 1e3), implied=0)
    file: str | None = key(text)
    format: str | None = key(text)
    sample_rate_hz: float | None = key(read_rate)
    duration_s: float | None = key(read_length)
    loop: bool | None = key(flag, implied=True)

    def _check(self) -> None:
        for name, kinds in _KINDS_OF_KEY.items():
            if getattr(self, name) is not None and self.kind not in kinds:
                raise refusal("key_needs_owner", name=name, owner="kind", values=" or ".join(kinds))
        if (needed := _NEEDED_KEY.get(self.kind)) and getattr(self, needed) is None:
            raise refusal("owner_needs_key", owner="kind", value=self.kind, name=needed)
        if self.is_noise and self.offset_hz and self.bandwidth_hz is None:
            raise refusal("offset_needs_bandwidth")
        if self.off_s and not self.on_s:
            raise refusal("gaps_need_bursts")
        if self.random and not self.off_s:
            raise refusal("random_needs_lengths")
        self._at_most_one_of("impulsive_index", "vd_db")
        if self.kind == "impulses":
            self.class_a()

    @property
    def is_noise(self) -> bool:
        return self.kind in ("noise", "impulses")

    @property
    def loops(self) -> bool:
        return self.loop is not False

    def class_a(self) -> ClassA:
        gaussian_ratio = self.gaussian_ratio or 0.0
        if self.vd_db is not None:
            return with_voltage_deviation(self.vd_db, gaussian_ratio)
        if self.impulsive_index is None:
            raise refusal("impulses_need_index")
        return ClassA(self.impulsive_index, gaussian_ratio)

    def found_from(self, folder: pathlib.Path) -> "Interferer":
        return self if self.file is None else self.replace(file=folder / self.file)

    def files(self) -> list[pathlib.Path]:
        if self.file is None:
            return []
        from .capture import files_of  # most scenarios need none of the readers

        return files_of(pathlib.Path(self.file))

    def capture(self) -> "Capture":
        from .capture import read_capture

        keys = pathlib.Path(str(self.file)), self.format, self.sample_rate_hz, self.duration_s
        return self.reading("capture", lambda: read_capture(*keys))


_read_interferers = list_of(record(Interferer), 0, MOST_INTERFERERS)


@takes(form_of(_read_interferers))
def read_interference(value: Any, name: str) -> tuple[Interferer, ...] | None:
    """An empty list is the same as no key."""
    return _read_interferers(value, name) or None


def place_of(index: int) -> str:
    return f"interference[{index}]"
