"""The HTML report of one measurement."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from ..analysis.analysis_result import Analysis, RouteFit
from ..analysis.channel_statistics import Measurement
from ..analysis.coherence import correlation
from ..analysis.doppler.envelope_laws import LawFit, law_cdf
from ..analysis.statistics_summary import ChannelStatistics
from ..analysis.timeline import StepRow
from ..base.arrays import squared, to_db
from ..base.notices import FrontEnd
from ..base.units import prefix_for
from .doppler_plot import draw_scattering, draw_waterfall
from .figures import new_figure
from .html import Page
from .labels import envelope_rows, figure_rows, path_rows, timeline_rows
from .path_loss_plot import NOT_CALIBRATED, path_loss_figure
from .path_loss_rows import path_loss_rows
from .profile_plot import draw_profile
from .timeline_plots import route_figure, timeline_figure

_MOST_LISTED_STEPS = 200


def _frequency_correlation(measurement: Measurement, statistics: ChannelStatistics) -> Any:
    widest = measurement.profile.sample_rate_hz / 2
    widest = min(widest, 6 * (statistics.coherence_bandwidth_50_hz.value or widest))
    scale, prefix = prefix_for(widest)
    separations = np.linspace(0, widest, 500)
    figure, axes = new_figure()
    axes.plot(
        separations / scale, correlation(measurement.delays_s, measurement.powers, separations)
    )
    axes.set(
        xlabel=f"Separation ({prefix}Hz)",
        ylabel="Correlation",
        ylim=(0, 1.05),
        yticks=[0, 0.5, 0.9, 1],
    )
    axes.grid(alpha=0.3)
    return figure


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
    axes.legend()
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


def analysis_page(analysis: Analysis, origin: Sequence[float] | None, front_end: FrontEnd) -> str:
    """`origin` is where the transmitter of a route is."""
    result, measurement, link = analysis.result, analysis.measurement, analysis.link
    settings, along = analysis.settings, result.route
    page = Page(f"Channel report: {settings['source']}", result.warnings, front_end)
    of_route = path_loss_rows(along.path_loss, along.calibrated) if along else []
    page.add_table("Figures", [*figure_rows(result, front_end), *of_route])
    if result.timeline:
        _add_route(page, result.timeline, along, origin)
    figure, axes = new_figure()
    draw_profile(axes, measurement.profile, None)
    page.add_figure("Power delay profile", figure)
    page.add_table("Paths", path_rows(result.summary.main.paths, front_end), has_header=True)
    if link:
        figure, axes = new_figure()
        draw_waterfall(axes, link)
        page.add_figure("Waterfall", figure)
        figure, axes = new_figure()
        if draw_scattering(axes, link):
            page.add_figure("Scattering function", figure)
    page.add_figure("Frequency correlation", _frequency_correlation(measurement, result.statistics))
    if (fading := result.statistics.fading) and (fits := fading.envelope_fits):
        page.add_figure("Envelope of the strongest path", _envelope(measurement, fits))
        page.add_table("Envelope laws", envelope_rows(fits), has_header=True)
    if result.timeline and len(result.timeline) <= _MOST_LISTED_STEPS:
        page.add_table("Steps", timeline_rows(result.timeline, front_end), has_header=True)
    page.add_table("Settings", [(name, str(value)) for name, value in settings.items()])
    return page.text()
