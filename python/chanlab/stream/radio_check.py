"""Receives from one radio for a moment, and reports how it behaves."""

import dataclasses
import time
from typing import Any

import numpy as np
from gnuradio import blocks, gr

from ..base.arrays import Array, squared, to_db
from ..base.errors import RunError
from ..base.notices import FrontEnd, Notice
from ..blocks.radio_source import radio_source
from ..radios.addresses import open_driver
from ..radios.driver import least_from
from .options import LiveOptions, Tuning
from .session import OPENING_S, LiveRun, within

FORMAT_VERSION = 1
_USUAL_RATE_HZ, _USUAL_FREQUENCY_HZ, _TIMEOUT_S = 2e6, 915e6, 5.0
_STRETCH_SAMPLES, _STRETCHES = 1024, 256
_FEWEST_ARRIVALS = 6
# The polls time a run to well within these. A radio that drops samples in silence falls short.
_SHORT_SHARE, _SHORT_S = 0.01, 0.06
_WRONG_CLOCK = 0.1
_LEAST_DB = -200.0
_FEWEST_VALUES = 3  # of I; with fewer, rounding hides the noise


class _Log:
    """The count of samples and the radio's clock, against this computer's."""

    def __init__(self, radio: radio_source) -> None:
        self._radio = radio
        self.counts: list[tuple[float, float]] = []
        self.times: list[tuple[float, float]] = []

    def poll(self) -> bool:
        status, device_s = self._radio.status(), self._radio._driver.time_s()
        self.counts.append((time.monotonic(), status["samples"] + (status["lost_samples"] or 0)))
        if device_s is not None and status["samples"]:
            self.times.append((time.monotonic(), device_s))
        return False


def _slope(points: list[tuple[float, float]]) -> float | None:
    """Of a reading that moves in steps, from the moments at which it was seen to move."""
    moments, values = np.reshape(points, (-1, 2)).T
    moved = np.flatnonzero(np.diff(values)) + 1
    if len(moved) < _FEWEST_ARRIVALS:
        return None
    return float(np.polyfit(moments[moved] - moments[0], values[moved], 1)[0])


def _levels(stretches: Array) -> dict[str, float | None]:
    """The floor is the spectrum's median, which leaves out DC and narrow signals."""
    shows_noise = len(np.unique(stretches.real)) >= _FEWEST_VALUES
    window = np.hanning(_STRETCH_SAMPLES)
    spectrum = squared(np.fft.fft(stretches * window)).mean(axis=0) / np.sum(window**2)
    return {
        "dc_db": max(_LEAST_DB, float(to_db(abs(stretches.mean(dtype=complex)) ** 2))),
        "noise_floor_db": float(to_db(np.median(spectrum))) if shows_noise else None,
    }


def _time_tags(radio: radio_source, clock_speed: float | None) -> str:
    counts, habits = radio._counts, radio._driver.habits
    if not counts.has_times:
        return "none"
    if counts.has_refused_a_stamp:
        return "wrong, and not used"
    if clock_speed is not None and abs(clock_speed - 1) > _WRONG_CLOCK:
        is_mended = habits.has_software_times and abs(clock_speed / 2 - 1) < _WRONG_CLOCK
        if is_mended:
            return "from software, at twice real time, which is corrected"
        return f"wrong, at {clock_speed:.2f} times real time"
    if habits.tells_overflows is False:
        return "at the start only"
    return "from software" if habits.has_software_times else "from hardware"


def _rate_warnings(radio: radio_source, measured_hz: float | None) -> list[Notice]:
    allowed = max(_SHORT_SHARE, _SHORT_S * radio.sample_rate_hz / max(radio._progress, 1))
    if measured_hz is None or measured_hz > (1 - allowed) * radio.sample_rate_hz:
        return []
    return [Notice("radio_drops_samples", measured_hz=measured_hz)]


def _usual_settings(address: str) -> tuple[float, float]:
    """The rate and the frequency. The radio is closed again when this returns."""
    driver = open_driver(address, False, 1)
    rates, frequencies = driver.rate_ranges(), driver.frequency_ranges()
    return (
        least_from(_USUAL_RATE_HZ, rates) if rates else _USUAL_RATE_HZ,
        least_from(_USUAL_FREQUENCY_HZ, frequencies) if frequencies else _USUAL_FREQUENCY_HZ,
    )


def check_radio(
    address: str, rate_hz: float | None, tuning: Tuning, duration_s: float, front_end: FrontEnd
) -> dict[str, Any]:
    run = LiveRun(
        LiveOptions(tuning, Tuning(), None, _TIMEOUT_S, front_end=front_end),
        rate_hz or _USUAL_RATE_HZ,
    )
    with run.output:
        if rate_hz is None or tuning.frequency_hz is None:
            usual_rate_hz, usual_hz = within(
                OPENING_S, f"opening {address}", lambda: _usual_settings(address)
            )
            tuning = dataclasses.replace(tuning, frequency_hz=tuning.frequency_hz or usual_hz)
            run.options = dataclasses.replace(run.options, receive=tuning)
            run.sample_rate_hz = rate_hz = rate_hz or usual_rate_hz
        radio = run.open_receiver(address, 1)
        wanted = duration_s * radio.sample_rate_hz
        every = min(2**30, max(_STRETCH_SAMPLES, int(wanted / _STRETCHES)))
        kept, log = blocks.vector_sink_c(), _Log(radio)
        thinner = blocks.keep_m_in_n(gr.sizeof_gr_complex, _STRETCH_SAMPLES, every, 0)
        run.graph.connect(radio, thinner, kept)
        run.run(lambda: log.poll() or radio._progress >= wanted)

    counts = run.report()
    del counts["underflows"]
    measured_hz, clock_speed = _slope(log.counts), _slope(log.times)
    result: dict[str, Any] = {
        "version": FORMAT_VERSION,
        "address": address,
        "frequency_hz": tuning.frequency_hz,
        "asked_rate_hz": rate_hz,
        "device_rate_hz": radio._device_rate_hz,
        "sample_rate_hz": radio.sample_rate_hz,
        "measured_rate_hz": measured_hz,
        "clock_source": tuning.clock_source,
        "agc": radio._agc,
        "time_tags": _time_tags(radio, clock_speed),
        "clock_speed": clock_speed,
        "samples": radio._progress,
        **counts,
        "warnings": run.warnings + _rate_warnings(radio, measured_hz),
    }
    samples = np.array(kept.data())
    whole = len(samples) // _STRETCH_SAMPLES * _STRETCH_SAMPLES
    if run.failure or not whole:
        stall = run.failure and Notice("radio_silent", **run.failure.values)
        raise RunError(stall or Notice("too_few_samples"), **result)
    result |= _levels(samples[:whole].reshape(-1, _STRETCH_SAMPLES))
    if result["noise_floor_db"] is None:
        result["warnings"].append(Notice("noise_under_one_step"))
    return result
