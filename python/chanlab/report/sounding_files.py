"""The summary and pictures of a stored sounding."""

import json
from pathlib import Path

from ..analysis.sounding import SoundingFigures
from ..base.notices import PYTHON, FrontEnd
from ..base.overwriting import PLOT, SCATTERING_PLOT, SUMMARY
from ..base.results import as_json
from ..base.text_files import write_text
from .doppler_plot import save_scattering_plot
from .profile_plot import save_profile_plot


def write_summary(folder: Path, sounding: SoundingFigures, front_end: FrontEnd = PYTHON) -> None:
    summary = as_json(sounding.summary, front_end)
    write_text(folder / SUMMARY, json.dumps(summary, indent=2, allow_nan=False) + "\n")


def store_results(folder: Path, sounding: SoundingFigures, title: str, front_end: FrontEnd) -> None:
    write_summary(folder, sounding, front_end)
    save_profile_plot(folder / PLOT, sounding.main.profile, title)
    save_scattering_plot(folder / SCATTERING_PLOT, sounding.main, title)
