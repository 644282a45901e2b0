from collections.abc import Callable
from typing import Any, Protocol

from .base.arrays import Array

CLASSICAL_POINTS: int
CLOCK_LOOKAHEAD_SAMPLES: int
LATENCY_SAMPLES: int
RUN_OUT_WARNING: str

def instruction_set() -> str: ...
def instruction_sets() -> list[str]: ...

class SharedSamples:
    def __init__(self, values: Array) -> None: ...

class CurveSpec:
    values: list[float]
    def __init__(self, times: Array, values: Array, slopes: Array, period: float) -> None: ...

class ProcessSpec:
    holds_values: bool
    def __init__(
        self, filter: SharedSamples, steps_per_sample: float, first_step: float, stream: int
    ) -> None: ...
    @staticmethod
    def recorded(
        steps: SharedSamples, steps_per_sample: float, first_step: float, loops: bool
    ) -> ProcessSpec: ...

class WavesSpec:
    def __init__(self, frequencies: Array, weights: SharedSamples, stream: int) -> None: ...

class DriftSpec:
    def __init__(self, process: ProcessSpec, sigma: float) -> None: ...

class EnvelopeSpec:
    def __init__(self, factors: Array, first: float, step: float) -> None: ...

class PathSpec:
    delay: float
    extra_delay: CurveSpec
    scatter: ProcessSpec
    scatter_amplitude: float
    scatter_frequency: float
    envelope: EnvelopeSpec
    log_amplitude: DriftSpec
    scatter_gate: CurveSpec
    direct: complex
    direct_frequency: float
    gate: CurveSpec
    phase_drift: DriftSpec
    phase: CurveSpec
    highest_frequency: float
    parabola_frequency: float
    waves: WavesSpec
    def set_mixing(self, mixing: SharedSamples) -> None: ...

class PolarizationSpec:
    input_slants: list[float]
    output_slants: list[float]
    input_turn: DriftSpec
    output_turn: DriftSpec
    log_cross_amplitude: DriftSpec
    input_tumbles: bool
    output_tumbles: bool

class LineSpec:
    paths: list[PathSpec]
    mixing: list[complex]
    scatter_pattern: list[float]
    direct_pattern: list[complex]
    polarization: PolarizationSpec
    shared_shadowing: DriftSpec
    own_shadowing: DriftSpec
    gate: CurveSpec
    origin: int
    since: int
    until: int
    period: int
    common_frequency: float

class LevelSpec:
    window: int
    settle_samples: int
    sets_noise: bool
    warns: bool
    holds: bool
    measurements: int

class AmplifierSpec:
    saturation: float
    smoothness: float
    is_saleh: bool

class BurstsSpec:
    def __init__(self, on: float, off: float, is_random: bool) -> None: ...

class ImpulsesSpec:
    def __init__(self, length: float, index: float, gaussian_ratio: float) -> None: ...

class InterfererSpec:
    amplitude: float
    frequency: float
    start: int
    stream: int
    is_noise: bool
    differs_by_output: bool
    recording_step: float
    loops: bool
    doublings: int
    bursts: BurstsSpec
    impulses: ImpulsesSpec
    def set_filter(self, taps: SharedSamples) -> None: ...
    def set_recording(self, recording: SharedSamples) -> None: ...

class ChannelSpec:
    inputs: int
    outputs: int
    lines: list[LineSpec]
    gain: CurveSpec
    noise_amplitude: CurveSpec
    carrier_offset: float
    clock_offset: float
    dc: complex
    seed: int
    first_sample: int
    fade_samples: int
    restarts_time: bool
    level: LevelSpec
    amplifier: AmplifierSpec
    linewidth: float
    carrier_drift: float
    iq_gain: float
    iq_angle: float
    adc_bits: int
    adc_full_scale: float
    common_delay: CurveSpec
    direct_phase: CurveSpec
    common_phase: CurveSpec
    lasts: float
    interferers: list[InterfererSpec]
    is_transposed: bool
    is_frozen: bool
    rewinds: int
    phase_settings: int

class PowerMeter:
    mean_power: float
    def __init__(self, ports: int, window: int) -> None: ...
    def add(self, samples: Array) -> None: ...
    def keyed(self) -> tuple[float, bool]: ...

class LevelReading:
    power: float
    overall_power: float
    recent_power: float
    quiet_power: float
    is_held: bool
    is_rough: bool

class LoggedEnd:
    def __init__(self, ports: int, full_scale: float, is_real: bool) -> None: ...

class LevelLog:
    def __init__(self, ends: list[LoggedEnd], period: int) -> None: ...
    def take(self) -> tuple[Array, Array, Array, Array]: ...

class TruePaths:
    def evaluate(self, samples: Array) -> tuple[Array, Array]: ...

# These two are no classes of the module. They are what a channel and a network have alike.
class Beginning(Protocol):
    number: int
    sample: int
    def true_paths(self, link: int) -> TruePaths: ...

class Changeable:
    reached: int
    def update(self, spec: Any, number: int = 0, sample: int | None = None) -> int | None: ...
    def withdraw(self) -> None: ...
    def take_beginnings(self) -> list[Beginning]: ...
    def last_beginning(self) -> Beginning: ...
    def log_levels(self, inputs: LevelLog, outputs: LevelLog) -> None: ...

class Channel(Changeable):
    run_out_count: int
    input_level: LevelReading
    def __init__(self, spec: ChannelSpec, threads: int = 1) -> None: ...
    def process(self, samples: Array, lead: Array | None = None) -> Array: ...
    def true_gains(self, times: Array) -> Array: ...
    def true_delays(self, times: Array) -> Array: ...

