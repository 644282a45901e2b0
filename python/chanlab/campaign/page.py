"""The HTML report of a campaign."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from ..base.arrays import Array
from ..base.notices import FrontEnd
from ..base.results import Figure
from ..base.units import prefix_for, printable, quantity
from ..report.figures import new_figure
from ..report.html import Page
from ..report.path_loss_plot import (
    NOT_CALIBRATED,
    add_legend,
    grouped_path_loss_figure,
    path_loss_figure,
)
from .area import AreaStatistics, Campaign
from .area_rows import area_tables, spread_or_reason
from .recording_row import RecordingRow

_ARRIVALS_NOTE = (
    "The arrivals are assumed to come at random and to decay exponentially. Rooms drawn from that "
    "model were seen with this sounder's resolution and threshold, and matched to the measured "
    "ones. Paths closer than two chips are not resolved, so their interval is then no measurement."
)


def _draw_shares(axes: Any, values: Array, **style: Any) -> None:
    values = np.sort(values)
    shares = np.linspace(0, 100, len(values) + 1)
    axes.step(np.append(values[0], values), shares, where="post", **style)


def _spread_figure(result: Campaign, areas: Mapping[str, AreaStatistics]) -> Any:
    from scipy.special import ndtr

    whole = result.area
    widest_s = max(whole.largest_delay_spread_s.number, whole.spread_floor_s or 0)
    scale, prefix = prefix_for(widest_s)
    figure, axes = new_figure()
    spreads_s = np.linspace(0, 1.2 * widest_s, 300)[1:]
    for index, (name, area) in enumerate(areas.items()):
        colour, law = f"C{index}", area.delay_spread_law
        if len(measured_s := area.spreads.values_s):
            _draw_shares(axes, measured_s / scale, color=colour, label=f"{name}measured")
        if not law.median_s.withheld:
            z = (np.log10(spreads_s) - law.mean_log10_s.number) / law.sigma_log10.number
            label = f"{name}log-normal law"
            axes.plot(spreads_s / scale, 100 * ndtr(z), "--", color=colour, label=label)
        if area.arrivals:
            drawn, label = area.arrivals.drawn_spreads_s / scale, f"{name}rooms drawn from the fit"
            _draw_shares(axes, drawn, color=colour, linestyle=":", label=label)
    if not result.groups:
        marked = whole.share_delay_spread_s.number / scale, 100 * whole.share
        axes.plot(*marked, "oC3", label=f"{marked[1]:g}% of the area")
    if floor_s := whole.spread_floor_s:
        axes.axvspan(0, floor_s / scale, color="grey", alpha=0.15, label="under the floor")
    axes.set(xlabel=f"RMS delay spread ({prefix}s)", ylabel="Share at or below (%)")
    axes.set_xlim(0, 1.2 * widest_s / scale or None)
    axes.grid(alpha=0.3)
    add_legend(axes)
    return figure


def _k_figure(result: Campaign) -> Any:
    figure, axes = new_figure()
    for index, name in enumerate([group.name for group in result.groups] or [""]):
        rows = [row for row in result.recordings if not name or row.group == name]
        kinds = {
            ("narrowband", "-"): [row.narrowband_k_factor_db.number for row in rows],
            ("strongest path", "--"): [row.k_factor_db.number for row in rows],
        }
        for (kind, line), values in kinds.items():
            if len(known := np.array(values)[np.isfinite(values)]):
                label = f"{printable(name)}: {kind}" if name else kind
                _draw_shares(axes, known, color=f"C{index}", linestyle=line, label=label)
    axes.set(xlabel="K factor (dB)", ylabel="Share at or below (%)")
    axes.grid(alpha=0.3)
    add_legend(axes)
    return figure


def _k_text(k_db: Figure) -> str:
    if k_db.withheld:
        return "withheld"
    return f"{k_db.number:.1f} dB" + (
        " ({:.0f} to {:.0f})".format(*k_db.interval) if k_db.interval else ""
    )


def _recording_cells(row: RecordingRow, front_end: FrontEnd) -> dict[str, str]:
    reasons = [row.k_factor_db.withheld, row.narrowband_k_factor_db.withheld]
    notes = dict.fromkeys(each.worded(front_end) for each in (*row.warnings, *reasons) if each)
    return {
        "File": row.file,
        "Group": row.group or "",
        "Distance": quantity(row.distance_m, "m") if row.distance_m else "",
        "Loss": f"{row.path_loss_db.number:.1f} dB",
        "RMS spread": spread_or_reason(row.rms_delay_spread_s, row.spread_floor_s),
        "K, strongest path": _k_text(row.k_factor_db),
        "K, narrowband": _k_text(row.narrowband_k_factor_db),
        "Threshold": f"{row.threshold_db:.0f} dB",
        "Warnings and reasons": "; ".join(notes),
    }


def campaign_page(name: str, result: Campaign, front_end: FrontEnd) -> Page:
    page = Page(f"Campaign report: {name}", result.warnings, front_end)
    areas = {f"{printable(each.name)}: ": each.area for each in result.groups} or {"": result.area}
    if len(result.area.spreads.values_s):
        page.add_figure("Delay spread", _spread_figure(result, areas))
    for heading, rows in area_tables(result):
        page.add_table(heading, rows)
    if any(area.arrivals for area in (result.area, *areas.values())):
        page.add_note(_ARRIVALS_NOTE)
    title = "" if result.calibrated else NOT_CALIBRATED
    if fit := result.area.path_loss:
        page.add_figure("Path loss", path_loss_figure(fit, title))
    if any((fits := {each.name: each.area.path_loss for each in result.groups}).values()):
        page.add_figure("Path loss by group", grouped_path_loss_figure(fits, title))
    if any(area.with_k_factor or area.with_narrowband_k_factor for area in areas.values()):
        page.add_figure("K factor", _k_figure(result))
    cells = [_recording_cells(row, front_end) for row in result.recordings]
    header = [column for column in cells[0] if any(row[column] for row in cells)]
    body = [[row[column] for column in header] for row in cells]
    page.add_table("Recordings", [header, *body], has_header=True)
    return page
