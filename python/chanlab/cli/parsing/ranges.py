"""START:STEP:STOP, for a flag that takes several values."""

from decimal import Decimal

from ...base.errors import refusal
from .units import Quantity, exact_value

MOST_VALUES = 1000
# A step in km/h has no exact decimal, so the last value may miss the stop by this share of it.
_ROUNDING = Decimal("1e-9")


def _steps(start: Decimal, step: Decimal, stop: Decimal) -> Decimal:
    """Returns how many steps lead from start to stop, which is under 1 if none fits."""
    return (stop - start) / step + _ROUNDING if step else Decimal(0)


def expanded(text: str, quantity: Quantity, name: str) -> list[Decimal]:
    """The stop is among the values if a step lands on it, as in MATLAB."""
    parts = text.split(":")
    if len(parts) != 3 or not all(parts):
        raise refusal("not_a_range", name=name, value=text)
    start, step, stop = (exact_value(part, quantity, name) for part in parts)
    if any(part.strip().lower().endswith("w") for part in parts):
        raise refusal("range_of_watts", name=name, value=text)
    if start == stop and step:
        return [start]
    steps = _steps(start, step, stop)
    lands = steps >= 1 and steps % 1 < 2 * _ROUNDING if steps < MOST_VALUES else False
    if not lands and 1 <= _steps(start, stop, step) < MOST_VALUES:  # This is Python's order.
        swapped = ":".join((parts[0], parts[2], parts[1]))
        raise refusal("range_order", name=name, value=text, swapped=swapped)
    if steps < 1:
        raise refusal("range_never_arrives", name=name, value=text)
    if steps >= MOST_VALUES:
        raise refusal("range_too_long", name=name, value=text, most=MOST_VALUES)
    return [start + index * step for index in range(int(steps) + 1)]
