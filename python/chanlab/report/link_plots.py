"""The figures of one link or several: maps stand above each other, and curves share axes."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from ..analysis.coherence import correlation
from ..analysis.statistics_summary import ChannelStatistics
from ..base.arrays import Array
from ..base.units import prefix_for, quantity
from .doppler_plot import draw_scattering, draw_spectrum, sampling_note
from .figures import WIDTH_INCHES, empty_figure, legend_beside, new_figure, set_title
from .link_views import LinkView
from .map_plot import cells_note
from .profile_plot import draw_profile, longest_delay_s, profile_caption
from .time_plots import draw_level, draw_waterfall, reduction_note

_LABELS_INCHES = 1.2
_PANEL_INCHES = 2.6
_CURVE_POINTS = 400
_COHERENCES_SHOWN = 6  # So many coherence times or bandwidths show the first few lobes.
_SEGMENT_SHOWN = 1 / 4  # Over longer lags, too little of a segment's window overlaps itself.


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


def _correlation_figure(
    curves: list[tuple[LinkView, Array]], steps: Array, name: str, unit: str, half_at: float | None
) -> Any:
    """`half_at` is the main link's coherence time or bandwidth."""
    scale, prefix = prefix_for(steps[-1])
    figure, axes = new_figure()
    for view, values in curves:
        axes.plot(steps / scale, values, **_line_of(view, "correlation"))
    if half_at:
        label = f"a half at {quantity(half_at, unit)}"
        axes.plot(half_at / scale, 0.5, "o", color=curves[0][0].colour, label=label)
    axes.set(xlabel=f"{name} ({prefix}{unit})", ylabel="Magnitude of the correlation")
    axes.set(xlim=(0, steps[-1] / scale), ylim=(0, 1.05), yticks=[0, 0.25, 0.5, 0.75, 0.9, 1])
    axes.grid(alpha=0.3)
    legend_beside(axes)
    return figure


def _over_time(frequencies_hz: Array, power: Array, lags_s: Array) -> Array:
    """The spectrum's Hann window decorrelates by itself, and that is divided out."""
    share = lags_s * (frequencies_hz[1] - frequencies_hz[0])
    turn = 2 * np.pi * share
    of_window = (1 - share) * (2 + np.cos(turn)) / 3 + np.sin(turn) / (2 * np.pi)
    return np.asarray(np.minimum(correlation(frequencies_hz, power, lags_s) / of_window, 1))


def time_correlation_figure(views: list[LinkView], coherence_s: float | None) -> Any:
    spectra = [(view, view.measurement.doppler) for view in views if view.measurement.doppler]
    longest_s = _SEGMENT_SHOWN / max(each[1] - each[0] for _, (each, _) in spectra)
    longest_s = min(longest_s, _COHERENCES_SHOWN * (coherence_s or longest_s))
    lags_s = np.linspace(0, longest_s, _CURVE_POINTS)
    curves = [(view, _over_time(*doppler, lags_s)) for view, doppler in spectra]
    return _correlation_figure(curves, lags_s, "Time apart", "s", coherence_s)


def frequency_correlation_figure(views: list[LinkView], statistics: ChannelStatistics) -> Any:
    widest_hz = views[0].band_hz
    coherence_hz = statistics.coherence_bandwidth_50_hz.value
    if coherence_hz:
        widest_hz = max(min(widest_hz, _COHERENCES_SHOWN * coherence_hz), coherence_hz)
    steps_hz = np.linspace(0, widest_hz, _CURVE_POINTS)
    curves = [
        (view, correlation(view.measurement.delays_s, view.measurement.powers, steps_hz))
        for view in views
    ]
    return _correlation_figure(curves, steps_hz, "Frequency apart", "Hz", coherence_hz)
