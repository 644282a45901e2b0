"""A scenario's picture: its delay profile, its Doppler spectra, its fading and its response."""

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

import numpy as np

from ...base.arrays import SPEED_OF_LIGHT_M_S, Array, to_db
from ...base.errors import refusal
from ...base.notices import Notice
from ...base.units import counted, prefix_for, printable, quantity
from ...scenario.overrides import highest_doppler_hz
from ...scenario.schema import Scenario
from ...scenario.settings import Setting, delays_and_powers
from ...scenario.sources.keys import source_key
from ...scenario.spectra import max_doppler_hz_of
from ..figures import empty_figure, is_axes, say_instead, set_title
from ..map_plot import draw_levels
from ..plot_data import DECORATION
from . import gains as from_gains
from .described import Spectrum, spectra_by_kind, whole_spectrum
from .draw import Draw
from .pace import has_no_closed_form

_INCHES = (11.5, 7.5)
_MOST_CURVES = 6
_MOST_LINKS = 4
_MARKERS = "osD^vP"
_BINS = 251  # An odd number puts a shift of 0 in the middle of a bin.
_BEYOND_REACH = 1.255  # A bin is then a hundredth of the highest shift.
_MAP_INSTANTS = 400
_MOST_TRACE_POINTS = 4000
_DEPTH_DB = 40  # Levels are shown down to this far under the highest.
_LEGEND_ROOM_DB = 4  # for each of its rows
_PLAIN_STEP_DB = 0.5  # A smaller step from one instant to the next does not show.
_LEAST_POINTS_PER_CYCLE = 4  # With fewer, neighbouring instants have little to do with each other.


class _Scale(NamedTuple):
    label: str
    size: float  # SI units in one of those drawn

    @classmethod
    def of(cls, name: str, unit: str, typical: float) -> "_Scale":
        size, prefix = prefix_for(typical or 1)
        return cls(f"{name} ({prefix}{unit})", size)


def _time_scale(draw: Draw) -> _Scale:
    if draw.counts_cycles:
        return _Scale("Time (cycles of the maximum Doppler shift)", 1)
    return _Scale.of("Time", "s", min(draw.duration_s, 1))


def _link_name(link: tuple[int, int]) -> str:
    return f"Tx {link[0]} to Rx {link[1]}"


def _has_links(draw: Draw) -> bool:
    return draw.scenario.inputs * draw.scenario.outputs > 1


def _title(axes: Any, title: str, *notes: str) -> None:
    set_title(axes, title, "; ".join(filter(None, notes)))
    axes.title.set_fontsize("medium")
    axes.set_label(title)


def _legend(axes: Any, place: str = "best") -> None:
    if len(axes.get_legend_handles_labels()[1]) > 1:
        axes.legend(loc=place, fontsize="small", ncol=2, framealpha=0.9)


def _shown_stages(draw: Draw) -> tuple[list[Setting], str]:
    """Returns the stages that get a curve, and a note on those that do not."""
    settings = draw.settings
    if draw.scenario.walk:
        return settings[:1], f"the first of {len(settings)} areas"
    if len(settings) > _MOST_CURVES:
        return settings[:_MOST_CURVES], f"the first {_MOST_CURVES} of {len(settings)} stages"
    return settings, ""


def _stems(axes: Any, x: Array, levels_db: Array, index: int, label: str, **looks: Any) -> None:
    colour = f"C{index}"
    axes.vlines(x, to_db(0), levels_db, color=colour, lw=1, label=DECORATION)
    axes.plot(x, levels_db, _MARKERS[index], color=colour, ms=5, label=label, **looks)


def _described_profile(axes: Any, stages: list[Setting], scale: _Scale) -> None:
    for index, setting in enumerate(stages):
        delays_s, powers = delays_and_powers(setting.paths)
        delays, levels_db = delays_s / scale.size, to_db(powers)
        name = f"stage {index + 1}" if len(stages) > 1 else "paths"
        is_gated = np.array([path.gate is not None for path in setting.paths])
        if not is_gated.all():
            _stems(axes, delays[~is_gated], levels_db[~is_gated], index, name)
        if is_gated.any():
            label = f"{name}, while they are there"
            _stems(axes, delays[is_gated], levels_db[is_gated], index, label, mfc="white")
        ranges = np.array([path.keys.delay_range_s for path in setting.paths]) / scale.size
        if (slides := np.ptp(ranges, axis=1) > 0).any():
            looks = {"color": f"C{index}", "lw": 5, "alpha": 0.3, "label": "range of the delay"}
            axes.hlines(levels_db[slides], *ranges[slides].T, **looks)


