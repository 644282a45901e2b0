"""Ends a workspace's program and removes its folder, even if their owner was killed outright.

This file also runs as a script, with the folder as its argument. Each line of its input names the
session of the program that is running, or 0 for none. The input ends when the owner does. It uses
only the standard library, so that it starts in a few milliseconds.
"""

import contextlib
import os
import shutil
import signal
import sys


def _all_processes() -> list[int]:
    try:
        return [int(entry.name) for entry in os.scandir("/proc") if entry.name.isdigit()]
    except OSError:  # macOS has no such folder.
        return []


def end_session(leader: int) -> None:
    """Kills a program that leads its own session, and all that it started."""
    with contextlib.suppress(OSError):
        os.killpg(leader, signal.SIGKILL)
    # Some children, such as those of `timeout`, move to a process group of their own.
    for process in _all_processes():
        with contextlib.suppress(OSError):
            if os.getsid(process) == leader:
                os.kill(process, signal.SIGKILL)


if __name__ == "__main__":
    if running := int(["0", *sys.stdin][-1]):
        end_session(running)
    shutil.rmtree(sys.argv[1], ignore_errors=True)
