from .models.arrays import Array

LATENCY_SAMPLES: int

def instruction_set() -> str: ...
def instruction_sets() -> list[str]: ...

class ShapingFilter:
    def __init__(self, taps: Array) -> None: ...

class ProcessSpec:
    def __init__(self, filter: ShapingFilter, steps_per_sample: float, stream: int) -> None: ...

class PathSpec:
    delay: float
    scatter: ProcessSpec
    scatter_amplitude: float
    direct: complex
    direct_frequency: float
    highest_frequency: float

class ChannelSpec:
    paths: list[PathSpec]
    noise_amplitude: float
    seed: int
    first_sample: int

class Channel:
    def __init__(self, spec: ChannelSpec) -> None: ...
    def process(self, samples: Array) -> Array: ...

def true_gains(spec: ChannelSpec, times: Array) -> Array: ...

class CorrelatorSpec:
    def __init__(
        self, period: Array, filters: list[Array], resolution: float, lead: int
    ) -> None: ...

class Correlator:
    def __init__(self, spec: CorrelatorSpec) -> None: ...
    def process(self, samples: Array, last: bool = False) -> tuple[Array, Array, Array]: ...

class ProfileAverager:
    def __init__(self, length: int, most_kept: int) -> None: ...
    def add(self, responses: Array) -> None: ...
    def result(self) -> tuple[int, Array, Array]: ...

class fading_channel:
    latency_samples: int
    def __init__(self, spec: ChannelSpec) -> None: ...

class pn_source:
    def __init__(self, period: Array, periods: int) -> None: ...

class sliding_correlator:
    def __init__(self, spec: CorrelatorSpec) -> None: ...

class power_delay_profile:
    def __init__(self, length: int, averages: int) -> None: ...
    def _latest(self) -> tuple[int, Array, Array]: ...
