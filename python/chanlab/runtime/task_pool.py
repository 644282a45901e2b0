"""Runs independent tasks here, on local cores or on a Dask cluster."""

import contextlib
import dataclasses
import hashlib
import multiprocessing
import os
import signal
import threading
from collections.abc import Callable, Iterator
from concurrent import futures
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from ..base.errors import RunError, refusal
from ..base.log import log_line
from ..base.notices import Notice
from ..base.version import VERSION
from .cores import usable_cores
from .journal import Journal
from .progress import counted


@dataclass(frozen=True)
class Pool:
    workers: int | None = None  # None takes every core
    scheduler: str | None = None
    folder: Path | None = None  # for the journal


def _plain(value: Any) -> Any:
    if dataclasses.is_dataclass(value):
        pairs = ((field.name, getattr(value, field.name)) for field in dataclasses.fields(value))
        return [(name, _plain(item)) for name, item in pairs if item is not None]
    if isinstance(value, list | tuple):
        return [_plain(item) for item in value]
    return hashlib.sha256(value.tobytes()).hexdigest() if isinstance(value, np.ndarray) else value


def identity(*parts: Any) -> str:
    """Names a task by all that decides its result."""
    return hashlib.sha256(ascii(_plain((VERSION, *parts))).encode()).hexdigest()[:32]


def file_state(path: Path) -> tuple[str, int, int]:
    status = path.stat()
    return path.name, status.st_size, status.st_mtime_ns


def _start_worker() -> None:
    def end_with_parent() -> None:
        if parent := multiprocessing.parent_process():
            parent.join()
            os._exit(1)

    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=end_with_parent, daemon=True).start()


@contextlib.contextmanager
def _local_executor(workers: int) -> Iterator[futures.Executor]:
    others = set(multiprocessing.active_children())
    # A fork would copy the locks of any flowgraph that runs in this process.
    context = multiprocessing.get_context("spawn")
    executor = futures.ProcessPoolExecutor(workers, context, _start_worker)
    try:
        yield executor
    finally:
        for worker in set(multiprocessing.active_children()) - others:
            worker.kill()
        executor.shutdown()


@contextlib.contextmanager
def _dask_executor(address: str) -> Iterator[futures.Executor]:
    try:
        import distributed
    except ImportError:
        raise refusal("no_dask") from None
    try:
        client = distributed.Client(address, timeout=10, set_as_default=False)
    except ValueError as error:
        raise refusal("bad_scheduler", address=address, error=error) from None
    except OSError:
        raise RunError(Notice("scheduler_silent", address=address)) from None
    with client:
        if not client.nthreads():
            log_line(f"chanlab: waiting for `dask worker {address}`")
        try:
            yield client.get_executor(pure=False)
        except (distributed.KilledWorker, ImportError, RuntimeError) as error:
            if isinstance(error, RunError):
                raise
            raise RunError(Notice("cluster_failed", error=error)) from None


class Workers(contextlib.ExitStack):
    """Runs rounds of tasks with one journal. Its workers last from their first task to its exit."""

    def __init__(self, pool: Pool) -> None:
        super().__init__()
        self._pool, self._journal = pool, Journal(pool.folder)
        self._executor: futures.Executor | None = None
        self._has_told_of_resuming = False

    def _finished(
        self, function: Callable[[Any], Any], tasks: dict[str, Any]
    ) -> Iterator[tuple[str, Any]]:
        scheduler, workers = self._pool.scheduler, self._pool.workers or usable_cores()
        if not tasks or (min(workers, len(tasks)) == 1 and not scheduler):
            yield from ((name, function(task)) for name, task in tasks.items())
            return
        if self._executor is None:
            opened = _dask_executor(scheduler) if scheduler else _local_executor(workers)
            self._executor = self.enter_context(opened)
        try:
            names = {self._executor.submit(function, task): name for name, task in tasks.items()}
            for future in futures.as_completed(names):
                yield names[future], future.result()
        except (futures.BrokenExecutor, futures.CancelledError):
            raise RunError(Notice("worker_died")) from None

    def run(
        self, function: Callable[[Any], Any], tasks: dict[str, Any], label: str
    ) -> dict[str, Any]:
        """Takes tasks by their identity, and gives results that JSON can hold."""
        left = {name: task for name, task in tasks.items() if name not in self._journal.results}
        if len(left) < len(tasks) and not self._has_told_of_resuming:
            log_line(f"chanlab: {len(tasks) - len(left)} of {len(tasks)} tasks were done already")
            self._has_told_of_resuming = True
        for name, result in counted(self._finished(function, left), len(left), label):
            self._journal.add(name, result)
        return {name: self._journal.results[name] for name in tasks}


def run_tasks(
    function: Callable[[Any], Any], tasks: dict[str, Any], pool: Pool, label: str
) -> dict[str, Any]:
    with Workers(pool) as workers:
        return workers.run(function, tasks, label)
