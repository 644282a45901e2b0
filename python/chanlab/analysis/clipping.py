"""Tells whether a receiver was overdriven."""

import numpy as np

from ..base.arrays import Array

_LOOKED_AT = 1 << 14  # samples of each piece
_WORRYING_SHARE = 1e-3


def clipped_share(samples: Array) -> float:
    """Clipped values pile up at the extreme, on top of a smooth spread below it."""
    sizes = np.abs(np.ascontiguousarray(samples[..., :_LOOKED_AT]).view(np.float32)).ravel()
    top = sizes.max(initial=0)
    at_top = np.count_nonzero(sizes >= top * (1 - 1e-4))
    if at_top < 8 or top == 0:
        return 0.0
    upper = sizes[sizes > top / 2]
    next_below = np.count_nonzero(upper > 0.98 * top) - at_top
    # A clean probe sits at its peak too, but takes few other values.
    is_spread = len(np.unique(upper)) > min(50, len(upper) // 20)
    return at_top / len(sizes) if is_spread and at_top > 2 * next_below else 0.0


class ClipCounter:
    def __init__(self) -> None:
        self.worst_share = 0.0

    def add(self, samples: Array) -> None:
        self.worst_share = max(self.worst_share, clipped_share(samples))

    def warnings(self) -> list[str]:
        if self.worst_share < _WORRYING_SHARE:
            return []
        return [
            f"the input is clipping ({self.worst_share:.1%} of values at worst); lower the gain"
        ]
