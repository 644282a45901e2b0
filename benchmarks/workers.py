"""`chanlab ber` on two workers against one, start-up included."""

import statistics
import subprocess
import sys
import time
from pathlib import Path

from distributed import LocalCluster

LINE = "ber --profile EVA --doppler 300 --modulation qpsk --symbol-rate 1e5 --ebn0 10 20 --bits 8e6"


def seconds(*options):
    start = time.perf_counter()
    command = [Path(sys.executable).with_name("chanlab"), *LINE.split(), *options]
    subprocess.run(command, check=True, capture_output=True)
    return time.perf_counter() - start


def on_dask(workers):
    options = {"threads_per_worker": 1, "host": "127.0.0.1", "dashboard_address": "127.0.0.1:0"}
    with LocalCluster(n_workers=workers, **options) as cluster:
        return seconds("--scheduler", cluster.scheduler_address)


if __name__ == "__main__":
    for label, run in (
        ("Local", lambda count: seconds("--workers", str(count))),
        ("Dask", on_dask),
    ):
        ratio = statistics.median(run(1) / run(2) for _ in range(3))
        print(f"{label}: two workers are {ratio:.2f} times as fast as one", flush=True)
