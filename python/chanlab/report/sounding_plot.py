"""One picture of a whole sounding."""

from collections.abc import Iterable
from typing import Any

import numpy as np

from ..analysis.sounding import Link, SoundingFigures
from ..base.arrays import Array
from ..base.errors import InputError, refusal
from ..base.notices import PYTHON, FrontEnd, Notice
from ..probing.probes import tone_of
from ..probing.snapshots import Snapshots
from .doppler_plot import draw_scattering, draw_spectrum, sampling_note
from .figures import empty_figure, is_axes, legend_beside, say_instead, set_title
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


def _heard(figures: SoundingFigures) -> list[Link]:
    return [link for link in figures.links if link.profile.has_signal]


def _draw_levels(panels: Any, figures: SoundingFigures, batches: Iterable[Snapshots]) -> None:
    try:
        overviews = zip(figures.links, overviews_of(figures, batches), strict=True)
    except InputError as error:  # The figures outlive a folder that has since gone.
        for axes in filter(None, panels):
            say_instead(axes, str(error))
        return
    heard = [(link, overview) for link, overview in overviews if overview]
    for axes, (link, overview) in zip(panels, heard, strict=False):
        if axes:
            draw_level(axes, overview)
            set_title(axes, link_name(link, figures), reduction_note(overview))
            legend_beside(axes)


def _draw_rows(rows: Array, figures: SoundingFigures, batches: Iterable[Snapshots]) -> None:
    """Each row is a link's. Only a tone's picture reads the batches."""
    links, is_tone = _heard(figures), tone_of(figures.setup.probe)
    if is_tone:
        _draw_levels(rows[:, 0], figures, batches)
    for link, (first, *rest) in zip(links, rows, strict=False):
        if first and not is_tone:
            draw_profile(first, link.profile, tuple(each.profile for each in links))
            set_title(first, link_name(link, figures), profile_caption(link.profile))
            legend_beside(first)
        for axes in filter(None, rest):
            draw_motion(axes, link, link_name(link, figures), PYTHON)


def sounding_figure(figures: SoundingFigures, batches: Iterable[Snapshots]) -> Any:
    """Draws a row for each link with a signal. The second column needs enough snapshots for
    Doppler.
    """
    links = _heard(figures)
    columns = 2 if any(link.motion.spectra for link in links) else 1
    width, height = _PANEL_INCHES
    figure = empty_figure((width * columns + 1, height * len(links)))
    _draw_rows(figure.subplots(len(links), columns, squeeze=False), figures, batches)
    return figure


def _rows_of(axes: Any, links: int) -> Array:
    """A flat list is read two for each link."""
    rows = np.array(axes, object)
    if rows.ndim < 2:
        rows = np.append(rows, np.full(rows.size % 2, None)).reshape(-1, 2)
    given = [each for each in rows.flat if each is not None]
    fits = rows.ndim == 2 and len(rows) <= links and rows.shape[1] <= 2
    if not (fits and given and all(map(is_axes, given))):
        raise refusal("bad_sounding_axes", axes=axes, links=links)
    return rows


def plot_sounding(figures: SoundingFigures, batches: Iterable[Snapshots], axes: Any) -> Any:
    """Returns the axes, or a new figure if there are none."""
    if axes is None:
        return sounding_figure(figures, batches).for_notebook()
    _draw_rows(_rows_of(axes, len(_heard(figures))), figures, batches)
    return axes
