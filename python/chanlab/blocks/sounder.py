"""The sounder's blocks."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from .. import _native
from ..analysis.accumulate.averaging import AveragedResponses
from ..analysis.analyser import analyser_of
from ..analysis.input_report import InputFaults
from ..analysis.timing.alignment import TimingLog
from ..base.arrays import Array, bin_frequencies
from ..base.errors import InputError, refusal
from ..base.quantities import read_carrier, read_rate
from ..base.records import integer
from ..base.results import as_json
from ..probing.probe_filters import filters_of
from ..probing.probes import Probe, pulse_spectrum_of, tone_of
from ..probing.setup import Calibration, checked_probe, setup_of, shift_samples
from ..sounder.correlator_spec import correlator_spec, response_format
from .buffers import buffer_samples


class pn_source(_native.pn_source):
    """Sends a probe again and again, as one complex stream.

    Args:
        probe: What to send.
        periods: How many periods to send in each run of the flowgraph. With 0 it never stops.
        shifted: Whether it is the second of two transmitters on one probe. That one sends it 0.4 of
            a period late.

    Examples:
        >>> graph, sink = gr.top_block(), blocks.vector_sink_c()
        >>> graph.connect(chanlab.pn_source(probe, periods=3), sink)
        >>> graph.run()
        >>> len(sink.data()) == 3 * len(probe)
        True
    """

    def __init__(self, probe: Probe, periods: int = 0, *, shifted: bool = False) -> None:
        samples = np.roll(checked_probe(probe).samples, shift_samples(probe) if shifted else 0)
        super().__init__(samples, integer(0, 2**38)(periods, "periods"))


class sliding_correlator(_native.sliding_correlator):
    """Finds the probe, and streams an impulse response of probe.taps complex taps for each period.

    There is an input for each receiver, and an output for each probe at each receiver, listed
    receiver by receiver. The first tap of each response carries its record as tags, which
    docs/sounder.md lists. Tags "rx_time" on the first input reveal lost samples, and a tag "rx_gap"
    marks a loss of unknown length.

    Args:
        probe: What was sent, or a list with one probe for each transmitter.
        sample_rate_hz: In samples per second.
        receivers: How many inputs it has, up to 8. They share one timing.
        max_cfo_hz: The largest carrier offset to search for, in Hz. The default is 16 times the
            rate of periods, or 1% of the sample rate if that is less.
        tracking: Whether to follow the offsets of carrier and clock. Radios that share a clock need
            none.
        averages: How many periods are added coherently into each response.
        calibration: From `load_calibration`. It takes the radios' own response out.
        low_latency: Whether to hold its buffers to about 2 ms, at some cost in speed.
        frequency_hz: The carrier frequency, in Hz. The default search then covers 50 ppm of it.

    Attributes:
        lead_taps: The tap at which the path that it locked to lies.
        overflows: How many times the tags have shown a loss.
        lost_samples: How many samples that was in all, where the tags tell it.

    Examples:
        >>> graph, sink = gr.top_block(), blocks.vector_sink_c()
        >>> correlator = chanlab.sliding_correlator(probe, sample_rate_hz=1e6)
        >>> graph.connect(blocks.vector_source_c(received), correlator, sink)
        >>> graph.run()
        >>> np.reshape(sink.data(), (-1, probe.taps)).shape
        (200, 510)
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
        frequency_hz: float | None = None,
    ) -> None:
        if frequency_hz is not None:
            frequency_hz = read_carrier(frequency_hz, "frequency_hz")
        setup = setup_of(
            probe,
            sample_rate_hz,
            receivers=receivers,
            max_cfo_hz=max_cfo_hz,
            tracking=tracking,
            averages=averages,
            calibration=calibration,
            frequency_hz=frequency_hz,
        )
        super().__init__(correlator_spec(setup), buffer_samples(sample_rate_hz, low_latency))
        self.lead_taps = filters_of(setup.probe).lead_taps


