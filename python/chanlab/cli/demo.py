"""Sound an emulated channel, with no radio or file."""

import argparse

from ..base.units import quantity
from ..sounder.demo import TITLE, run_demo
from .arguments import add_force
from .printing import print_table


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--out",
        metavar="DIR",
        default="chanlab-demo",
        help="the folder for its sounding and plots (default %(default)s)",
    )
    add_force(parser)


def run(arguments: argparse.Namespace) -> None:
    demo = run_demo(arguments.out, arguments.force)
    link, delay = demo.sounding.summary.main, demo.sounding.delay
    print(f"Channel: {TITLE}\nProbe:   {demo.sounding.summary.probe}\n")
    rows = [("", "True", "Measured")]
    for true, figure in (
        (demo.true_rms_delay_spread_s, delay.rms_delay_spread_s),
        (demo.true_mean_excess_delay_s, delay.mean_excess_delay_s),
    ):
        rows.append((figure.label, quantity(true, "s"), quantity(figure.number, "s")))
    rows.append(("Paths", str(len(demo.true_delays_s)), str(len(link.paths))))
    for delay_s, power_db in zip(demo.true_delays_s, demo.true_powers_db, strict=True):
        found = min(link.paths, key=lambda path: abs(path.delay_s - delay_s))
        true_text = f"{delay_s * 1e9:.0f} ns {power_db:5.1f} dB"
        rows.append(("", true_text, f"{found.delay_s * 1e9:.1f} ns {found.power_db:5.1f} dB"))
    print_table(rows)
    print(
        f"\n{link.snapshots} snapshots, {delay.dynamic_range_db.number:.1f} dB of dynamic "
        f"range. The profile is drawn in {demo.plot}"
    )
