"""The diversity combiner."""

from .. import _native
from ..base.records import choice, flag, integer, number
from ..modems.combining import METHODS


class diversity_combiner(_native.diversity_combiner):
    """Combines flat-fading branches into one stream with the noise power of one branch.

    Args:
        method: "selection", "equal_gain" or "maximal_ratio".
        branches: How many complex inputs it has, up to 64.
        window_samples: Over how many samples it estimates levels and phases. Keep it well inside
            the coherence time.
        known_gains: Whether a last input takes the true gains, as a vector of `branches` complex
            values for each sample. The output is then also in phase.

    Examples:
        >>> graph, combiner = gr.top_block(), chanlab.diversity_combiner("maximal_ratio", 2)
        >>> dual = chanlab.Scenario.from_profile("Rayleigh", max_doppler_hz=5, antennas={"rx": 2})
        >>> channel = chanlab.fading_channel(dual, sample_rate_hz=1e6)
        >>> for branch in range(2):
        ...     graph.connect((channel, branch), (combiner, branch))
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
