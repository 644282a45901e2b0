"""Each load beside the first release and the static filter. Arguments choose among the loads."""

import statistics
import subprocess
import sys

import first_release
from gnuradio import chanlab
from harness import ROUNDS, samples_per_cpu_second, static_filter
from loads import LOADS

_SERVE, _STATIC = "--serve", "static filter"


def measure(name):
    if name == _STATIC:
        return samples_per_cpu_second(static_filter())
    scenario = chanlab.Scenario.from_dict(LOADS[name].keys)
    block = chanlab.fading_channel(scenario, LOADS[name].rate_hz, seed=1)
    return samples_per_cpu_second(block, inputs=scenario.inputs, outputs=scenario.outputs)


class Build:
    """Two builds cannot share a process, so each measures in its own when asked."""

    def __init__(self, python):
        pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
        self._process = subprocess.Popen([python, __file__, _SERVE], text=True, **pipes)

    def measure(self, name):
        print(name, file=self._process.stdin, flush=True)
        return float(self._process.stdout.readline())


def report(name, ours, released):
    rounds = [
        (ours.measure(name), released.measure(name), ours.measure(_STATIC)) for _ in range(ROUNDS)
    ]
    low, gain, high = statistics.quantiles(own / old for own, old, _ in rounds)
    against_static = statistics.median(own / static for own, _, static in rounds)
    speed, load = statistics.median(own for own, _, _ in rounds), LOADS[name]
    print(
        f"{name:11}{speed / 1e6:6.1f} MS/CPU-s, {speed / load.rate_hz:5.2f} of real time, "
        f"{against_static:.3f} of the static filter, {gain:5.2f} of the first release "
        f"(quartiles {low:.2f} and {high:.2f}, target {load.least_gain})",
        flush=True,
    )


if __name__ == "__main__":
    if sys.argv[1:] == [_SERVE]:
        for line in sys.stdin:
            print(measure(line.strip()), flush=True)
    else:
        builds = Build(sys.executable), Build(first_release.programs() / "python")
        for name in sys.argv[1:] or LOADS:
            report(name, *builds)
