"""The diversity combiner."""

from .. import _native
from ..base.records import choice, flag, integer, number
from ..modems.combining import METHODS


class diversity_combiner(_native.diversity_combiner):
    """Combines flat-fading branches into one stream with the noise power of one branch.

    It estimates levels and phases over `window_samples`. With `known_gains`, a last input
    takes a vector of the true gains for each sample, and the output is also in phase.
    """

    def __init__(
        self, method: str, branches: int = 2, window_samples: float = 100, known_gains: bool = False
    ) -> None:
        super().__init__(
            METHODS.index(choice(METHODS)(method, "method")),
            integer(1, 64)(branches, "branches"),
            number(1, 1e7)(window_samples, "window_samples"),
            flag(known_gains, "known_gains"),
        )
