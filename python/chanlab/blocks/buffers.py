"""How large blocks ask their buffers to be.

Each call of the scheduler costs as much as thousands of samples, so buffers that are too
small fall behind, and then add more delay than large ones.
"""

from typing import Any

_USUAL_S = 0.01  # A buffer this long keeps the scheduler's cost small.
_LOW_LATENCY_S = 0.002  # This is what low latency promises.
_FEWEST = 1024  # A smaller buffer would cost more than its work.
_GNU_RADIOS = 8192  # GNU Radio gives this many by itself.
_MOST = 1 << 16  # A larger one would leave the cache.
_MOST_FOR_THREADS = 1 << 18  # each call costs every thread a fresh start, and a wait for the last


def _wanted(sample_rate_hz: float, low_latency: bool, most: int = _MOST) -> int:
    samples = int(float(sample_rate_hz) * (_LOW_LATENCY_S if low_latency else _USUAL_S))
    return 1 << (min(most, max(_FEWEST, samples)).bit_length() - 1)


def buffer_samples(sample_rate_hz: float, low_latency: bool, threads: int = 1) -> int:
    """Returns the buffer size for a native block, which can only enlarge its buffers. 0 leaves them
    alone.
    """
    is_shared = threads > 1 and not low_latency
    wanted = _wanted(sample_rate_hz, low_latency, _MOST_FOR_THREADS if is_shared else _MOST)
    return wanted if wanted > _GNU_RADIOS else 0


def bound_buffers(block: Any, sample_rate_hz: float) -> None:
    """Holds its output to about 2 ms."""
    wanted = _wanted(sample_rate_hz, True)
    (block.set_min_output_buffer if wanted > _GNU_RADIOS else block.set_max_output_buffer)(wanted)
