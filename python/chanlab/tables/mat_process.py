"""A program that loads one MATLAB file, and pickles its arrays or its error to standard output.

It runs by itself, outside the package, since some damaged files crash SciPy.
"""

import contextlib
import math
import pickle
import resource
import sys
from pathlib import Path
from typing import Any


def _cap_memory(more_bytes: int) -> None:
    """The cap holds for a file whose inner sizes are larger than its outer ones. Only Linux
    enforces one."""
    if not (sizes := Path("/proc/self/statm")).exists():
        return
    in_use = int(sizes.read_text().split()[0]) * resource.getpagesize()
    cap = in_use + more_bytes
    with contextlib.suppress(ValueError):  # there is a lower one already
        soft, hard = resource.getrlimit(resource.RLIMIT_AS)
        resource.setrlimit(resource.RLIMIT_AS, (min(cap, soft) if soft > 0 else cap, hard))


def _load(path: str, most_values: int, most_bytes: int) -> tuple[int, dict[str, Any]]:
    """Returns the number of values that it declares, and its arrays unless those are too many."""
    import numpy as np
    from scipy.io import loadmat, whosmat

    values = sum(math.prod(shape) for _, shape, kind in whosmat(path) if kind != "sparse")
    if values > most_values:
        return values, {}
    _cap_memory(most_bytes)
    return values, {
        name: each
        for name, each in loadmat(path).items()
        if isinstance(each, np.ndarray) and each.dtype.kind in "iufc"
    }


if __name__ == "__main__":
    outcome: object
    try:
        outcome = _load(sys.argv[1], int(sys.argv[2]), int(sys.argv[3]))
    except Exception as error:  # the caller words it
        outcome = error
    pickle.dump(outcome, sys.stdout.buffer, pickle.HIGHEST_PROTOCOL)
