"""Find whether this PC keeps up with a scenario (default EVA at 70 Hz), and up to which rate."""

import argparse
import math

from ..base.units import quantity
from ..emulator.run.bench import Speed, Verdict, bench
from ..recordings.iq_input import usual_rate
from ..runtime.cores import usable_cores
from .arguments import add_json, add_rate, add_threads
from .printing import print_result, print_warnings
from .scenario_options import add_scenario_options, scenario_from


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_rate(parser, "the sample rate at which it must keep up")
    add_threads(parser, "1")
    add_json(parser)
    add_scenario_options(parser, required=False)


def _print_verdict(result: Verdict, threads: int) -> None:
    rate, times = quantity(result.sample_rate_hz, "S/s", 6), result.times_real_time
    if result.keeps_up:
        margin = f"{result.real_time_margin:,.0%}"
        print(f"It keeps up at {rate} with a margin of {margin}: {times:.2f} times real time")
        return
    print(f"It does not keep up at {rate}: it runs at {math.floor(100 * times)}% of real time")
    needed = math.ceil(threads / times)
    if needed <= usable_cores():
        print(f"Try --threads {needed}")


def _print_speed(result: Speed) -> None:
    print(f"Timed: {result.channel}")
    if result.verdict:
        _print_verdict(result.verdict, result.threads)
    highest, threads = quantity(result.max_sample_rate_hz, "S/s"), result.threads
    where = "one thread" if threads == 1 else f"{threads} threads"
    print(f"It keeps up to {highest}, on {where} with {result.instruction_set}")
    if threads > (cores := usable_cores()):
        print(f"Threads beyond the number of cores, {cores}, add nothing")
    print("A radio's driver and your modem need time too, so leave a margin")


def run(arguments: argparse.Namespace) -> None:
    if arguments.profile is None and arguments.scenario is None:
        arguments.profile = "EVA"
        if arguments.doppler is None and arguments.speed is None:
            arguments.doppler = 70.0
    rate_hz = None if arguments.rate is None else usual_rate(arguments.rate)
    scenario, warnings = scenario_from(arguments)
    print_warnings(warnings)
    result = bench(scenario, rate_hz, arguments.seed, arguments.threads or 1)
    print_result(result, arguments.json, _print_speed)
