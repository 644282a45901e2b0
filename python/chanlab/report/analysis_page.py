"""The HTML report of one measurement."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from ..analysis.analysis_result import Analysis, AnalysisResult, RouteFit
from ..analysis.channel_statistics import Measurement
from ..analysis.coherence import Correlation
from ..analysis.doppler.envelope_laws import LawFit, law_cdf
from ..analysis.statistics_summary import ChannelStatistics
from ..analysis.summaries import LinkSummary, SoundingSummary
from ..analysis.timeline import StepRow
from ..base.arrays import squared, to_db
from ..base.notices import FrontEnd
from .figures import legend_beside, new_figure
from .html import Page
from .labels import envelope_rows, figure_rows, path_rows, timeline_rows
from .link_plots import (
    correlation_figure,
    level_figure,
    profile_figure,
    scattering_figure,
    spectrum_figure,
    waterfall_figure,
)
from .link_views import LinkView, link_views
from .main_figures import link_rows, main_rows
from .path_loss_plot import NOT_CALIBRATED, path_loss_figure
from .path_loss_rows import path_loss_rows
from .timeline_plots import route_figure, timeline_figure

_MOST_LISTED_STEPS = 200
_LEVEL = "Level against time"


def _envelope(measurement: Measurement, fits: list[LawFit]) -> Any:
    power = np.sort(squared(measurement.gain))
    levels_db = to_db(power / power.mean())
    figure, axes = new_figure()
    axes.semilogy(
        levels_db, (np.arange(len(power)) + 0.5) / len(power), "k", lw=3, label="measured"
    )
    grid_db = np.linspace(max(levels_db[0], -40) - 1, levels_db[-1] + 1, 300)
    for fit in fits:
        axes.semilogy(grid_db, law_cdf(fit, 10 ** (grid_db / 20)), lw=1, label=fit.law)
    axes.set(xlabel="Level against the mean (dB)", ylabel="Share below", xlim=grid_db[[0, -1]])
    axes.set_ylim(max(0.5 / len(power), 3e-4), 1.2)
    axes.grid(alpha=0.3)
    legend_beside(axes)
    return figure


def _add_route(
    page: Page, timeline: list[StepRow], along: RouteFit | None, origin: Sequence[float] | None
) -> None:
    page.add_figure("Timeline", timeline_figure(timeline))
    if route := route_figure(timeline, origin):
        page.add_figure("Route", route)
    if along and (fit := along.path_loss):
        title = "" if along.calibrated else NOT_CALIBRATED
        page.add_figure("Path loss", path_loss_figure(fit, title))
        page.add_table("Path-loss fit", path_loss_rows(fit, along.calibrated))


def _add_opening(
    page: Page, result: AnalysisResult, views: list[LinkView], front_end: FrontEnd
) -> None:
    main, links = views[0], _links_of(result)
    if main.is_tone:
        page.add_figure(_LEVEL, level_figure(views[:1]))
    else:
        page.add_figure("Power delay profile", profile_figure(views[:1]))
    rows = main_rows(result, main.is_tone, front_end)
    page.add_table("Main figures", rows, has_header=True)
    if main.name:
        page.add_note(f"These are the figures of the link from {main.name.lower()}.")
    if result.timeline:
        page.add_note("These figures are of the whole run. The timeline has those of each step.")
    page.add_warnings(result.warnings)
    if links:
        page.add_table("Links", link_rows(links, main.is_tone, front_end), has_header=True)
        page.add_note("Under each value stands its 95% interval.")
        for link in links:
            own = [each for each in link.warnings if each not in result.warnings]
            page.add_warnings(each.about(_name_of(link)) for each in own)


def _links_of(result: AnalysisResult) -> list[LinkSummary]:
    """Returns none if there is only one."""
    return (result.summary.links or []) if isinstance(result.summary, SoundingSummary) else []


def _name_of(link: LinkSummary) -> str:
    return f"transmitter {link.transmitter} to receiver {link.receiver}"


def _add_delays(
    page: Page, result: AnalysisResult, views: list[LinkView], front_end: FrontEnd
) -> None:
    if len(views) > 1:
        page.add_figure("Profiles of all links", profile_figure(views))
    links = _links_of(result)
    for link in links or [result.summary.main]:
        if link.paths:
            heading = f"Paths from {_name_of(link)}" if links else "Paths"
            page.add_table(heading, path_rows(link.paths, front_end), has_header=True)
    found = [(view, view.measurement.frequency_correlation()) for view in views]
    if curves := [(view, each) for view, each in found if isinstance(each, Correlation)]:
        half_hz = result.statistics.coherence_bandwidth_50_hz.value
        page.add_figure(
            "Correlation over frequency",
            correlation_figure(curves, "Frequency apart", "Hz", half_hz),
        )


def _add_run(page: Page, views: list[LinkView]) -> None:
    main = views[0]
    if main.profile.snapshots == 1:
        return
    if not main.is_tone:
        page.add_figure(_LEVEL, level_figure(views))
    elif len(views) > 1:
        page.add_figure("Levels of all links", level_figure(views))
    if len(main.overview.taps):
        page.add_figure("Waterfall", waterfall_figure(views))


def _add_doppler(
    page: Page, statistics: ChannelStatistics, views: list[LinkView], front_end: FrontEnd
) -> None:
    moving = [view for view in views if not view.why_no_doppler]
    if moving:
        page.add_figure("Doppler spectrum", spectrum_figure(moving))
    else:
        page.add_heading("Doppler spectrum")
    for view in views:
        if reason := view.why_no_doppler:
            which = f" from {view.name.lower()}" if view.name else ""
            page.add_note(
                f"The pictures of Doppler{which} are withheld: {reason.worded(front_end)}."
            )
    if not moving:
        return
    if not views[0].is_tone and (figure := scattering_figure(moving)):
        page.add_figure("Scattering function", figure)
    found = [(view, view.measurement.time_correlation()) for view in moving]
    if curves := [(view, each) for view, each in found if isinstance(each, Correlation)]:
        half_s = statistics.coherence.coherence_time_s.value
        page.add_figure(
            "Correlation over time", correlation_figure(curves, "Time apart", "s", half_s)
        )


def analysis_page(analysis: Analysis, origin: Sequence[float] | None, front_end: FrontEnd) -> Page:
    """`origin` is where the transmitter of a route is."""
    result, settings, views = analysis.result, analysis.settings, link_views(analysis)
    page = Page(f"Channel report: {settings['source']}", [], front_end)
    _add_opening(page, result, views, front_end)
    if result.timeline:
        _add_route(page, result.timeline, result.route, origin)
    if not views[0].is_tone:
        _add_delays(page, result, views, front_end)
    _add_run(page, views)
    _add_doppler(page, result.statistics, views, front_end)
    if (fading := result.statistics.fading) and (fits := fading.envelope_fits):
        page.add_figure("Envelope of the strongest path", _envelope(analysis.measurement, fits))
        page.add_table("Envelope laws", envelope_rows(fits), has_header=True)
    page.add_table("All figures", figure_rows(result, front_end))
    if result.timeline and len(result.timeline) <= _MOST_LISTED_STEPS:
        page.add_table("Steps", timeline_rows(result.timeline, front_end), has_header=True)
    page.add_table("Settings", [(name, str(value)) for name, value in settings.items()])
    return page