def _profile_notes(draw: Draw, stages: list[Setting]) -> list[str]:
    scenario, notes = draw.scenario, []
    paths = [path for setting in stages for path in setting.paths]
    if any(path.gate for path in paths):
        notes.append("open markers come and go")
    elif not any(np.ptp(path.keys.delay_range_s) for path in paths):
        spreads_s = (from_gains.rms_spread_s(*delays_and_powers(each.paths)) for each in stages)
        spreads = dict.fromkeys(quantity(each, "s") for each in spreads_s)
        notes.append(f"RMS spread {', '.join(spreads)}")
    parts = {
        "path loss": scenario.path_loss,
        "polarisation": any(setting.polarization for setting in stages),
        "the track": scenario.track,
    }
    if left_out := [name for name, is_there in parts.items() if is_there]:
        notes.append(f"before {' and '.join(left_out)}")
    return notes


def draw_profile(axes: Any, draw: Draw) -> None:
    if draw.is_played:
        delays_s, powers = draw.measured_profile()
        scale = _Scale.of("Delay", "s", np.abs(delays_s).max() or 1e-6)
        _stems(axes, delays_s / scale.size, to_db(powers), 0, "taps")
        rate = f"at {quantity(draw.rate_hz, 'S/s', 4)}" if draw.scenario.imported else "as played"
        title = "Delay profile" + (f", {_link_name(draw.link)}" if _has_links(draw) else "")
        _title(axes, title, f"the mean of the taps {rate}")
        lowest_db = to_db(powers.max()) - _DEPTH_DB
    else:
        stages, note = _shown_stages(draw)
        paths = [path for setting in stages for path in setting.paths]
        longest_s = max(path.keys.delay_range_s[1] for path in paths)
        scale = _Scale.of("Delay", "s", longest_s or 1e-6)
        _described_profile(axes, stages, scale)
        title = "Delay profile" + (", the mean of the links" if _has_links(draw) else "")
        _title(axes, title, note, *_profile_notes(draw, stages))
        powers = np.array([path.power for path in paths])
        lowest_db = to_db(powers.min()) - 10
    axes.set(xlabel=scale.label, ylabel="Mean power (dB)")
    axes.set_ylim(lowest_db, to_db(powers.max()) + 3)
    axes.grid(alpha=0.3)
    _legend(axes)


def _spectra(draw: Draw) -> tuple[Array, list[Spectrum], str]:
    """Returns the middles of the bins, the curves and a note."""
    paths = (path.keys for setting in draw.settings for path in setting.paths)
    if draw.reach_hz and (draw.is_played or any(map(has_no_closed_form, paths))):
        if (measured := draw.measured_spectrum()) is None:
            return np.zeros(0), [], ""
        blur = f"±{measured.resolution_hz:.2g}"
        if not draw.counts_cycles:
            blur = f"±{quantity(measured.resolution_hz, 'Hz')}"
        curve = Spectrum("all paths", measured.powers, {})
        return measured.shifts_hz, [curve], f"from the gains, blurred by {blur}"
    stages, note = _shown_stages(draw)
    edges_hz = np.linspace(-1, 1, _BINS + 1) * _BEYOND_REACH * (draw.reach_hz or 1)
    if draw.is_played:
        curves = [Spectrum("all paths", np.zeros(_BINS), {0.0: draw.measured_profile()[1].sum()})]
    elif len(stages) == 1:
        curves = spectra_by_kind(stages[0], edges_hz, _MOST_CURVES)
    else:
        names = (f"stage {number}" for number in range(1, len(stages) + 1))
        curves = [whole_spectrum(*each, edges_hz) for each in zip(names, stages, strict=True)]
    return (edges_hz[1:] + edges_hz[:-1]) / 2, curves, note