class SenderSpec:
    def __init__(self, ports: int, power: float, level: LevelSpec) -> None: ...

class ReceiverSpec:
    def __init__(self, ports: int, noise_amplitude: float, seed: int) -> None: ...

class LinkSpec:
    def __init__(self, sender: int, receiver: int, channel: ChannelSpec) -> None: ...

class NetworkSpec:
    def __init__(
        self,
        senders: list[SenderSpec],
        receivers: list[ReceiverSpec],
        links: list[LinkSpec],
        fade_samples: int,
        measurement_spacing: int,
    ) -> None: ...

class NetworkReading:
    samples: int
    levels: list[LevelReading]
    sent: Array
    scaled: Array
    received: Array
    link_in: Array
    link_out: Array

class Network(Changeable):
    shared_links: int
    run_out_count: int
    def __init__(self, spec: NetworkSpec, threads: int) -> None: ...
    def process(self, inputs: list[Array | None], outputs: list[Array], count: int) -> None: ...
    def forget_level(self, sender: int) -> None: ...
    def read(self) -> NetworkReading: ...

class network_block:
    def __init__(self, network: Network, buffer_samples: int) -> None: ...
    def _set_control_handler(self, handler: Callable[[Any], None]) -> None: ...

class CorrelatorSpec:
    receivers: int
    resolution: float
    lead: int
    tone: float
    tracks: bool
    max_carrier_offset: float
    near_carrier_offset: float
    band_edge: float
    memory: float
    averages: int
    sample_rate: float
    input_ratio: float
    is_chirp: bool
    regularisations: list[float]
    sidelobes: list[float]
    def __init__(self, codes: list[Array], filters: list[list[Array]]) -> None: ...

class Sounder:
    def __init__(self, spec: CorrelatorSpec, usual_batch: int) -> None: ...
    def mark_gap(self, lost: int) -> None: ...
    def unreported_hits(self) -> int: ...
    def add(self, samples: Array) -> int: ...
    def add_from_file(
        self, descriptor: int, first_byte: int, count: int, largest_value: float
    ) -> tuple[int, int]: ...
    def finish(self) -> None: ...
    def take(self) -> tuple[Array, Array, Array]: ...

class fading_channel:
    def nitems_written(self, port: int) -> int: ...
    def nitems_read(self, port: int) -> int: ...
    latency_samples: int
    @property
    def _input_level(self) -> LevelReading: ...
    def __init__(
        self,
        spec: ChannelSpec,
        gains_every: int,
        buffer_samples: int,
        aligned: bool,
        length_tag: str,
        threads: int,
    ) -> None: ...
    @property
    def _engine(self) -> Channel: ...
    def _set_control_handler(self, handler: Callable[[Any], None]) -> None: ...

class pn_source:
    def __init__(self, period: Array, periods: int) -> None: ...

class sliding_correlator:
    def _held_samples(self) -> Array: ...
    def nitems_read(self, port: int) -> int: ...
    def _unreported_hits(self) -> int: ...
    overflows: int
    lost_samples: int
    def __init__(self, spec: CorrelatorSpec, buffer_samples: int) -> None: ...

class classical_correlator:
    def __init__(self, period: Array, slide_factor: int, low_pass: Array) -> None: ...

class ResponseFormat:
    def __init__(
        self, probe: Array, resolution: float, sample_rate_hz: float, averages: int
    ) -> None: ...

class power_delay_profile:
    _mismatch: str
    def __init__(self, length: int, averages: int, format: ResponseFormat) -> None: ...
    def _latest(self) -> tuple[int, Array, Array, Array, Array, int]: ...

class snapshot_sink:
    dropped: int
    _mismatch: str
    def __init__(
        self,
        taps: int,
        links: int,
        capacity: int,
        drops: bool,
        take: Callable[[Array, Array, bool], Any],
        begin_run: Callable[[], None],
        format: ResponseFormat,
    ) -> None: ...

class stream_monitor:
    underflows: int
    def __init__(self, sample_rate: float) -> None: ...
    def counts(self) -> tuple[int, int, int, int, float]: ...

class ReceiveCounts:
    samples: int
    clipped: int
    overflows: int
    lost_samples: int
    energy: float
    has_times: bool
    knows_overflows: bool
    knows_losses: bool
    counts_bytes: bool
    has_refused_a_stamp: bool

class receive_monitor:
    has_stopped: bool
    def __init__(self, sample_rate: float, may_count_bytes: bool) -> None: ...
    def counts(self) -> ReceiveCounts: ...

class zero_padding:
    given: int
    has_stopped: bool
    def __init__(self, channels: int, lead: int, tail: int) -> None: ...

class RelayReport:
    delay_s: float
    delay_range_s: float
    clock_offset_ppm: float
    realignments: int

class RelayLink:
    def __init__(self, channels: int, sample_rate: float, reserve: int, queue: int) -> None: ...
    def report(self) -> RelayReport: ...

class relay_input:
    def __init__(self, link: RelayLink) -> None: ...

class relay_output:
    given: int
    has_stopped: bool
    def __init__(self, link: RelayLink, tail: int) -> None: ...

def combine(method: int, branches: Array, gains: Array) -> Array: ...

class diversity_combiner:
    def __init__(self, method: int, branches: int, window: float, known_gains: bool) -> None: ...
