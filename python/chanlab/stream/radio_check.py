"""Receives from one radio for a moment, and reports how it behaves."""

import dataclasses
import time
from dataclasses import dataclass

import numpy as np
from gnuradio import blocks, gr

from ..base.arrays import Array, squared, to_db
from ..base.errors import RunError, refusal
from ..base.notices import Notice
from ..base.results import Inline, keys_of
from ..blocks.radio import driver_of
from ..blocks.radio_source import counts_of, radio_source
from ..radios.addresses import is_radio, open_driver
from ..radios.driver import least_from
from ..radios.native_output import NativeOutput
from .deadlines import OPENING_S, within
from .flowgraph import Flowgraph
from .options import Policy, SourceSpec, Tuning
from .processor import Listener, Processor
from .radio_report import ReceiverReport
from .session import Session

FORMAT_VERSION = 1
_USUAL_RATE_HZ = 2e6  # Nearly every radio has this rate.
_USUAL_FREQUENCY_HZ = 915e6  # Nearly every radio tunes to this.
_TIMEOUT_S = 5.0  # A working radio gives samples well within this.
_SEGMENT_SAMPLES = 1024  # The spectrum has this many bins.
_SEGMENTS = 256  # So many are kept, from all along the run.
_FEWEST_ARRIVALS = 6
_SHORT_SHARE = 0.01  # A radio that drops samples in silence falls shorter than this.
_SHORT_S = 0.06  # The polls time a run to well within this.
_WRONG_CLOCK = 0.1
_LEAST_DB = -200.0
_FEWEST_VALUES = 3  # of I; with fewer, rounding hides the noise


@dataclass(frozen=True)
class Levels:
    dc_db: float
    noise_floor_db: float | None


@dataclass(frozen=True)
class RadioCheck:
    version: int
    address: str
    frequency_hz: float | None
    asked_rate_hz: float
    device_rate_hz: float
    sample_rate_hz: float
    measured_rate_hz: float | None
    clock_source: str | None
    agc: str
    time_tags: str
    clock_speed: float | None
    samples: int
    warnings: list[Notice]
    receiver: Inline[ReceiverReport]
    levels: Inline[Levels | None] = None


class _Listening(Processor):
    """Keeps some segments, and logs the count of samples and the radio's clock against ours."""

    radio: radio_source

    def __init__(self, rate_hz: float, duration_s: float) -> None:
        self.sample_rate_hz, self._duration_s = rate_hz, duration_s
        self.kept = blocks.vector_sink_c()
        self.counts: list[tuple[float, float]] = []
        self.times: list[tuple[float, float]] = []

    def connect(self, flowgraph: Flowgraph, session: Session) -> None:
        (self.radio,) = session.ends.radios.receivers.values()
        every = int(self._duration_s * self.sample_rate_hz / _SEGMENTS)
        every = min(2**30, max(_SEGMENT_SAMPLES, every))
        thinner = blocks.keep_m_in_n(gr.sizeof_gr_complex, _SEGMENT_SAMPLES, every, 0)
        flowgraph.graph.connect(self.radio, thinner, self.kept)

    def tick(self, session: Session) -> bool:
        status, device_s = self.radio.status(), driver_of(self.radio).time_s()
        self.counts.append((time.monotonic(), status["samples"] + (status["lost_samples"] or 0)))
        if device_s is not None and status["samples"]:
            self.times.append((time.monotonic(), device_s))
        return False


def _slope(points: list[tuple[float, float]]) -> float | None:
    """Returns the slope of a reading that moves in steps, from the moments at which it was seen to
    move.
    """
    moments, values = np.reshape(points, (-1, 2)).T
    moved = np.flatnonzero(np.diff(values)) + 1
    if len(moved) < _FEWEST_ARRIVALS:
        return None
    return float(np.polyfit(moments[moved] - moments[0], values[moved], 1)[0])


def _levels(segments: Array) -> Levels:
    """The floor is the spectrum's median, which leaves out DC and narrow signals."""
    shows_noise = len(np.unique(segments.real)) >= _FEWEST_VALUES
    window = np.hanning(_SEGMENT_SAMPLES)
    spectrum = squared(np.fft.fft(segments * window)).mean(axis=0) / np.sum(window**2)
    return Levels(
        max(_LEAST_DB, float(to_db(abs(segments.mean(dtype=complex)) ** 2))),
        float(to_db(np.median(spectrum))) if shows_noise else None,
    )


