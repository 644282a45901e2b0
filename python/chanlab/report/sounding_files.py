"""The summary and pictures of a stored sounding."""

import json
from pathlib import Path

from ..analysis.sounding import SoundingFigures
from ..base.notices import PYTHON, FrontEnd
from ..base.overwriting import PLOT, SCATTERING_PLOT, SUMMARY
from ..base.results import as_json
from ..base.text_files import write_text
from ..probing.probes import tone_of
from .figures import new_figure
from .link_views import link_name
from .profile_plot import save_profile_plot, save_tone_plot
from .sounding_plot import draw_motion


def write_summary(folder: Path, sounding: SoundingFigures, front_end: FrontEnd = PYTHON) -> None:
    summary = as_json(sounding.summary, front_end)
    write_text(folder / SUMMARY, json.dumps(summary, indent=2, allow_nan=False) + "\n")


def store_results(folder: Path, sounding: SoundingFigures, title: str, front_end: FrontEnd) -> None:
    write_summary(folder, sounding, front_end)
    link = sounding.main
    title = "\n".join(filter(None, [title, link_name(link, sounding)]))
    save = save_tone_plot if tone_of(link.probe) else save_profile_plot
    save(folder / PLOT, link.profile, title)
    if link.motion.spectra:
        figure, axes = new_figure()
        draw_motion(axes, link, title, front_end)
        figure.savefig(folder / SCATTERING_PLOT)
