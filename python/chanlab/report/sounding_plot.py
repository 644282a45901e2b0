"""One picture of a whole sounding."""

from typing import Any

from ..analysis.sounding import SoundingFigures
from .doppler_plot import draw_scattering
from .figures import empty_figure, set_title
from .profile_plot import draw_profile, profile_caption

_PANEL_INCHES = (6.5, 3.6)


def sounding_figure(figures: SoundingFigures) -> Any:
    """A row for each link with a signal: its profile and, if it shows, its scattering function."""
    links = [link for link in figures.links if link.profile.has_signal]
    columns = 2 if any(link.path_spectra for link in links) else 1
    width, height = _PANEL_INCHES
    figure = empty_figure((width * columns + 1, height * len(links)))
    for link, row in zip(links, figure.subplots(len(links), columns, squeeze=False), strict=True):
        name = f"Transmitter {link.transmitter} to receiver {link.receiver}\n"
        draw_profile(row[0], link.profile, None)
        set_title(row[0], name * (len(figures.links) > 1) + profile_caption(link.profile))
        for axes in row[1:]:
            set_title(axes, "Scattering function")
            axes.set_visible(draw_scattering(axes, link))
    return figure