def draw_spectra(axes: Any, draw: Draw) -> None:
    shifts_hz, curves, note = _spectra(draw)
    if not curves:
        _title(axes, "Doppler spectra")
        say_instead(axes, "The gains give no spectrum: the time is too short, or all delays slide.")
        return
    scale, bin_hz = _Scale.of("Doppler shift", "Hz", shifts_hz[-1]), shifts_hz[1] - shifts_hz[0]
    width = quantity(bin_hz, "Hz")
    if draw.counts_cycles:
        scale, width = _Scale("Doppler shift over its maximum", 1), f"{bin_hz:.2g}"
    for index, (name, powers, lines) in enumerate(curves):
        if powers.any():
            axes.plot(shifts_hz / scale.size, to_db(powers), f"C{index}", lw=1.2, label=name)
        if lines:
            places, levels_db = np.array(list(lines)), to_db(np.array(list(lines.values())))
            label = f"{name}, steady ray" if powers.any() else name
            _stems(axes, places / scale.size, levels_db, index, label)
    peaks_db = [to_db(max([each.powers.max(), *each.lines.values()])) for each in curves]
    scatter_db = [to_db(each.powers.max()) for each in curves if each.powers.any()]
    axes.set_ylim(
        min(max(peaks_db) - _DEPTH_DB, min(peaks_db + scatter_db) - 20),
        max(peaks_db) + _LEGEND_ROOM_DB * (2 + len(curves) // 2),
    )
    has_bins = bool(scatter_db)
    axes.set(
        xlabel=scale.label, ylabel=f"Power in a bin of {width} (dB)" if has_bins else "Power (dB)"
    )
    axes.set_xlim(shifts_hz[0] / scale.size, shifts_hz[-1] / scale.size)
    lone = curves[0].name if len(curves) == 1 else ""
    _title(
        axes,
        "Doppler spectra",
        lone,
        note,
        "about the track's shift" if draw.scenario.track else "",
    )
    axes.grid(alpha=0.3)
    _legend(axes, "upper center" if len(curves) > 1 else "best")


def _extremes(times: Array, levels_db: Array) -> tuple[Array, Array]:
    """Keeps the lowest and the highest point of each stretch, so that no fade is lost."""
    if len(times) <= _MOST_TRACE_POINTS:
        return times, levels_db
    stretches = np.array_split(np.arange(len(times)), _MOST_TRACE_POINTS // 2)
    kept = np.unique(
        [each[[levels_db[each].argmin(), levels_db[each].argmax()]] for each in stretches]
    )
    return times[kept], levels_db[kept]


def _planned_shift(draw: Draw, times_s: Array) -> tuple[str, Array] | None:
    """Returns the name and the values of a Doppler shift that follows a plan, if there is one."""
    scenario, setting = draw.scenario, draw.settings[0]
    if scenario.track and scenario.carrier_hz and scenario.track.end_s:
        speeds_m_s = scenario.track.course.at(times_s).speeds_m_s
        return "Track's Doppler shift", -scenario.carrier_hz * speeds_m_s / SPEED_OF_LIGHT_M_S
    trains = [path.keys for path in setting.paths if path.keys.train]
    if len(trains) != 1 or len(draw.settings) > 1 or trains[0].train is None:
        return None
    curve = trains[0].train.phase_cycles(max_doppler_hz_of(trains[0], setting.max_doppler_hz or 0))
    assert curve.slopes is not None
    return "Train's Doppler shift", np.interp(times_s % curve.period_s, curve.times_s, curve.slopes)


def _sparse_note(draw: Draw, levels_db: Array) -> str:
    """The levels have a row for each instant."""
    points, fades = len(levels_db), np.abs(np.diff(levels_db, axis=0)).max() > _PLAIN_STEP_DB
    if not fades or points >= _LEAST_POINTS_PER_CYCLE * draw.reach_hz * draw.duration_s:
        return ""
    return f"{points:,} instants, which do not follow each fade"


def draw_trace(axes: Any, draw: Draw) -> None:
    (times_s, powers), scale = draw.trace(), _time_scale(draw)
    others = [(sent, taken) for taken, sent in np.ndindex(powers.shape[1:])]
    links = list(dict.fromkeys([draw.link, *others]))[:_MOST_LINKS]
    shown_db = [to_db(powers[:, taken, sent]) for sent, taken in links]
    for index, (link, levels_db) in enumerate(zip(links, shown_db, strict=True)):
        looks = {"lw": 1, "zorder": 3} if index == 0 else {"lw": 0.8, "alpha": 0.6}
        axes.plot(*_extremes(times_s / scale.size, levels_db), label=_link_name(link), **looks)
    top_db, low_db = np.max(shown_db), np.percentile(shown_db, 0.2)
    axes.set_ylim(max(low_db, np.median(shown_db) - 2 * _DEPTH_DB) - 5, top_db + 5)
    axes.set(xlabel=scale.label, ylabel="Gain (dB)", xlim=(0, times_s[-1] / scale.size))
    axes.grid(alpha=0.3)
    _legend(axes, "lower left")
    if planned := _planned_shift(draw, few_s := np.linspace(0, times_s[-1], _MAP_INSTANTS * 5)):
        name, shifts_hz = planned
        beside, shift = axes.twinx(), _Scale.of(name, "Hz", np.abs(shifts_hz).max())
        beside.plot(few_s / scale.size, shifts_hz / shift.size, "k--", lw=1.2, label=name)
        beside.set(ylabel=f"{shift.label}, dashed", label=name)
    some = f"{len(links)} of {len(others)} links" if len(others) > len(links) else ""
    notes = f"seed {draw.seed}", some, _sparse_note(draw, shown_db[0])
    _title(axes, "Fading at the centre of the band", *notes)


def draw_response(axes: Any, draw: Draw) -> None:
    samples, band_hz = draw.instants(_MAP_INSTANTS), draw.band_hz()
    frequencies_hz = from_gains.band_frequencies_hz(band_hz)
    levels_db = to_db(from_gains.response_powers(*draw.paths_at(samples), frequencies_hz))
    time, frequency = _time_scale(draw), _Scale.of("Frequency from the centre", "Hz", band_hz / 2)

    def edges(middles: Array) -> tuple[float, float]:
        half = (middles[-1] - middles[0]) / (len(middles) - 1) / 2
        return middles[0] - half, middles[-1] + half

    extent = *edges(samples / draw.rate_hz / time.size), *edges(frequencies_hz / frequency.size)
    top_db = 5 * np.ceil(levels_db.max() / 5 + 0.01)
    bottom_db = min(top_db - 30, max(np.percentile(levels_db, 2), top_db - 2 * _DEPTH_DB))
    draw_levels(axes, levels_db.T, extent, (bottom_db, top_db), "Gain (dB)")
    axes.set(xlabel=time.label, ylabel=frequency.label)
    title = "Frequency response" + (f", {_link_name(draw.link)}" if _has_links(draw) else "")
    _title(axes, title, f"seed {draw.seed}", _sparse_note(draw, levels_db))


_PLOTS: Sequence[Callable[[Any, Draw], None]] = (
    draw_profile,
    draw_spectra,
    draw_trace,
    draw_response,
)


def _heading(draw: Draw, name: str) -> str:
    scenario, settings = draw.scenario, draw.settings
    kind = scenario.profile or source_key(scenario)
    parts = [printable(name) or (kind if kind != "paths" else "") or "Scenario"]
    if scenario.timeline:
        parts.append(counted(len(settings), "stage"))
    elif not draw.is_played and not settings[0].hops:
        parts.append(counted(len(settings[0].paths), "path"))
    if _has_links(draw):
        parts.append(f"{counted(scenario.inputs, 'input')}, {counted(scenario.outputs, 'output')}")
    if draw.counts_cycles:
        return (
            f"{', '.join(parts)}\nNo Doppler shift was given, so it is drawn for any. "
            "Without one the emulator holds a single frozen draw."
        )
    if any(each.code == "frozen_channel" for each in draw.warnings):
        parts.append("no Doppler shift was given, so the fading stands still")
    elif draw.is_still:
        parts.append("nothing changes with time")
    elif doppler_hz := highest_doppler_hz(settings):
        parts.append(f"maximum Doppler shift {quantity(doppler_hz, 'Hz')}")
    return ", ".join(parts)


def _checked_axes(axes: Any) -> list[Any]:
    listed = list(np.ravel(np.array(axes, object)))
    given = [each for each in listed if each is not None]
    if len(listed) > len(_PLOTS) or not given or not all(map(is_axes, given)):
        raise refusal("bad_scenario_axes", axes=axes)
    return listed


def _draw_on(axes: list[Any], draw: Draw) -> None:
    for each, plot in zip(axes, _PLOTS, strict=False):
        if each is not None:
            plot(each, draw)


def scenario_figure(draw: Draw, name: str = "") -> Any:
    figure = empty_figure(_INCHES)
    figure.suptitle(_heading(draw, name), parse_math=False)
    _draw_on(list(figure.subplots(2, 2).flat), draw)
    return figure


def plot_scenario(
    scenario: Scenario,
    axes: Any,
    duration_s: float | None,
    sample_rate_hz: float | None,
    seed: int | None,
    link: tuple[int, int],
) -> tuple[Any, list[Notice]]:
    """Does the work of `Scenario.plot`, and returns its result and its warnings."""
    listed = None if axes is None else _checked_axes(axes)
    draw = Draw(scenario, duration_s, sample_rate_hz, seed, link)
    if listed is None:
        return scenario_figure(draw).for_notebook(), draw.warnings
    _draw_on(listed, draw)
    return axes, draw.warnings
