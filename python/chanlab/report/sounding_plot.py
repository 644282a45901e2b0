"""One picture of a whole sounding."""

from collections.abc import Iterable
from typing import Any

from ..analysis.sounding import Link, SoundingFigures
from ..base.notices import PYTHON, FrontEnd, Notice
from ..probing.probes import tone_of
from ..probing.snapshots import Snapshots
from .doppler_plot import draw_scattering, draw_spectrum, sampling_note
from .figures import empty_figure, legend_beside, say_instead, set_title
from .link_views import followed_share, link_name
from .profile_plot import draw_profile, profile_caption
from .run_overview import overviews_of
from .tap_maps import scattering_of, shown_taps
from .time_plots import draw_level, reduction_note

_PANEL_INCHES = (6.5, 3.6)


def draw_motion(axes: Any, link: Link, title: str, front_end: FrontEnd) -> None:
    """Draws the scattering function or a tone's Doppler spectrum, or says why it is withheld."""
    is_tone, spectra = tone_of(link.probe), link.motion.spectra
    kind = "Doppler spectrum" if is_tone else "Scattering function"
    set_title(axes, title, kind, sampling_note(followed_share(link)))
    if link.why_no_doppler or spectra is None:
        reason = link.why_no_doppler or Notice("too_short_to_draw")
        say_instead(axes, f"Withheld: {reason.worded(front_end)}.")
    elif is_tone:
        draw_spectrum(axes, spectra.frequencies_hz, spectra.power[:, 0])
    elif scattering := scattering_of(link, taps := shown_taps(link.profile)):
        draw_scattering(axes, link.profile, taps, scattering)


def sounding_figure(figures: SoundingFigures, batches: Iterable[Snapshots]) -> Any:
    """Draws a row for each link with a signal. Only a tone's picture reads the batches.

    The second column needs enough snapshots for Doppler.
    """
    links = [link for link in figures.links if link.profile.has_signal]
    columns = 2 if any(link.motion.spectra for link in links) else 1
    width, height = _PANEL_INCHES
    figure = empty_figure((width * columns + 1, height * len(links)))
    rows = figure.subplots(len(links), columns, squeeze=False)
    overviews = (
        list(filter(None, overviews_of(figures, batches))) if tone_of(links[0].probe) else []
    )
    for index, (link, row) in enumerate(zip(links, rows, strict=True)):
        name = link_name(link, figures)
        if overviews:
            draw_level(row[0], overviews[index])
            set_title(row[0], name, reduction_note(overviews[index]))
        else:
            draw_profile(row[0], link.profile, tuple(each.profile for each in links))
            set_title(row[0], name, profile_caption(link.profile))
        legend_beside(row[0])
        for axes in row[1:]:
            draw_motion(axes, link, name, PYTHON)
    return figure
