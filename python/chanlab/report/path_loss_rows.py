"""A path-loss fit as rows of text."""

from ..propagation.path_loss_fit import PathLossFit
from .labels import interval_text


def path_loss_rows(fit: PathLossFit | None, calibrated: bool) -> list[tuple[str, str]]:
    if fit is None:
        return []
    rows = [
        ("Path-loss exponent", f"{fit.exponent.number:.2f} ({interval_text(fit.exponent)})"),
        ("Shadowing sigma", f"{fit.sigma_db.number:.1f} dB"),
    ]
    if calibrated:
        rows.append((fit.intercept_db.label, f"{fit.intercept_db.number:.1f} dB"))
    return rows
