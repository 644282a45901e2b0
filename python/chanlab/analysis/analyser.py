"""What is measured in one way for a code, and in another for a CW probe."""

from typing import Any

import numpy as np

from ..base.arrays import Array, bin_frequencies
from ..base.notices import Notice
from ..probing.probe_filters import filters_of
from ..probing.probes import Probe, tone_of
from ..probing.setup import SounderSetup
from ..probing.snapshots import UNKNOWN_REGULARISATION
from .accumulate.averaging import AveragedResponses
from .delay.cleaned_responses import Taps
from .delay.delay_profile import DelayProfile, measure_profile, silent_profile
from .delay.frequency_response import band_bins, transfer_function
from .delay.noise_floor import LEAST_MARGIN, ROUNDING_FLOOR
from .sounding import SoundingFigures
from .timing.alignment import Alignment, Minimiser, TimingLog, settle_timing
from .timing.loss_check import LossCheck


class CodeAnalyser:
    """Measures with a probe that spans a band, and so tells delays."""

    def __init__(self, probe: Probe) -> None:
        self._probe = probe

    def alignment(
        self, averaged: AveragedResponses, log: TimingLog, minimise: Minimiser | None = None
    ) -> Alignment | None:
        return settle_timing(averaged, log, self._probe, minimise)

    def check_losses(self, check: LossCheck, records: Array) -> None:
        check.add(records)

    def profile(
        self,
        averaged: AveragedResponses,
        rate_hz: float,
        threshold_db: float | None = None,
        taps: Taps | None = None,
        shifts: Array | None = None,
        calibrated: bool = False,
    ) -> DelayProfile:
        if not averaged.mean_power.any():
            return silent_profile(averaged, rate_hz)
        return measure_profile(
            averaged, self._probe, rate_hz, threshold_db, taps, shifts, calibrated
        )

    def given_taps(self, setup: SounderSetup) -> Array:
        """Returns the numbers of the taps that a program gets."""
        window = setup.window_taps()
        return np.arange(self._probe.taps) if window is None else np.flatnonzero(window)

    def frequency_response(
        self, figures: SoundingFigures, responses: Array, regularisation: float
    ) -> tuple[Array, Array]:
        """Returns frequencies in cycles per sample, and each link's gains from its given taps."""
        setup, bins = figures.setup, band_bins(figures.setup.probes)
        zero_lag = float(figures.main.profile.first_lag - self.given_taps(setup)[0])
        gains = [
            transfer_function(each, link.probe, regularisation, bins, zero_lag)
            for link, each in zip(figures.links, responses, strict=True)
        ]
        return bin_frequencies(self._probe.taps)[bins], np.array(gains)

    def frequency_warnings(self, setup: SounderSetup, regularisation: float) -> list[Notice]:
        has_choice = len(filters_of(self._probe).references()) > 1
        is_unknown = has_choice and regularisation == UNKNOWN_REGULARISATION
        found = [Notice("filter_unknown")] if is_unknown else []
        return found + ([Notice("codes_overlap")] if len(setup.probes) > 1 else [])


class CwAnalyser(CodeAnalyser):
    """Measures with a tone, which tells level and Doppler. It has no timing, and one path."""

    def alignment(
        self, averaged: AveragedResponses, log: TimingLog, minimise: Minimiser | None = None
    ) -> None:
        return None

    def check_losses(self, check: LossCheck, records: Array) -> None:
        """A tone looks the same after any loss, so it cannot confirm one."""

    def profile(
        self, averaged: AveragedResponses, rate_hz: float, *_: Any, **__: Any
    ) -> DelayProfile:
        power = averaged.mean_power
        if not power.any():
            return silent_profile(averaged, rate_hz)
        floor = max(float(power[1]), ROUNDING_FLOOR * float(power[0]))
        return DelayProfile(
            sample_rate_hz=rate_hz,
            snapshots=averaged.snapshots,
            power=power,
            floor=floor,
            threshold=LEAST_MARGIN * floor,
            path_lags=np.zeros(1),
            path_powers=np.maximum(power[:1] - floor, floor),
            mean_excess_delay_s=0.0,
            rms_delay_spread_s=0.0,
            has_signal=bool(power[0] > LEAST_MARGIN * floor),
            warnings=(),
            total_gain=max(float(power[0]) - floor, floor),
            estimator="no delays",  # The figures stay 0, since programs read them as numbers.
        )

    def given_taps(self, setup: SounderSetup) -> Array:
        return np.zeros(1, int)

    def frequency_response(
        self, figures: SoundingFigures, responses: Array, regularisation: float
    ) -> tuple[Array, Array]:
        length = len(self._probe)
        return bin_frequencies(length)[[round(tone_of(self._probe) * length)]], responses

    def frequency_warnings(self, setup: SounderSetup, regularisation: float) -> list[Notice]:
        return []


def analyser_of(probe: Probe) -> CodeAnalyser:
    return CwAnalyser(probe) if tone_of(probe) else CodeAnalyser(probe)
