"""Path loss against distance."""

from typing import Any

import numpy as np

from ..base.arrays import Array, to_db
from ..propagation.path_loss_fit import PathLossFit
from .figures import new_figure

NOT_CALIBRATED = "Not calibrated: the losses share an unknown offset"


def path_loss_figure(distances_m: Array, losses_db: Array, fit: PathLossFit, title: str) -> Any:
    figure, axes = new_figure(title)
    axes.semilogx(
        distances_m,
        losses_db,
        ".",
        alpha=max(0.15, min(1, 200 / len(distances_m))),
        label="measured",
    )
    ends = np.array([distances_m.min(), distances_m.max()])
    line, sigma = fit.intercept_db.number + fit.exponent.number * to_db(ends), fit.sigma_db.number
    axes.plot(ends, line, "C3", label=f"exponent {fit.exponent.number:.2f}")
    axes.fill_between(
        ends, line - sigma, line + sigma, color="C3", alpha=0.12, label=f"±{sigma:.1f} dB"
    )
    axes.set(xlabel="Distance (m)", ylabel="Loss (dB)")
    axes.grid(alpha=0.3, which="both")
    axes.legend()
    return figure
