"""The HTML report of a campaign."""

from typing import Any

import numpy as np

from ..base.notices import FrontEnd
from ..base.units import prefix_for, quantity
from ..propagation.bit_rate import highest_bit_rate
from ..report.figures import new_figure
from ..report.html import Page
from ..report.labels import spread_text
from ..report.path_loss_plot import NOT_CALIBRATED, path_loss_figure
from ..report.path_loss_rows import path_loss_rows
from .area import Campaign


def area_rows(result: Campaign) -> list[tuple[str, str]]:
    rate_hz, share = result.area.usable_bit_rate_hz, f"{100 * result.area.share:g}% of the area"
    floor_s = result.area.spread_floor_s
    rate = quantity(rate_hz, "bit/s") if rate_hz else "no limit seen"
    if floor_s and result.area.share_delay_spread_s <= floor_s:
        rate = f"over {quantity(highest_bit_rate(floor_s), 'bit/s')}"
    rows = [
        ("Recordings", f"{len(result.recordings)} measured, {len(result.skipped)} skipped"),
        ("Median delay spread", spread_text(result.area.median_delay_spread_s, floor_s)),
        ("Largest delay spread", spread_text(result.area.largest_delay_spread_s, floor_s)),
        (f"Delay spread within {share}", spread_text(result.area.share_delay_spread_s, floor_s)),
        (f"Unequalised bit rate over {share}", rate),
    ]
    return rows + path_loss_rows(result.area.path_loss, result.calibrated)


def _spread_figure(result: Campaign) -> Any:
    spreads = np.sort([row.rms_delay_spread_s for row in result.recordings])
    scale, prefix = prefix_for(spreads[-1])
    figure, axes = new_figure()
    axes.step(np.append(0, spreads) / scale, np.linspace(0, 100, len(spreads) + 1), where="post")
    marked = result.area.share_delay_spread_s / scale, 100 * result.area.share
    axes.plot(*marked, "oC3", label=f"{marked[1]:g}% of the area")
    if floor_s := result.area.spread_floor_s:
        axes.axvspan(0, floor_s / scale, color="grey", alpha=0.15, label="under the floor")
    axes.set(xlabel=f"RMS delay spread ({prefix}s)", ylabel="Share at or below (%)")
    axes.grid(alpha=0.3)
    axes.legend(loc="upper left")
    return figure


def campaign_page(name: str, result: Campaign, front_end: FrontEnd) -> str:
    page = Page(f"Campaign report: {name}", result.warnings, front_end)
    page.add_table("Figures", area_rows(result))
    page.add_figure("Delay spread", _spread_figure(result))
    if fit := result.area.path_loss:
        title = "" if result.calibrated else NOT_CALIBRATED
        page.add_figure("Path loss", path_loss_figure(fit, title))
    rows = [
        (
            row.file,
            quantity(row.distance_m, "m") if row.distance_m else "",
            f"{row.path_loss_db:.1f} dB",
            spread_text(row.rms_delay_spread_s, row.spread_floor_s),
            f"{row.threshold_db:.0f} dB",
            "; ".join(each.worded(front_end) for each in row.warnings),
        )
        for row in result.recordings
    ]
    header = "File", "Distance", "Loss", "RMS spread", "Threshold", "Warnings"
    page.add_table("Recordings", [header, *rows], has_header=True)
    return page.text()
