"""The signal power that an emulation's SNR is against, and how far its output is lowered."""

from collections.abc import Iterator
from dataclasses import dataclass, field

import numpy as np

from ... import _native
from ...base.arrays import Array, to_db
from ...base.errors import refusal
from ...base.notices import Notice
from ...recordings.analytic import POWER_RATIO
from ...recordings.recording import Recording
from ...recordings.sample_types import SampleType
from ...scenario.overrides import with_snr_bandwidth
from ...scenario.schema import (
    KEYED,
    Scenario,
    track_doppler_hz,
    uses_signal_power,
)
from ...stream.opening import recording_source
from .. import audio
from ..compile.channel import channel_spec
from ..keyed_power import LevelWatch, measured, rough_warnings

_BURSTY_DB = 0.5  # Silences that shift the SNR by less do not matter.
_FULL_SCALE_TONE_POWER = 0.5
_AUDIO_MARGIN_HZ = 300  # a voice channel starts there


@dataclass
class Levels:
    """Powers are those of the samples as given: for audio, of the real ones."""

    scenario: Scenario
    rate_hz: float
    is_audio: bool
    output_type: SampleType | None  # None for a radio or a socket
    is_driven: bool = False  # It may then be given noise at any time.
    headroom_db: float = 0.0
    warnings: list[Notice] = field(default_factory=list)
    _watch: LevelWatch = field(init=False)
    _peak: float = 1.0  # of audio's envelope; a stream may reach full scale

    def __post_init__(self) -> None:
        if self.is_audio:
            self.scenario = with_snr_bandwidth(self.scenario, audio.SNR_BANDWIDTH_HZ, keep=True)
            self._check_audio_faults()
        self._power_ratio = POWER_RATIO if self.is_audio else 1.0

    def _check_audio_faults(self) -> None:
        radio, is_real = self.scenario.radio, self.has_real_output
        if radio and is_real and (radio.iq_gain_db or radio.iq_phase_deg):
            self.warnings.append(Notice("iq_imbalance_on_audio"))
        shift_hz = track_doppler_hz(self.scenario)
        if is_real and shift_hz > _AUDIO_MARGIN_HZ:
            self.warnings.append(Notice("audio_shift_folds", shift_hz=shift_hz))

    @property
    def has_real_output(self) -> bool:
        return self.output_type is not None and not self.output_type.is_complex

    def spec(
        self, seed: int, scenario: Scenario | None = None, is_bypassed: bool = False
    ) -> _native.ChannelSpec:
        scenario = scenario or self.scenario
        if not self.is_audio:
            return channel_spec(scenario, self.rate_hz, seed, is_bypassed)
        return audio.audio_spec(scenario, self.rate_hz, seed, self.has_real_output, is_bypassed)

    def _needs_measuring(self) -> bool:
        given = self.scenario.signal_power
        has_use = self.is_driven or uses_signal_power(self.scenario)
        return given == KEYED or (given is None and has_use)

    def measure_on_the_stream(self, is_socket: bool) -> None:
        self._watch = LevelWatch(has_noise_floor=not is_socket)
        if self._needs_measuring():
            self.scenario = self.scenario.replace(signal_power=KEYED)

    def _read_through(self, recording: Recording) -> _native.PowerMeter:
        def pieces() -> Iterator[Array]:
            for piece in recording_source(recording, self.rate_hz, "measuring the level").pieces():
                if self.is_audio:
                    self._peak = max(self._peak, float(np.abs(piece.samples).max(initial=0)))
                yield piece.samples

        self._peak = 0.0
        return measured(pieces(), recording.channels, self.rate_hz, self.is_audio)

    def measure(self, recording: Recording) -> None:
        if not self._needs_measuring():
            if self.is_audio:
                self._read_through(recording)
            return
        meter = self._read_through(recording)
        keyed, is_rough = meter.keyed()
        if meter.mean_power == 0:
            if not uses_signal_power(self.scenario):
                return
            raise refusal("input_all_zeros", path=recording.files[0])
        power = meter.mean_power
        if self.is_audio or self.scenario.signal_power == KEYED:
            power = keyed or power
            self.warnings += rough_warnings(is_rough)
        elif (excess_db := to_db(keyed / power)) > _BURSTY_DB:
            self.warnings.append(Notice("snr_counts_silences", excess_db=excess_db, power=power))
        self.scenario = self.scenario.replace(signal_power=power / self._power_ratio)

    def _audio_headroom_db(self, seed: int) -> float:
        output = self.output_type
        if not self.is_audio or output is None or (output.is_complex and not output.is_integer):
            return 0.0
        loudest = self.scenario
        if loudest.signal_power == KEYED:
            loudest = loudest.replace(signal_power=_FULL_SCALE_TONE_POWER)
        spec = self.spec(seed, loudest)
        needed_db = audio.needed_headroom_db(loudest, spec, self.rate_hz, self._peak)
        if not output.is_integer and self._peak > 1:  # floats on a scale of their own
            needed_db = max(0.0, needed_db - float(np.ceil(to_db(self._peak**2))))
        if needed_db:
            self.warnings.append(Notice("output_lowered", needed_db=needed_db))
        return needed_db

    def lower(self, headroom_db: float | None, seed: int) -> None:
        """By default only audio is lowered, as far as it needs."""
        self.headroom_db = self._audio_headroom_db(seed) if headroom_db is None else headroom_db
        self.scenario = self.lowered(self.scenario)

    def lowered(self, scenario: Scenario) -> Scenario:
        return scenario.replace(gain_db=scenario.gain_db - self.headroom_db)

    def snr_bandwidth_hz(self) -> float | None:
        """Returns the bandwidth for an SNR that comes with a change."""
        noise = self.scenario.noise
        return (noise and noise.bandwidth_hz) or (audio.SNR_BANDWIDTH_HZ if self.is_audio else None)

    def signal_power(self, reading: _native.LevelReading) -> float | None:
        """Returns None if there is no use for it, or if a stream has been silent."""
        if isinstance(self.scenario.signal_power, str):
            return reading.power / self._power_ratio or None
        return self.scenario.signal_power

    def stream_warnings(self, reading: _native.LevelReading, is_last: bool) -> list[Notice]:
        if self.scenario.signal_power != KEYED or (
            self.is_driven and not uses_signal_power(self.scenario)
        ):
            return []
        if is_last and not reading.power:
            return [Notice("silent_input")]
        return self._watch.warnings(reading, is_last)
