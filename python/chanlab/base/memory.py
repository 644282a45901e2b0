"""How much more memory this process can take."""

import contextlib
import os
import re
import resource
from pathlib import Path

from .errors import refusal
from .notices import Notice

_SURELY_FREE_BYTES = 1 << 26
_CONTAINER_LIMITS = "/sys/fs/cgroup/memory.max", "/sys/fs/cgroup/memory/memory.limit_in_bytes"


def _linux_bytes(file: str, name: str) -> int:
    """Returns 0 where the system does not tell."""
    with contextlib.suppress(OSError):
        if found := re.search(rf"(?m)^{name}:\s*(\d+) kB", Path(file).read_text()):
            return 1024 * int(found[1])
    return 0


def free_bytes() -> float:
    """Returns the least that the machine, a container and `ulimit -v` leave."""
    installed = os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE")
    available = _linux_bytes("/proc/meminfo", "MemAvailable") or installed
    rooms = [available + _linux_bytes("/proc/meminfo", "SwapFree")]
    for file in _CONTAINER_LIMITS:
        with contextlib.suppress(OSError, ValueError):
            rooms.append(int(Path(file).read_text()) - _linux_bytes("/proc/self/status", "VmRSS"))
    if (limit := resource.getrlimit(resource.RLIMIT_AS)[0]) != resource.RLIM_INFINITY:
        rooms.append(limit - _linux_bytes("/proc/self/status", "VmSize"))
    return max(0, min(rooms))


def check_memory(needed_bytes: float, remedy: Notice) -> None:
    if needed_bytes > _SURELY_FREE_BYTES and needed_bytes > (free := free_bytes()):
        raise refusal(
            "needs_more_memory", needed_gb=needed_bytes / 1e9, free_gb=free / 1e9, remedy=remedy
        )
