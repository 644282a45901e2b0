"""An even sample of a link's transfer functions, for the figures that are defined on them."""

from dataclasses import dataclass

import numpy as np

from ..base.arrays import Array, bin_frequencies, mean_power, near_lags, squared
from .delay.cleaned_responses import CleanedResponses
from .delay.delay_profile import DelayProfile

_TAIL_CHIPS = 12  # Taps this near a path hold its pulse.
_HIGHEST_FREQUENCY = 0.45  # Beyond this share of the rate, no radio or interpolator is flat.
_FILTER_POWERS = (2, 8)  # A filter's loss in dB rises with the frequency, gently or sharply.
_EARLY_SHARE = 1 / 8  # Power this far before the first arrival is early, and not a period late.


def earliest_lag(profile: DelayProfile) -> float:
    """Returns where to cut the circle of delays, so that all of the paths lie after that."""
    return min(profile.first_lag - _EARLY_SHARE * len(profile.power), float(profile.path_lags[0]))


@dataclass(frozen=True)
class Transfer:
    """Its columns are the bins of an FFT of the responses, and are zero outside the band."""

    gains: Array  # with a row for each response
    noise: Array  # the noise power in each bin
    in_band: Array
    has_noise: Array  # marks the taps from which that noise comes
    start_lag: float  # where the circle of delays is cut
    sample_rate_hz: float

    @classmethod
    def of_sounding(
        cls, cleaned: CleanedResponses, profile: DelayProfile, bins: Array
    ) -> "Transfer":
        """Divides by the probe's spectrum in the `bins`, without the taps that hold only noise."""
        spectrum = cleaned.pulse_spectrum
        length = len(spectrum)
        lags = profile.path_lags
        if profile.dense_lags is not None:
            lags = np.concatenate([lags, profile.dense_lags])
        reach = int(_TAIL_CHIPS * spectrum.max() / spectrum.mean())
        near = near_lags(lags, length, reach)
        counted = True if cleaned.taps.counted is None else cleaned.taps.counted
        near, far = near & counted, ~near & counted
        responses, floor = np.fft.ifft(cleaned.spectra), profile.floor
        if far.sum() >= reach:  # The profile's floor also counts a dense channel's weakest taps.
            floor = float(mean_power(responses[:, far]).mean())
        in_band = np.isin(np.arange(length), bins)
        in_band &= np.abs(bin_frequencies(length)) <= _HIGHEST_FREQUENCY
        inverse = in_band / np.where(in_band, spectrum, 1)
        gains = np.fft.fft(responses * near) * inverse
        # The noise has passed the matched filter, and so has the pulse's spectrum.
        noise = floor * near.sum() / spectrum.mean() * inverse
        return cls(gains, noise, in_band, near, earliest_lag(profile), profile.sample_rate_hz)

    @classmethod
    def of_sweeps(cls, responses: Array, window: Array, profile: DelayProfile) -> "Transfer":
        """Takes the window out again, through which sweeps became these responses."""
        in_band = window > 0
        gains = np.fft.fft(responses) * in_band / np.where(in_band, window, 1)
        noise = in_band * profile.floor * len(window) / np.mean(window**2)
        everywhere = np.ones(len(window), bool)
        return cls(gains, noise, in_band, everywhere, earliest_lag(profile), profile.sample_rate_hz)

    def power(self) -> tuple[Array, float]:
        """Returns the power in the band's bins, and the noise's part of it."""
        return squared(self.gains[:, self.in_band]), float(self.noise[self.in_band].mean())

    def power_without_filters(self) -> tuple[Array, float]:
        """Returns the same, less any steady fall to both edges such as the radios' filters give."""
        from scipy.optimize import nnls

        power, noise = squared(self.gains[:, self.in_band]), self.noise[self.in_band]
        from_centre = np.abs(bin_frequencies(len(self.in_band)))[self.in_band]
        losses = (from_centre[:, None] / (from_centre.max() or 1)) ** np.array(_FILTER_POWERS)
        level = np.log(np.maximum(power.mean(axis=0) - noise, noise) + 1e-300)
        cure = np.exp(losses @ nnls(losses - losses.mean(axis=0), level.mean() - level)[0])
        is_passed = cure < 2 * cure.min()  # Beyond its corner, a filter leaves mostly noise.
        return power[:, is_passed] * cure[is_passed], float(np.mean((noise * cure)[is_passed]))
