"""The K factor, from the first two moments of a power P.

For a Rice envelope, mean(P)^2 - var(P) is the square of the direct ray's power. The rest of the
mean, less the noise, is the scatter. So K follows from the ratio var(P) / mean(P)^2, which is 1
for Rayleigh fading. Near there K moves far for a small change, so the interval is the ratio's.
"""

import numpy as np

from ...base.arrays import Array, from_db, to_db
from ...base.results import Figure
from ..intervals import Blocks, margin

_K_RANGE_DB = (-30, 60)  # beyond these, a path is plainly Rayleigh or plainly static
# A mean follows the slowest fading, so the ratio reads low by this many nepers over its cycles.
_LOST_PER_MEAN = 2


def _k_db(variation: float, noise_share: float) -> float:
    direct = np.sqrt(max(1 - variation, 0))
    scatter = max(1 - direct - noise_share, direct / from_db(_K_RANGE_DB[1]), 1e-30)
    return float(np.clip(to_db(direct / scatter), *_K_RANGE_DB))


def k_factor(
    label: str, power: Array, noise_power: float, blocks: Blocks, means: float = 1
) -> Figure:
    """Estimates K, from -30 to 60 dB. The blocks are cut along the first axis of `power`.

    `means` is the number of local means by which the power was divided.
    """
    mean = float(power.mean(dtype=float))
    change = power.reshape(len(power), -1).astype(float) / mean - 1
    first, second = blocks.means(np.transpose([change.mean(axis=1), (change**2).mean(axis=1)])).T
    variations = np.log(np.maximum(second - first**2, 1e-30) / np.maximum(1 + first, 1e-9) ** 2)
    value, interval = _k_db(np.exp(variations[0]), noise_power / mean), None
    if len(variations) > 1:
        # Frequencies that fade apart each bring cycles of their own.
        diversity = max(1, change.var() / max(change.mean(axis=1).var(), 1e-300))
        half_width = max(float(margin(variations)), blocks.least_margin / np.sqrt(diversity))
        lost = _LOST_PER_MEAN * means / (diversity * blocks.cycles) if blocks.cycles else 0.0
        ends = np.exp(np.minimum(variations[0] + np.array([-half_width, half_width + lost]), 0))
        high, low = (_k_db(end, noise_power / mean) for end in ends)
        interval = low, high
    return Figure(label, "dB", value, interval)


def may_be_rayleigh(k_db: Figure) -> bool:
    return k_db.interval is None or k_db.interval[0] <= _K_RANGE_DB[0]
