"""The tables of `chanlab ber`, for a terminal and for a spreadsheet."""

from collections.abc import Sequence

from ...base.results import keys_of
from ...base.units import counted, quantity
from ...modems.junit import case_name, measured_text
from ...modems.results import AnySweep, Crossing, Point, ProgramPoint, ProgramSweep, Sweep, Verdict
from ...modems.sweeps import AXES, axis_value, setting_text
from ..flags import COMMAND
from ..printing import print_table
from ..scenario_options import print_scenario_facts

_BIT_COLUMNS = (*AXES, "theory", "ber", "errors", "bits")
_PACKET_COLUMNS = ("packet_errors", "packets", "packet_bits", "throughput_bit_s")


def _setting_cells(point: Point | ProgramPoint) -> dict[str, str]:
    names = [name for name in AXES if name in point.setting]
    return {AXES[name][0]: axis_value(name, point.setting[name]) for name in names}


def _bit_cells(point: Point) -> dict[str, str]:
    return _setting_cells(point) | {
        "BER": f"{point.rates.ber:.2e}",
        "95% interval": "{:.2e} to {:.2e}".format(*point.rates.interval),
        "Errors": f"{point.rates.errors:,}",
        "Bits": f"{point.rates.bits:,}",
        "Theory": f"{point.theory:.2e}" if point.theory is not None else "-",
    }


def _packet_cells(point: Point | ProgramPoint) -> dict[str, str]:
    cells = _setting_cells(point) | {
        "PER": f"{point.rates.per:.2e}",
        "95% interval": "{:.2e} to {:.2e}".format(*point.rates.per_interval),
        "Lost": f"{point.rates.packet_errors:,}",
        "Packets": f"{point.rates.packets:,}",
    }
    if isinstance(point, Point):
        cells["Bits in each"] = f"{point.rates.packet_bits:,}"
        cells["Throughput"] = quantity(point.rates.throughput_bit_s, "bit/s")
    return cells


def _print_rows(rows: list[dict[str, str]]) -> None:
    print_table([list(rows[0]), *(list(row.values()) for row in rows)], left_columns=0)


def _print_runs(result: ProgramSweep) -> None:
    runs = counted(result.points[0].rates.runs, "run")
    print(f"Each point has {runs} of {quantity(result.run_s, 's')}")
    if result.snr_bandwidth_hz and result.signal_power:
        print(
            f"The SNR is in {quantity(result.snr_bandwidth_hz, 'Hz')}, against a signal power of "
            f"{result.signal_power:.4g}"
        )
    print()


def _crossing_text(crossing: Crossing) -> str:
    ((name, rate),), figure = crossing.target.items(), crossing.figure
    at = f" at {setting_text(crossing.setting)}" if crossing.setting else ""
    lead = f"{figure.label} for a {name.upper()} of {rate:g}{at}"
    if figure.withheld:
        return f"{lead} is withheld: {figure.withheld.worded(COMMAND)}"
    assert figure.interval
    low, high = figure.interval
    return f"{lead}: {figure.value:.2f} dB (95%: {low:.2f} to {high:.2f} dB)"


def _print_verdicts(verdicts: Sequence[Verdict]) -> None:
    for each in verdicts:
        outcome = "Passed" if each.met else "FAILED"
        print(f"{outcome}  {case_name(each)}: {measured_text(each, COMMAND)}")


def print_sweep(result: AnySweep) -> None:
    print_scenario_facts(result.facts)
    if isinstance(result, Sweep):
        _print_rows([_bit_cells(point) for point in result.points])
        print()
    else:
        _print_runs(result)
    _print_rows([_packet_cells(point) for point in result.points])
    if result.found:
        print("", *map(_crossing_text, result.found), sep="\n")
    if result.requirements:
        print()
        _print_verdicts(result.requirements)


def csv_row(point: Point | ProgramPoint) -> dict[str, object]:
    """The columns of bits come first, and each interval takes two."""
    keys = keys_of(point)
    row = {name: value for name, value in keys.items() if name in _BIT_COLUMNS}
    if isinstance(point, Point):
        row["low"], row["high"] = point.rates.interval
    row["per"] = point.rates.per
    row["per_low"], row["per_high"] = point.rates.per_interval
    if isinstance(point, ProgramPoint):
        return row | {name: keys[name] for name in ("packet_errors", "packets", "runs")}
    row |= {name: keys[name] for name in _PACKET_COLUMNS}
    limits = point.rates.throughput_interval_bit_s
    row["throughput_low_bit_s"], row["throughput_high_bit_s"] = limits
    return row
