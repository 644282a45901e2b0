"""What a control socket, a log, taps and changes add to a subframe's time in lock step."""

import itertools
import statistics
import tempfile
import time
from pathlib import Path

from gnuradio import chanlab
from harness import ROUNDS
from lock_step import RATE_HZ, SUBFRAME, Link, emulating, free_addresses, seconds_for


def link_with(*options):
    return Link(lambda *ends: [*emulating(*ends), "--timeout", "0", *map(str, options)])


def steered(link, remote, every):
    """Returns a step that first sends new paths, once in so many subframes."""
    subframes = itertools.count()

    def step():
        if (subframe := next(subframes)) % every == 0:
            ray = {"spectrum": "static", "phase_deg": subframe % 360}
            paths = [{**ray, "delay_s": 2e-7 * index} for index in range(9)]
            remote.set(paths=paths, at_s=subframe * SUBFRAME / RATE_HZ)
        link.exchange()

    return step


def main():
    with tempfile.TemporaryDirectory() as folder:
        logged, rare = (free_addresses()[0] for _ in range(2))
        links = {
            "plain": link_with(),
            "--control and --log": link_with("--control", logged, "--log", Path(folder, "a.csv")),
            "--tap": link_with("--tap", Path(folder, "tap")),
            "nine new paths every 10 ms": link_with("--control", rare),
        }
        steps = {name: link.exchange for name, link in links.items()}
        name, link = list(links.items())[-1]
        steps[name] = steered(link, chanlab.Remote(rare), 10)
        try:
            rounds = [list(map(seconds_for, steps.values())) for _ in range(4 * ROUNDS)][1:]
            remote, start = chanlab.Remote(logged), time.perf_counter()
            for gain_db in range(100):
                remote.set(gain_db=-gain_db)
            reply_s = (time.perf_counter() - start) / 100
        finally:
            for link in links.values():
                link.process.kill()
    for index, name in enumerate(steps):
        ratio = statistics.median(each[index] / each[0] for each in rounds)
        print(f"{name}: {ratio:.2f} times the plain link's time")
    subframe_s = statistics.median(each[0] for each in rounds)
    print(f"A plain subframe takes {1e3 * subframe_s:.2f} ms, and a change {1e3 * reply_s:.1f} ms")


if __name__ == "__main__":
    main()
