"""Where the package keeps its files for other programs."""

import os
import sys
from pathlib import Path

SHARE = Path(__file__).parent.parent / "share"


def announce_shared_files() -> None:
    """Lets SoapySDR find the simulated radio, and Python the packages that a system install
    carries because the system lacks them. The user's own packages come first."""
    # SoapySDR reads this once, when any block first opens a device.
    os.environ["SOAPY_SDR_PLUGIN_PATH"] = with_search_path("SOAPY_SDR_PLUGIN_PATH", "soapy")
    if (SHARE / "python").is_dir():
        sys.path.append(str(SHARE / "python"))


def with_search_path(variable: str, folder: str) -> str:
    """Returns the variable's value, with one of our folders in it."""
    ours, others = str(SHARE / folder), os.environ.get(variable, "").split(os.pathsep)
    return os.pathsep.join([ours, *(path for path in others if path and path != ours)])
