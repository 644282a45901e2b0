"""The outline of a sounding that stores none, worked out as the releases up to 1708f3b did.

A seed keeps its channel, so this routine is frozen, and tests/released holds it to -50 dB. Before
an estimator that it calls may change its result, the old one must move in beside it, as the
timing's search has.
"""

from ....analysis.delay.noise_floor import LEAST_MARGIN
from ....analysis.delay.pulses import find_pulses
from ....base.arrays import from_db, to_db
from ....probing.probes import tone_of
from ..replay_outline import ReplayOutline, outline_of
from ..sounding_folder import StoredSounding
from ..stored_figures import measure_stored
from .descent import descend

_DEEPEST_THRESHOLD_DB = 50.0  # Those releases looked no further under the peak.
_SAME_POWER_DB = 0.3  # Pulses that add up to the channel within this give its power.


def released_outline(stored: StoredSounding) -> ReplayOutline:
    """Places the paths by a plain fit of pulses, however dense the channel is."""
    figures = measure_stored(stored, minimise=descend)
    listed, link = outline_of(figures), figures.main
    if tone_of(stored.setup.probe):
        return listed
    cleaned = link.cleaned()
    tapered = cleaned.filtered(cleaned.taper)
    deepest = tapered.power.max() / from_db(_DEEPEST_THRESHOLD_DB)
    level = max(tapered.noise_level, LEAST_MARGIN * tapered.floor, deepest)
    pulses, power = find_pulses(cleaned, tapered, level, wants_all=True), listed.power
    # The pulses of a dense channel partly cancel, so that their powers are not the channel's.
    if abs(to_db(pulses.powers.sum() / power)) < _SAME_POWER_DB or link.profile.dense_lags is None:
        power = float(pulses.powers.sum())
    threshold = level / cleaned.pulse.peak**2
    return listed.replace(path_lags=pulses.lags, threshold=threshold, power=power)