def _time_tags(radio: radio_source, clock_speed: float | None) -> str:
    counts, quirks = counts_of(radio), driver_of(radio).quirks
    if not counts.has_times:
        return "none"
    if counts.has_refused_a_stamp:
        return "wrong, and not used"
    if clock_speed is not None and abs(clock_speed - 1) > _WRONG_CLOCK:
        is_mended = quirks.has_software_times and abs(clock_speed / 2 - 1) < _WRONG_CLOCK
        if is_mended:
            return "from software, at twice real time, which is corrected"
        return f"wrong, at {clock_speed:.2f} times real time"
    if quirks.tells_overflows is False:
        return "at the start only"
    return "from software" if quirks.has_software_times else "from hardware"


def _rate_warnings(radio: radio_source, measured_hz: float | None) -> list[Notice]:
    allowed = max(_SHORT_SHARE, _SHORT_S * radio.sample_rate_hz / max(counts_of(radio).samples, 1))
    if measured_hz is None or measured_hz > (1 - allowed) * radio.sample_rate_hz:
        return []
    return [Notice("radio_drops_samples", measured_hz=measured_hz)]


def _usual_settings(address: str) -> tuple[float, float]:
    """Returns the rate and the frequency. The radio is closed again when this returns."""
    driver = open_driver(address, False, 1)
    rates, frequencies = driver.rate_ranges(), driver.frequency_ranges()
    return (
        least_from(_USUAL_RATE_HZ, rates) if rates else _USUAL_RATE_HZ,
        least_from(_USUAL_FREQUENCY_HZ, frequencies) if frequencies else _USUAL_FREQUENCY_HZ,
    )


def check_radio(
    address: str, rate_hz: float | None, tuning: Tuning, duration_s: float, listener: Listener
) -> RadioCheck:
    if rate_hz is None or tuning.frequency_hz is None:
        with NativeOutput():
            usual = within(OPENING_S, f"opening {address}", lambda: _usual_settings(address))
        tuning = dataclasses.replace(tuning, frequency_hz=tuning.frequency_hz or usual[1])
        rate_hz = rate_hz or usual[0]
    if not is_radio(address):
        raise refusal("bad_radio_address", address=address)
    log, policy = (
        _Listening(rate_hz, duration_s),
        Policy(duration_s=duration_s, timeout_s=_TIMEOUT_S),
    )
    session = Session({"": SourceSpec(address=address, tuning=tuning)}, log, {}, policy, listener)
    session.run()
    radio, samples = log.radio, np.array(log.kept.data())
    whole = len(samples) // _SEGMENT_SAMPLES * _SEGMENT_SAMPLES
    levels = _levels(samples[:whole].reshape(-1, _SEGMENT_SAMPLES)) if whole else None
    measured_hz, clock_speed = _slope(log.counts), _slope(log.times)
    result = RadioCheck(
        version=FORMAT_VERSION,
        address=address,
        frequency_hz=tuning.frequency_hz,
        asked_rate_hz=rate_hz,
        device_rate_hz=driver_of(radio).rate_hz,
        sample_rate_hz=radio.sample_rate_hz,
        measured_rate_hz=measured_hz,
        clock_source=tuning.clock_source,
        agc=driver_of(radio).agc,
        time_tags=_time_tags(radio, clock_speed),
        clock_speed=clock_speed,
        samples=counts_of(radio).samples,
        warnings=session.warnings + _rate_warnings(radio, measured_hz),
        receiver=session.radio_reports.receivers[""],
        levels=levels,
    )
    if session.failure:  # A check has no option for its timeout, so that is no remedy.
        raise RunError(Notice("radio_silent", **session.failure.values), **keys_of(result))
    if levels is None:
        raise RunError(Notice("too_few_samples"), **keys_of(result))
    if levels.noise_floor_db is None:
        result.warnings.append(Notice("noise_under_one_step"))
    return result
