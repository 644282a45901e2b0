"""What the commands call the options that notices name."""

import re

from ..base.notices import FrontEnd

_IRREGULAR = {
    "carrier_hz": "--frequency",
    "folder": "--out",
    "max_doppler_hz": "--doppler",
    "sample_format": "--format",
    "sample_rate_hz": "--rate",
    "samples_per_chip": "--sps",
    "speed_m_s": "--speed",
    "threshold_db": "--threshold-db",
}


class _Command(FrontEnd):
    def name(self, option: str) -> str:
        """A flag is its option's name without the unit."""
        bare = re.sub("_(s|hz|db|dbm)$", "", option)
        return self.names.get(option, f"--{bare.replace('_', '-')}")


COMMAND = _Command(_IRREGULAR, " ")