class power_delay_profile(_native.power_delay_profile):
    """Averages one output of the correlator, and streams each average as probe.taps powers.

    The output is of floats, and need not be connected.

    Args:
        probe: The correlator's probe.
        sample_rate_hz: In samples per second.
        averages: How many responses go into each average.

    Examples:
        >>> graph, correlator = gr.top_block(), chanlab.sliding_correlator(probe, 1e6)
        >>> profile = chanlab.power_delay_profile(probe, 1e6, averages=50)
        >>> graph.connect(blocks.vector_source_c(received), correlator, profile)
        >>> graph.run()
        >>> len(profile.summary()["paths"])
        2
    """

    def __init__(self, probe: Probe, sample_rate_hz: float, averages: int = 100) -> None:
        rate_hz = read_rate(sample_rate_hz, "sample_rate_hz")
        expected = response_format(checked_probe(probe), rate_hz)
        super().__init__(probe.taps, integer(1, 2**31 - 1)(averages, "averages"), expected)
        self._probe, self._rate_hz = probe, rate_hz

    def summary(self) -> dict[str, Any] | None:
        """Returns the delay figures of the latest average, as `chanlab sound` names them.

        It is None before there is one. If the stream stops before that, it is of what came. If the
        block's probe or rate was not the correlator's, this raises InputError.

        Examples:
            >>> print(chanlab.power_delay_profile(probe, 1e6).summary())
            None
        """
        if self._mismatch:
            raise InputError(self._mismatch)
        count, mean_power, kept, records, neighbours, periods = self._latest()
        if not count:
            return None
        averaged = AveragedResponses(
            count,
            mean_power,
            kept,
            neighbours.transpose(1, 0, 2),
            periods,
            carrier_offset=float(records["cfo_hz"][-1]) / self._rate_hz,
            regularisation=float(records["regularisation"][-1]),
        )
        timing, faults = TimingLog(len(self._probe)), InputFaults()
        timing.add(records)
        faults.add(records)
        alignment = analyser_of(self._probe).alignment(averaged, timing)
        shifts = alignment.shifts if alignment else None
        profile = analyser_of(self._probe).profile(averaged, self._rate_hz, shifts=shifts)
        summary, input_snr = profile.summary(), profile.snapshot_snr / len(self._probe)
        summary.warnings.extend([*faults.warnings(input_snr), *faults.report().warnings])
        return as_json(summary)


def _low_pass(probe: Probe) -> Array:
    """Designs a filter just wide enough for the dilated pulse, since the rest is self-noise."""
    frequencies, spectrum = np.abs(bin_frequencies(len(probe))), pulse_spectrum_of(probe)
    order = np.argsort(frequencies)
    edge = frequencies[order][np.searchsorted(np.cumsum(spectrum[order]), 0.98 * spectrum.sum())]
    cutoff = 1.1 * edge / _native.CLASSICAL_POINTS
    time = np.arange(-round(4 / cutoff), round(4 / cutoff) + 1)
    taps = np.sinc(2 * cutoff * time) * np.kaiser(len(time), 5)
    return np.asarray(taps / taps.sum())


class classical_correlator(_native.classical_correlator):
    """The classical sliding correlator: a slower replica, a product and a low-pass filter.

    Its complex outputs run through `delays_s` again and again, from a tag "sweep_start". Delay 0 is
    a period that starts with the stream. It tracks nothing.

    Args:
        probe: What was sent. It cannot be CW.
        sample_rate_hz: Of the input, in samples per second.
        slide_factor: The replica loses one sample in so many, and there is one output for as many.
            It is 8 or more, and a larger one gives more dynamic range.

    Attributes:
        delays_s: The delay of each output of a sweep, in seconds, with shape (len(probe),).
        sweep_s: How long a sweep takes, in seconds. The channel must hold still for that long.

    Examples:
        >>> correlator = chanlab.classical_correlator(probe, 1e6, slide_factor=1000)
        >>> correlator.sweep_s
        0.51
    """

    def __init__(self, probe: Probe, sample_rate_hz: float, slide_factor: int) -> None:
        rate_hz = read_rate(sample_rate_hz, "sample_rate_hz")
        if tone_of(checked_probe(probe)):
            raise refusal("cw_has_no_sweep")
        factor = integer(_native.CLASSICAL_POINTS, 10**6)(slide_factor, "slide_factor")
        super().__init__(probe.samples, factor, _low_pass(probe))
        self.delays_s = np.arange(len(probe)) / rate_hz
        self.sweep_s = len(probe) * factor / rate_hz
