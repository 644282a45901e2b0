"""The same results on any number of workers, through kills and interruptions."""

import contextlib
import signal
import subprocess
from pathlib import Path

import distributed
import numpy as np
import pytest
from gnuradio import chanlab

from helpers import BIN, finish, free_addresses, start_command, wait_until

LINE = [
    "ber",
    "--profile",
    "EPA",
    "--doppler",
    "200",
    "--modulation",
    "qpsk",
    "--symbol-rate",
    "1e5",
    "--ebn0",
    "5",
    "10",
    "15",
    "--bits",
    "3e5",
    "--json",
]
ON_LOOPBACK = ("--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0")


@pytest.fixture(scope="module")
def alone():
    scenario = chanlab.Scenario.from_profile("EPA", max_doppler_hz=200)
    result = chanlab.measure_ber(scenario, "qpsk", 1e5, [5, 10, 15], bits=300_000)
    return [{"max_doppler_hz": 200, **point} for point in result["points"]]


def tasks_done(folder):
    journal = Path(folder) / "progress.jsonl"
    return journal.read_text().count("\n") if journal.exists() else 0


def test_an_interrupted_run_resumes(tmp_path, alone):
    run = start_command(*LINE, "--workers", 2, "--out", tmp_path)
    wait_until(lambda: tasks_done(tmp_path) > 5)
    run.send_signal(signal.SIGINT)
    assert finish(run, 130)[1] == "chanlab: interrupted\n"
    done = tasks_done(tmp_path)
    with (tmp_path / "progress.jsonl").open("a") as journal:
        journal.write('{"version": 1, "ta')
    result, said = finish(start_command(*LINE, "--workers", 3, "--out", tmp_path))
    assert result["points"] == alone and f"{done} of 96 tasks" in said and done < 96


@contextlib.contextmanager
def dask(*arguments):
    with subprocess.Popen([BIN / "dask", *arguments, *ON_LOOPBACK]) as process:
        try:
            yield process
        finally:
            process.kill()


def test_a_cluster_that_loses_a_worker(command, alone):
    (address,) = free_addresses(1)
    worker = "worker", address, "--nthreads", "1", "--no-nanny"
    with (
        dask("scheduler", "--port", address.rpartition(":")[2]),
        dask(*worker),
        dask(*worker) as doomed,
    ):
        with distributed.Client(address, timeout=60) as client:
            client.wait_for_workers(2, 60)
        run = start_command(*LINE, "--scheduler", address, "--out", "o")
        wait_until(lambda: tasks_done("o") > 5 or run.poll() is not None)
        doomed.kill()
        assert tasks_done("o") < 96
        assert finish(run)[0]["points"] == alone

        Path("site").mkdir()
        np.tile(chanlab.Probe.m_sequence(7).samples, 9).tofile("site/a.cf32")
        line = "campaign", "site", "--rate", 1e6, "--degree", 7, "--json", "--out"
        assert finish(start_command(*line, "far", "--scheduler", address))[0] == command.json(
            *line, "near"
        )
