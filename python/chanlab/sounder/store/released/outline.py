"""The outline of a sounding that stores none, worked out as the releases up to 1708f3b did.

A seed keeps its channel, so this routine is frozen, and tests/released holds it to -50 dB. Before
an estimator that it calls may change its result, the old one must move into this folder.
"""

from dataclasses import replace

from ....analysis.delay.noise_floor import LEAST_MARGIN
from ....analysis.delay.total_gain import total_gain
from ....base.arrays import to_db
from ....probing.probes import tone_of
from ..replay_outline import ReplayOutline, outline_of
from ..sounding_folder import StoredSounding
from ..stored_figures import measure_stored
from .descent import descend
from .listed_paths import DEPTH, cleaned_as_released, listed_paths
from .pulses import find_pulses

_SAME_POWER_DB = 0.3  # Pulses that add up to the channel within this give its power.


def released_outline(stored: StoredSounding) -> ReplayOutline:
    """Places the paths by a plain fit of pulses, however dense the channel is."""
    # The releases chose the steady path from the taps as the tracker had left them.
    figures = measure_stored(stored, minimise=descend, aligns_history=False)
    if tone_of(stored.setup.probe):
        return outline_of(figures).replace(floor=None)
    link, cleaned = figures.main, cleaned_as_released(figures.main)
    tapered = cleaned.filtered(cleaned.taper)
    listed = listed_paths(cleaned, tapered, calibrated=stored.setup.calibration is not None)
    as_listed = replace(link, profile=replace(link.profile, path_lags=listed.lags))
    links = [as_listed if each is link else each for each in figures.links]

    level = max(tapered.noise_level, LEAST_MARGIN * tapered.floor, DEPTH * tapered.power.max())
    pulses = find_pulses(cleaned, tapered, level, wants_all=True)
    power = total_gain(cleaned, listed.lags)
    # The pulses of a dense channel partly cancel, so that their powers are not the channel's.
    if abs(to_db(pulses.powers.sum() / power)) < _SAME_POWER_DB or not listed.is_dense:
        power = float(pulses.powers.sum())
    return outline_of(replace(figures, links=links)).replace(
        path_lags=pulses.lags, threshold=level / cleaned.pulse.peak**2, power=power, floor=None
    )
