"""The figures of one link or several: maps stand above each other, and curves share axes."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from ..analysis.coherence import Correlation
from ..analysis.intervals import margin
from ..base.units import prefix_for, quantity
from .doppler_plot import draw_scattering, draw_spectrum, sampling_note
from .figures import WIDTH_INCHES, empty_figure, legend_beside, new_figure, set_title
from .link_views import LinkView
from .map_plot import cells_note
from .profile_plot import draw_profile, longest_delay_s, profile_caption
from .time_plots import draw_level, draw_waterfall, reduction_note

_LABELS_INCHES = 1.2
_PANEL_INCHES = 2.6
_COHERENCES_SHOWN = 6  # So many coherence times or bandwidths show the first few lobes.


def _stacked(views: list[LinkView]) -> tuple[Any, Iterator[tuple[Any, LinkView]]]:
    figure = empty_figure((WIDTH_INCHES, _LABELS_INCHES + _PANEL_INCHES * len(views)))
    panels = figure.subplots(len(views), sharex=True, squeeze=False)[:, 0]
    for axes, view in zip(panels, views, strict=True):
        axes.set_label(view.name)
        axes.tick_params(labelbottom=True)
    return figure, zip(panels, views, strict=True)


def profile_figure(views: list[LinkView]) -> Any:
    figure, panels = _stacked(views)
    for axes, view in panels:
        draw_profile(axes, view.profile, tuple(each.profile for each in views))
        set_title(axes, view.name, profile_caption(view.profile))
        legend_beside(axes)
    return figure


def level_figure(views: list[LinkView]) -> Any:
    figure, panels = _stacked(views)
    for axes, view in panels:
        draw_level(axes, view.overview, view.colour)
        set_title(axes, reduction_note(view.overview) if view is views[0] else "", view.name)
        legend_beside(axes)
    return figure


def waterfall_figure(views: list[LinkView]) -> Any:
    figure, panels = _stacked(views)
    strongest = max(np.nanmax(view.overview.power) for view in views)
    longest_s = max(longest_delay_s(view.profile) for view in views)
    for axes, view in panels:
        draw_waterfall(axes, view.profile, view.overview, strongest, longest_s)
        note = reduction_note(view.overview) if view is views[0] else ""
        set_title(axes, note, view.name, cells_note(len(view.overview.taps)))
    return figure


def scattering_figure(views: list[LinkView]) -> Any:
    """Returns None if no link has a scattering function."""
    found = [(view, each) for view in views if (each := view.scattering())]
    if not found:
        return None
    figure, panels = _stacked([view for view, _ in found])
    strongest = max(np.nanmax(each.power) for _, each in found)
    longest_s = max(longest_delay_s(view.profile) for view, _ in found)
    for (axes, view), (_, each) in zip(panels, found, strict=True):
        draw_scattering(axes, view.profile, view.overview.taps, each, strongest, longest_s)
        cells = cells_note(len(view.overview.taps), len(each.shifts_hz))
        set_title(axes, view.name, sampling_note(view.followed_share), cells)
    return figure


def _line_of(view: LinkView, name: str) -> dict[str, Any]:
    return {"color": view.colour, "lw": 1.2, "label": view.name.replace(" to", "\nto") or name}


def spectrum_figure(views: list[LinkView]) -> Any:
    spectra = [(view, view.measurement.doppler) for view in views if view.measurement.doppler]
    figure, axes = new_figure()
    bins = f"in bins of {quantity(np.diff(spectra[0][1][0])[0], 'Hz')}"
    set_title(
        axes, f"All paths together, less the noise, {bins}", sampling_note(views[0].followed_share)
    )
    strongest = max(power.max() for _, (_, power) in spectra)
    for view, (frequencies_hz, power) in spectra:
        draw_spectrum(axes, frequencies_hz, power, strongest, **_line_of(view, "spectrum"))
    legend_beside(axes)
    return figure


def correlation_figure(
    curves: list[tuple[LinkView, Correlation]], name: str, unit: str, half_at: float | None
) -> Any:
    """`half_at` is the main link's coherence time or bandwidth."""
    widest = max(each.separations[-1] for _, each in curves)
    first = curves[0][0].profile
    if half_at:
        widest = min(widest, _COHERENCES_SHOWN * half_at)
    elif unit == "Hz" and not first.floor and first.rms_delay_spread_s:
        widest = min(widest, 1 / first.rms_delay_spread_s)  # A list of paths has no band.
    scale, prefix = prefix_for(widest)
    figure, axes = new_figure()
    for view, each in curves:
        shown = slice(np.searchsorted(each.separations, widest) + 1)
        apart = each.separations[shown] / scale
        axes.plot(apart, each.values[shown], **_line_of(view, "correlation"))
        if len(curves) == 1 and len(each.estimates) > 1:
            reach = np.outer([-1, 1], margin(each.estimates[:, shown]))
            low, high = np.clip(each.values[shown] + reach, 0, 1)
            axes.fill_between(apart, low, high, alpha=0.2, lw=0, label="95% interval")
    if half_at:
        label = f"a half at {quantity(half_at, unit)}"
        axes.plot(half_at / scale, 0.5, "o", color=curves[0][0].colour, label=label)
    axes.set(xlabel=f"{name} ({prefix}{unit})", ylabel="Magnitude of the correlation")
    axes.set(xlim=(0, widest / scale), ylim=(0, 1.05), yticks=[0, 0.25, 0.5, 0.75, 0.9, 1])
    axes.grid(alpha=0.3)
    legend_beside(axes)
    return figure
