"""Watches the level that goes to a peer which may convert it to 16 bits, with full scale at 1."""

import numpy as np

from ....base.arrays import Array, from_db, to_db
from ....base.notices import Notice

_LOOK_SAMPLES = 4096
_CLIPPED_SHARE = 1e-3  # So many values of one look are no lone peak.
_FULL_SCALE = 1.001  # A signal that just reaches full scale may pass it by a rounding.
_ROUNDING_POWER = 2 * 2.0**-30 / 12
_LEAST_OVER_ROUNDING_DB = 20
_LOOKS_TO_JUDGE_WEAK = 50  # They take a second or more, which outlasts a fade or a ramp.


class FullScaleWatch:
    """The stream only leaves its `latest` samples here, and another thread looks at them."""

    def __init__(self, address: str) -> None:
        self.latest: Array | None = None
        self._address, self._looks, self._loudest = address, 0, 0.0
        self._found: Notice | None = None

    def look(self, is_last: bool = False) -> list[Notice]:
        """Returns the one fault that it has found so far, if any."""
        samples, self.latest = self.latest, None
        if samples is not None and not self._found and samples.any():
            values = np.abs(np.array(samples[..., -_LOOK_SAMPLES:], np.complex64).view(np.float32))
            self._looks += 1
            self._loudest = max(self._loudest, 2 * float(np.mean(np.square(values, dtype=float))))
            if np.mean(values > _FULL_SCALE) >= _CLIPPED_SHARE:
                peak_db = float(2 * to_db(values.max()))
                self._found = Notice("clips_in_16_bits", address=self._address, peak_db=peak_db)
        is_weak = 0 < self._loudest < _ROUNDING_POWER * from_db(_LEAST_OVER_ROUNDING_DB)
        if is_weak and not self._found and (is_last or self._looks >= _LOOKS_TO_JUDGE_WEAK):
            level_db = float(to_db(self._loudest))
            self._found = Notice("vanishes_in_16_bits", address=self._address, level_db=level_db)
        return [self._found] if self._found else []
