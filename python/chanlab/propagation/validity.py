"""The refusal of a formula outside the ranges in which it holds."""

import numpy as np

from ..base.arrays import Array
from ..base.errors import refusal


def check_ranges(model: str, *ranges: tuple[str, float | Array, tuple[float, float]]) -> None:
    """Each range is a name, its values, and the lowest and highest that are allowed."""
    for name, values, (lowest, highest) in ranges:
        for value in (np.min(values), np.max(values)):
            if not lowest * (1 - 1e-9) <= value <= highest * (1 + 1e-9):
                end = f"to {highest:g}" if np.isfinite(highest) else "upwards"
                raise refusal(
                    "outside_validity", name=name, value=value, model=model, lowest=lowest, end=end
                )
