"""The sounder's blocks."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from .. import _native
from ..analysis.averaging import AveragedResponses
from ..analysis.delay_profile import measure_profile
from ..analysis.input_report import InputFaults
from ..analysis.timing import TimingLog, settle_timing
from ..base.arrays import Array, bin_frequencies
from ..base.errors import InputError
from ..base.quantities import read_rate
from ..base.records import integer
from ..probing.probe_filters import lead_taps
from ..probing.probes import Probe
from ..probing.setup import Calibration, checked_probe, setup_of, shift_samples
from ..sounder.correlator_spec import correlator_spec
from .buffers import buffer_samples


class pn_source(_native.pn_source):
    """Repeats a probe `periods` times; with 0 it never stops.

    `shifted` makes it the second of two transmitters on one probe.
    """

    def __init__(self, probe: Probe, periods: int = 0, *, shifted: bool = False) -> None:
        samples = np.roll(checked_probe(probe).samples, shift_samples(probe) if shifted else 0)
        super().__init__(samples, integer(0, 2**38)(periods, "periods"))


class sliding_correlator(_native.sliding_correlator):
    """Finds the probe, and streams probe.taps complex taps for each whole period.

    There is an input for each receiver, and an output for each probe at each receiver. The
    path locked to lies at tap `lead_taps`. docs/sounder.md lists the tags.
    """

    def __init__(
        self,
        probe: Probe | Sequence[Probe],
        sample_rate_hz: float,
        *,
        receivers: int = 1,
        max_cfo_hz: float | None = None,
        tracking: bool = True,
        averages: int = 1,
        calibration: Calibration | None = None,
        low_latency: bool = False,
    ) -> None:
        setup = setup_of(
            probe,
            sample_rate_hz,
            receivers=receivers,
            max_cfo_hz=max_cfo_hz,
            tracking=tracking,
            averages=averages,
            calibration=calibration,
        )
        super().__init__(correlator_spec(setup), buffer_samples(sample_rate_hz, low_latency))
        self.lead_taps = lead_taps(setup.probe)


class power_delay_profile(_native.power_delay_profile):
    """Averages the correlator's output, and streams each average as probe.taps powers."""

    def __init__(self, probe: Probe, sample_rate_hz: float, averages: int = 100) -> None:
        rate_hz = read_rate(sample_rate_hz, "sample_rate_hz")
        super().__init__(checked_probe(probe).taps, integer(1, 2**31 - 1)(averages, "averages"))
        self._probe, self._rate_hz = probe, rate_hz

    def summary(self) -> dict[str, Any] | None:
        """The figures of the latest average, as `chanlab sound` names them; None before one."""
        count, mean_power, kept, records = self._latest()
        if not count:
            return None
        averaged = AveragedResponses(count, mean_power, kept)
        timing, faults = TimingLog(len(self._probe)), InputFaults()
        timing.add(records)
        faults.add(records)
        alignment = settle_timing(averaged, timing, self._probe)
        shifts = alignment.shifts if alignment else None
        summary = measure_profile(averaged, self._probe, self._rate_hz, shifts=shifts).summary()
        summary["warnings"] += [*faults.clipping_warnings(), *faults.report().warnings]
        return summary


def _low_pass(probe: Probe) -> Array:
    """Just wide enough for the dilated pulse, since all that passes beside it is self-noise."""
    frequencies, spectrum = np.abs(bin_frequencies(len(probe))), probe._pulse_spectrum
    order = np.argsort(frequencies)
    edge = frequencies[order][np.searchsorted(np.cumsum(spectrum[order]), 0.98 * spectrum.sum())]
    cutoff = 1.1 * edge / _native.CLASSICAL_POINTS
    time = np.arange(-round(4 / cutoff), round(4 / cutoff) + 1)
    taps = np.sinc(2 * cutoff * time) * np.kaiser(len(time), 5)
    return np.asarray(taps / taps.sum())


class classical_correlator(_native.classical_correlator):
    """A replica clocked slower by 1 / `slide_factor`, a product and a low-pass filter.

    It gives one output for every `slide_factor` samples, and they run through `delays_s`
    again and again. Delay 0 is a period that starts with the stream.
    """

    def __init__(self, probe: Probe, sample_rate_hz: float, slide_factor: int) -> None:
        rate_hz = read_rate(sample_rate_hz, "sample_rate_hz")
        if checked_probe(probe)._tone:
            raise InputError("a CW probe has no delay to slide through; use a code")
        factor = integer(_native.CLASSICAL_POINTS, 10**6)(slide_factor, "slide_factor")
        super().__init__(probe.samples, factor, _low_pass(probe))
        self.delays_s = np.arange(len(probe)) / rate_hz
        self.sweep_s = len(probe) * factor / rate_hz
