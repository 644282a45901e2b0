"""Messages in the terms of a program, and not of the command."""

import contextlib
import re
from collections.abc import Iterator

from ..base.errors import InputError, RunError

# The readers' messages name the command's flags, and a program has these in their place.
_ARGUMENT_OF_FLAG = {
    "--rate": "sample_rate_hz",
    "--tx-rate": "tx_rate_hz",
    "--max-delay": "max_delay_s",
    "--format": "sample_format",
    "--max-cfo": "max_cfo_hz",
    "--no-tracking": "tracking=False",
    "--sps": "the probe a samples_per_chip of",
    "--mask": "the probe the mask",
}
_FLAG = re.compile(rf"(?<!\S)({'|'.join(_ARGUMENT_OF_FLAG)})(?![\w.-])")


def for_python(message: str) -> str:
    return _FLAG.sub(lambda found: _ARGUMENT_OF_FLAG[found[1]], message)


@contextlib.contextmanager
def errors_for_python() -> Iterator[None]:
    try:
        yield
    except (InputError, RunError) as error:
        error.args = (for_python(str(error)),)
        raise
