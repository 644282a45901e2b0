"""One picture of a whole sounding."""

from collections.abc import Iterable
from typing import Any

from ..analysis.sounding import Link, SoundingFigures
from ..base.errors import InputError
from ..base.notices import PYTHON, FrontEnd, Notice
from ..probing.probes import tone_of
from ..probing.snapshots import Snapshots
from .doppler_plot import draw_scattering, draw_spectrum, sampling_note
from .figures import empty_figure, legend_beside, say_instead, set_title
from .link_views import followed_share, link_name
from .map_plot import cells_note
from .profile_plot import draw_profile, profile_caption
from .run_overview import overviews_of
from .tap_maps import scattering_of, shown_taps
from .time_plots import draw_level, reduction_note

_PANEL_INCHES = (6.5, 3.6)


def draw_motion(axes: Any, link: Link, title: str, front_end: FrontEnd) -> None:
    """Draws the scattering function or a tone's Doppler spectrum, or says why it is withheld."""
    is_tone, spectrum = tone_of(link.probe), link.motion.spectrum
    kind = "Doppler spectrum" if is_tone else "Scattering function"
    set_title(axes, title, kind, sampling_note(followed_share(link)))
    if link.why_no_doppler or spectrum is None:
        reason = link.why_no_doppler or Notice("too_few_in_a_row")
        say_instead(axes, f"Withheld: {reason.worded(front_end)}.")
    elif is_tone:
        draw_spectrum(axes, *spectrum)
    elif scattering := scattering_of(link, taps := shown_taps(link.profile)):
        draw_scattering(axes, link.profile, taps, scattering)
        set_title(axes, axes.get_title(), cells_note(len(taps), len(scattering.shifts_hz)))


def _draw_levels(panels: Any, figures: SoundingFigures, batches: Iterable[Snapshots]) -> None:
    try:
        overviews = zip(figures.links, overviews_of(figures, batches), strict=True)
    except InputError as error:  # The figures outlive a folder that has since gone.
        for axes in panels:
            say_instead(axes, str(error))
        return
    heard = [(link, overview) for link, overview in overviews if overview]
    for axes, (link, overview) in zip(panels, heard, strict=True):
        draw_level(axes, overview)
        set_title(axes, link_name(link, figures), reduction_note(overview))
        legend_beside(axes)


def sounding_figure(figures: SoundingFigures, batches: Iterable[Snapshots]) -> Any:
    """Draws a row for each link with a signal. Only a tone's picture reads the batches.

    The second column needs enough snapshots for Doppler.
    """
    links = [link for link in figures.links if link.profile.has_signal]
    columns = 2 if any(link.motion.spectra for link in links) else 1
    width, height = _PANEL_INCHES
    figure = empty_figure((width * columns + 1, height * len(links)))
    rows = figure.subplots(len(links), columns, squeeze=False)
    if tone_of(figures.setup.probe):
        _draw_levels(rows[:, 0], figures, batches)
    else:
        for link, axes in zip(links, rows[:, 0], strict=True):
            draw_profile(axes, link.profile, tuple(each.profile for each in links))
            set_title(axes, link_name(link, figures), profile_caption(link.profile))
            legend_beside(axes)
    if columns > 1:
        for link, axes in zip(links, rows[:, 1], strict=True):
            draw_motion(axes, link, link_name(link, figures), PYTHON)
    return figure
