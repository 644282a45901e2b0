"""Starts `chanlab`. It stands outside the package, so that it can say why that will not load."""

import contextlib
import ctypes
import gc
import io
import json
import os
import signal
import sys
from collections.abc import Callable

from chanlab_installation import first_cause, imported, installation, print_installation


def _reuse_freed_memory() -> None:
    """By default glibc gives each large array back, and the next one pays for every page anew."""
    trim_threshold, mmap_threshold = -1, -3
    if set_option := getattr(ctypes.CDLL(None), "mallopt", None):
        set_option(trim_threshold, 64 << 20)
        set_option(mmap_threshold, 32 << 20)


def _load_foundations() -> None:
    """One at a time, so that an error is kept under the name of its own module."""
    with contextlib.redirect_stderr(io.StringIO()) as said:  # a wrong NumPy prints pages
        for name in ("numpy", "gnuradio.gr", "gnuradio.chanlab"):
            imported(name)
    with contextlib.suppress(OSError):  # The terminal may have closed already.
        print(said.getvalue(), end="", file=sys.stderr)


def _load_command() -> Callable[[], int]:
    """What is loaded stays, so the collector need not search it, now or at the exit."""
    gc.disable()
    if (on_interrupt := signal.getsignal(signal.SIGINT)) != signal.SIG_IGN:
        signal.signal(signal.SIGINT, _leave_at_once)
    try:
        _load_foundations()
        cli = imported("gnuradio.chanlab.cli")
        cli.load_commands(sys.argv[1:])
    finally:
        signal.signal(signal.SIGINT, on_interrupt)
        gc.freeze()
        gc.enable()
    command: Callable[[], int] = cli.main
    return command


def _leave_at_once(_kind: int, _frame: object) -> None:
    """An import may swallow a KeyboardInterrupt, or turn it into an error of its own."""
    os.write(2, b"chanlab: interrupted\n")
    os._exit(130)


def _run_and_tidy_up(command: Callable[[], int]) -> int:
    """SIGTERM and SIGHUP end it only after it has removed its unfinished files."""
    caught: list[int] = []

    def interrupt(kind: int, _frame: object) -> None:
        caught.append(kind)
        if len(caught) == 1:
            raise KeyboardInterrupt

    for kind in signal.SIGTERM, signal.SIGHUP:
        if signal.getsignal(kind) == signal.SIG_DFL:
            signal.signal(kind, interrupt)
    try:
        return command()
    except KeyboardInterrupt:
        return 130
    finally:
        if caught:
            signal.signal(caught[0], signal.SIG_DFL)
            signal.raise_signal(caught[0])


def main() -> int:
    _reuse_freed_memory()
    # The matrices here are small, and idle BLAS threads spin on cores that a stream needs.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="replace")  # a terminal may lack µ, or a file name's letters
    try:
        command = _load_command()
    except Exception as error:
        if sys.argv[1:2] == ["doctor"] and "--json" in sys.argv:
            print(
                json.dumps({"error": first_cause(error), "installation": installation()}, indent=2)
            )
        elif sys.argv[1:2] == ["doctor"]:
            print_installation(installation())
        else:
            cause = first_cause(error)
            print(f"chanlab: cannot start ({cause}); run `chanlab doctor`", file=sys.stderr)
        return 1
    return _run_and_tidy_up(command)
