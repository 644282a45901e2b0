"""The HTML report of a campaign."""

from typing import Any

import numpy as np

from ..base.units import prefix_for, quantity
from ..propagation.area import losses_by_distance
from .figures import new_figure
from .html import Page
from .labels import area_rows, spread_text
from .path_loss_plot import NOT_CALIBRATED, path_loss_figure


def _spread_figure(result: dict[str, Any]) -> Any:
    spreads = np.sort([row["rms_delay_spread_s"] for row in result["recordings"]])
    scale, prefix = prefix_for(spreads[-1])
    figure, axes = new_figure()
    axes.step(np.append(0, spreads) / scale, np.linspace(0, 100, len(spreads) + 1), where="post")
    marked = result["share_delay_spread_s"] / scale, 100 * result["share"]
    axes.plot(*marked, "oC3", label=f"{marked[1]:g}% of the area")
    if floor_s := result.get("spread_floor_s"):
        axes.axvspan(0, floor_s / scale, color="grey", alpha=0.15, label="under the floor")
    axes.set(xlabel=f"RMS delay spread ({prefix}s)", ylabel="Share at or below (%)")
    axes.grid(alpha=0.3)
    axes.legend(loc="upper left")
    return figure


def campaign_page(name: str, result: dict[str, Any]) -> str:
    page = Page(f"Campaign report: {name}", result["warnings"])
    page.add_table("Figures", area_rows(result))
    page.add_figure("Delay spread", _spread_figure(result))
    if fit := result.get("path_loss"):
        distances_m, losses_db = losses_by_distance(result["recordings"])
        title = "" if result["calibrated"] else NOT_CALIBRATED
        page.add_figure("Path loss", path_loss_figure(distances_m, losses_db, fit, title))
    rows = [
        (
            row["file"],
            quantity(row["distance_m"], "m") if "distance_m" in row else "",
            f"{row['path_loss_db']:.1f} dB",
            spread_text(row["rms_delay_spread_s"], row.get("spread_floor_s")),
            f"{row['threshold_db']:.0f} dB",
            "; ".join(row["warnings"]),
        )
        for row in result["recordings"]
    ]
    header = "File", "Distance", "Loss", "RMS spread", "Threshold", "Warnings"
    page.add_table("Recordings", [header, *rows], has_header=True)
    return page.text()
