"""What a modem must reach, such as per<0.1, and whether a sweep reached it."""

import operator
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import TypeVar

from ..base.errors import refusal
from ..base.notices import Notice, Option
from ..base.records import number
from .results import AnySweep, ProgramSweep, Sweep, Verdict

_COMPARISONS = {"<": operator.lt, "<=": operator.le, ">": operator.gt, ">=": operator.ge}
_FORM = re.compile(r"(per|ber|snr|ebn0)(?:_db)?(_low|_high)?(?:_db)?([<>]=?)(.+)")
_RATES = ("per", "ber")
S = TypeVar("S", Sweep, ProgramSweep)


def read_value(text: str) -> float:
    value: float = number()(text.removesuffix("%"), "the limit")
    return value / 100 if text.endswith("%") else value


@dataclass(frozen=True)
class Requirement:
    text: str
    name: str
    end: str | None  # With _low or _high, that end of the interval is judged.
    comparison: str
    limit: float

    @classmethod
    def read(cls, text: str) -> "Requirement":
        bare = "".join(text.lower().split())
        if not (parts := _FORM.fullmatch(bare)):
            raise refusal("bad_requirement", text=text)
        name, end, comparison, value = parts.groups()
        limit = read_value(value if name in _RATES else value.removesuffix("db"))
        if name in _RATES and not 0 <= limit <= 1:
            raise refusal("limit_is_no_rate", text=text)
        return cls(bare, name, end, comparison, limit)

    def check_fits(self, has_bits: bool, is_search: bool) -> None:
        if self.name == "ber" and not has_bits:
            raise refusal("program_has_no_ber", option=Option("require"))
        if self.name in _RATES and is_search:
            raise refusal("rate_required_of_search", text=self.text)
        if self.name not in _RATES and not is_search:
            raise refusal("level_required_of_sweep", text=self.text)

    def _holds(self, value: float) -> bool:
        return bool(_COMPARISONS[self.comparison](value, self.limit))

    def _verdict(self, setting: dict[str, float], low: float, value: float, high: float) -> Verdict:
        judged = {None: value, "_low": low, "_high": high}[self.end]
        return Verdict(
            requirement=self.text,
            setting=setting,
            value=judged,
            interval=[low, high],
            met=self._holds(judged),
            is_close=self.end is None and self._holds(low) != self._holds(high),
        )

    def verdicts(self, result: AnySweep) -> Iterator[Verdict]:
        if self.name in _RATES:
            for point in result.points:
                yield self._verdict(point.setting, *point.rates.estimate(self.name))
            return
        for crossing in result.found or ():
            figure = crossing.figure
            if figure.value is not None and figure.interval:
                low, high = figure.interval
                yield self._verdict(crossing.setting, low, figure.value, high)
            elif figure.withheld:
                yield Verdict(
                    requirement=self.text,
                    setting=crossing.setting,
                    value=None,
                    interval=None,
                    met=False,
                    withheld={"value": figure.withheld, "interval": figure.withheld},
                )


def judged(result: S, requirements: Sequence[Requirement]) -> S:
    """Returns the result with its verdicts, and a warning for each requirement that was close."""
    if not requirements:
        return result
    verdicts = [verdict for each in requirements for verdict in each.verdicts(result)]
    close = dict.fromkeys(each.requirement for each in verdicts if each.is_close)
    warnings = [Notice("verdict_is_close", text=text) for text in close]
    return replace(result, requirements=verdicts, warnings=result.warnings + warnings)
