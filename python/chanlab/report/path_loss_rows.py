"""A path-loss fit as rows of text."""

from ..base.results import Figure
from ..base.units import quantity
from ..propagation.path_loss_fit import TWO_SLOPE_LEVEL, PathLossFit, TwoSlopes

_AXES = {
    "distance": "by distance from the transmitter",
    "position": "by position",
    "route": "along the route",
    "rows": "from row to row",
}


def _number(value: float, unit: str) -> str:
    return quantity(value, unit, 3) if unit in ("m", "s") else f"{value:.2f}"


def value_and_interval(figure: Figure) -> tuple[str, str]:
    """A unit of dB is left to the label."""
    ends = [_number(end, figure.unit) for end in figure.interval or ()]
    return _number(figure.number, figure.unit), " to ".join(ends)


def with_interval(figure: Figure) -> str:
    if figure.withheld:
        return f"withheld: {figure.withheld}"
    value, interval = value_and_interval(figure)
    return f"{value}{' dB' if figure.unit == 'dB' else ''} ({interval})"


def two_slope_verdict(slopes: TwoSlopes) -> str:
    if slopes.p_value.withheld:
        return f"not tested: {slopes.p_value.withheld}"
    p_value = slopes.p_value.number
    chance = f"p = {p_value:.2g}" if p_value >= 1e-6 else "p < 1e-6"
    verdict = "supported" if slopes.supported else "not supported"
    return f"{verdict} ({chance}; they need p < {TWO_SLOPE_LEVEL})"


def interval_basis(fit: PathLossFit) -> str:
    if axis := _AXES.get(fit.correlated_along):
        return f"allow for shadowing that is correlated {axis}"
    return "take the readings as independent"


def path_loss_rows(fit: PathLossFit | None, calibrated: bool) -> list[tuple[str, str]]:
    if fit is None:
        return []
    rows = [
        ("Path-loss exponent", with_interval(fit.exponent)),
        ("Shadowing sigma", with_interval(fit.sigma_db)),
    ]
    if calibrated:
        rows.append((fit.intercept_db.label, with_interval(fit.intercept_db)))
    if fit.lost_points:
        rows.append(("Lost readings, counted", f"{fit.lost_points} of {fit.points}"))
    rows.append((fit.decorrelation_m.label, with_interval(fit.decorrelation_m)))
    slopes = fit.two_slopes
    rows.append(("Two slopes", two_slope_verdict(slopes)))
    if slopes.supported:
        figures = slopes.near_exponent, slopes.far_exponent, slopes.breakpoint_m, slopes.sigma_db
        rows += [(f"  {each.label.lower()}", with_interval(each)) for each in figures]
    return rows
