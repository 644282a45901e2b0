"""The HTML report of one measurement."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from ..analysis.channel_statistics import Measurement, correlation
from ..analysis.doppler.envelope_laws import law_cdf
from ..analysis.sounding import Link
from ..base.arrays import squared, to_db
from ..base.units import prefix_for
from ..propagation.area import losses_along
from .doppler_plot import draw_scattering, draw_waterfall
from .figures import new_figure
from .html import Page
from .labels import envelope_rows, figure_rows, path_loss_rows, path_rows, timeline_rows
from .path_loss_plot import NOT_CALIBRATED, path_loss_figure
from .profile_plot import draw_profile
from .timeline_plots import route_figure, timeline_figure

_MOST_LISTED_STEPS = 200


def _frequency_correlation(measurement: Measurement, summary: dict[str, Any]) -> Any:
    widest = measurement.profile.sample_rate_hz / 2
    widest = min(widest, 6 * (summary["coherence_bandwidth_50_hz"] or widest))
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


def _envelope(measurement: Measurement, fits: list[dict[str, Any]]) -> Any:
    power = np.sort(squared(measurement.gain))
    levels_db = to_db(power / power.mean())
    figure, axes = new_figure()
    axes.semilogy(
        levels_db, (np.arange(len(power)) + 0.5) / len(power), "k", lw=3, label="measured"
    )
    grid_db = np.linspace(max(levels_db[0], -40) - 1, levels_db[-1] + 1, 300)
    for fit in fits:
        axes.semilogy(grid_db, law_cdf(fit, 10 ** (grid_db / 20)), lw=1, label=fit["law"])
    axes.set(xlabel="Level against the mean (dB)", ylabel="Share below", xlim=grid_db[[0, -1]])
    axes.set_ylim(max(0.5 / len(power), 3e-4), 1.2)
    axes.grid(alpha=0.3)
    axes.legend()
    return figure


def _add_route(page: Page, summary: dict[str, Any], origin: Sequence[float] | None) -> None:
    timeline = summary["timeline"]
    page.add_figure("Timeline", timeline_figure(timeline))
    if route := route_figure(timeline, origin):
        page.add_figure("Route", route)
    if fit := summary.get("path_loss"):
        distances_m, losses_db = losses_along(timeline)
        title = "" if summary["calibrated"] else NOT_CALIBRATED
        page.add_figure("Path loss", path_loss_figure(distances_m, losses_db, fit, title))


def analysis_page(
    summary: dict[str, Any],
    measurement: Measurement,
    link: Link | None,
    settings: dict[str, Any],
    origin: Sequence[float] | None = None,
) -> str:
    """`origin` is where the transmitter of a route is."""
    page = Page(f"Channel report: {settings['source']}", summary["warnings"])
    page.add_table("Figures", figure_rows(summary) + path_loss_rows(summary))
    if "timeline" in summary:
        _add_route(page, summary, origin)
    figure, axes = new_figure()
    draw_profile(axes, measurement.profile, None)
    page.add_figure("Power delay profile", figure)
    page.add_table("Paths", path_rows(summary["paths"]), has_header=True)
    if link:
        figure, axes = new_figure()
        draw_waterfall(axes, link)
        page.add_figure("Waterfall", figure)
        figure, axes = new_figure()
        if draw_scattering(axes, link):
            page.add_figure("Scattering function", figure)
    page.add_figure("Frequency correlation", _frequency_correlation(measurement, summary))
    if fits := summary.get("envelope_fits"):
        page.add_figure("Envelope of the strongest path", _envelope(measurement, fits))
        page.add_table("Envelope laws", envelope_rows(fits), has_header=True)
    if 0 < len(summary.get("timeline", ())) <= _MOST_LISTED_STEPS:
        page.add_table("Steps", timeline_rows(summary["timeline"]), has_header=True)
    page.add_table("Settings", [(name, str(value)) for name, value in settings.items()])
    return page.text()
