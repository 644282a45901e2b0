"""The figures of an area as rows of text, for the terminal and for the page."""

from ..base.results import Figure
from ..base.units import quantity
from ..propagation.bit_rate import highest_bit_rate
from ..report.labels import spread_text
from ..report.path_loss_rows import path_loss_rows, with_interval
from .area import AreaStatistics, Campaign
from .arrivals_fit import ArrivalsFit
from .spread_law import MISFIT_LEVEL, SpreadLaw

Rows = list[tuple[str, str]]


def spread_or_reason(spread: Figure, floor_s: float | None) -> str:
    return with_interval(spread) if spread.withheld else spread_text(spread.number, floor_s)


def _bit_rate(area: AreaStatistics) -> str:
    if (floor_s := area.spread_floor_s) and area.share_delay_spread_s.number <= floor_s:
        return f"over {quantity(highest_bit_rate(floor_s), 'bit/s')}"
    rate = area.usable_bit_rate_hz
    return str(rate.withheld or quantity(rate.number, "bit/s"))


def _verdict(p_value: float) -> str:
    return f"{'fits' if p_value > MISFIT_LEVEL else 'is rejected'} (p = {p_value:.2g})"


def _law_rows(law: SpreadLaw) -> Rows:
    rows = [("Spreads under the floor", str(law.under_floor))] if law.under_floor else []
    title = "Log-normal law of the spread"
    if law.median_s.withheld:
        return [*rows, (title, with_interval(law.median_s))]
    return [
        *rows,
        (title, _verdict(law.p_value.number)),
        ("  median", with_interval(law.median_s)),
        ("  sigma of log10", with_interval(law.sigma_log10)),
        ("  Kolmogorov-Smirnov distance", f"{law.ks_distance.number:.2f}"),
        ("Normal law of the spread", _verdict(law.normal_p_value.number)),
    ]


def _k_rows(area: AreaStatistics) -> Rows:
    strongest, narrowband = area.median_k_factor_db, area.median_narrowband_k_factor_db
    if strongest.withheld and narrowband.withheld:
        return [("Median K", with_interval(strongest))]
    rows = []
    for each, count in (strongest, area.with_k_factor), (narrowband, area.with_narrowband_k_factor):
        over = f", over {count} of {area.measured} recordings" if count < area.measured else ""
        text = with_interval(each) if each.withheld else f"{each.number:.1f} dB{over}"
        rows.append((each.label, text))
    return rows


def _arrivals_rows(fit: ArrivalsFit) -> Rows:
    interval = fit.mean_interval_s
    rows = [
        ("Poisson arrivals", fit.scenario_file or ""),
        ("  decay", with_interval(fit.decay_s)),
        ("  mean interval", str(interval.withheld or with_interval(interval))),
    ]
    median = quantity(fit.drawn_median_s, "s", 3)
    drawn = f"median {median}, sigma {fit.drawn_sigma_log10:.2f} (p = {fit.p_value:.2g})"
    return [*rows, ("  spreads of rooms drawn from it", drawn)]


def _area_rows(area: AreaStatistics, skipped: int, calibrated: bool) -> Rows:
    share, floor_s = f"{100 * area.share:g}% of the area", area.spread_floor_s
    rows = [
        ("Recordings", f"{area.measured} measured, {skipped} skipped"),
        ("Median delay spread", spread_or_reason(area.median_delay_spread_s, floor_s)),
        ("Largest delay spread", spread_or_reason(area.largest_delay_spread_s, floor_s)),
        (f"Delay spread within {share}", spread_or_reason(area.share_delay_spread_s, floor_s)),
        (f"Unequalised bit rate over {share}", _bit_rate(area)),
        *_law_rows(area.delay_spread_law),
    ]
    for figure in area.spread_loss_correlation, area.spread_distance_correlation:
        if figure and not figure.withheld:
            rows.append((f"Rank correlation of {figure.label.lower()}", with_interval(figure)))
    rows += _k_rows(area) + path_loss_rows(area.path_loss, calibrated)
    return rows + (_arrivals_rows(area.arrivals) if area.arrivals else [])


def area_tables(result: Campaign) -> list[tuple[str, Rows]]:
    """Returns a heading and rows for the whole area, and then for each group."""
    tables = [("All recordings", _area_rows(result.area, len(result.skipped), result.calibrated))]
    for group in result.groups:
        skipped = sum(row.group == group.name for row in result.skipped)
        heading = f"{result.grouped_by}: {group.name}"
        tables.append((heading, _area_rows(group.area, skipped, result.calibrated)))
    return tables
