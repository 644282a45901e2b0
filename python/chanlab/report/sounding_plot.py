"""One picture of a whole sounding."""

from typing import Any

import numpy as np

from ..analysis.sounding import Link, SoundingFigures
from ..base.arrays import squared, to_db
from ..probing.probes import tone_of
from .doppler_plot import draw_scattering
from .figures import empty_figure, set_title
from .profile_plot import draw_profile, profile_caption

_PANEL_INCHES = (6.5, 3.6)
_SPECTRUM_DEPTH = 1e-5  # as deep as a scattering function is drawn


def _draw_paths(row: Any, link: Link, name: str) -> None:
    draw_profile(row[0], link.profile, None)
    set_title(row[0], name + profile_caption(link.profile))
    for axes in row[1:]:
        set_title(axes, "Scattering function")
        axes.set_visible(draw_scattering(axes, link))


def _draw_tone(row: Any, link: Link, name: str) -> None:
    levels_db = to_db(squared(link.motion.gains[:, 0]))
    row[0].plot(np.arange(len(levels_db)) * link.history.step_s, levels_db)
    row[0].set(xlabel="Time, without gaps (s)", ylabel="Gain (dB)")
    set_title(row[0], f"{name}{link.profile.snapshots} snapshots of a tone")
    if spectra := link.motion.spectra:
        power = spectra.power[:, 0]
        shown = power > _SPECTRUM_DEPTH * power.max()
        row[1].plot(spectra.frequencies_hz[shown], to_db(power[shown] / power.max()), ".-")
        row[1].set(xlabel="Doppler (Hz)", ylabel="Power (dB)", title="Doppler spectrum")
    for axes in row:
        axes.grid(alpha=0.3)


def sounding_figure(figures: SoundingFigures) -> Any:
    """Draws a row for each link with a signal.

    The second column needs enough snapshots for Doppler.
    """
    links = [link for link in figures.links if link.profile.has_signal]
    columns = 2 if any(link.motion.spectra for link in links) else 1
    width, height = _PANEL_INCHES
    figure = empty_figure((width * columns + 1, height * len(links)))
    draw = _draw_tone if tone_of(figures.setup.probe) else _draw_paths
    for link, row in zip(links, figure.subplots(len(links), columns, squeeze=False), strict=True):
        name = f"Transmitter {link.transmitter} to receiver {link.receiver}\n"
        draw(row, link, name if len(figures.links) > 1 else "")
    return figure
