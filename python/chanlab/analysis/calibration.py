"""Finds the radios' own response in a back-to-back sounding.

Through a cable the measured spectrum is M = R S, where S is the pulse's and R the radios'. Both
divisions are regularised, so that bins without power do not blow up:

    R = (M S + d flat) / (S^2 + d),    equaliser = conj(R) / (|R|^2 + e |flat|^2).
"""

import numpy as np

from ..base.arrays import Array, bin_frequencies, from_db, squared, to_db
from ..base.errors import refusal
from ..probing.probe_filters import resolution_samples
from ..probing.setup import Calibration
from .sounding import Link, SoundingFigures

# The calibration's noise goes into every later sounding, so it needs 30 dB of range.
_LEAST_RANGE = 1000
_STRONG_TAP = 0.01  # The taps within 20 dB of the peak are judged.
_LEAST_STEADINESS = 0.9  # A cable keeps this share of its power in their mean.
_SIGNIFICANT = 15  # Noise reaches this many times its own power with odds of 3e-7.
_TAIL_CHIPS = 8  # A filter's tail lies this near.
_PULSE_DOUBT = 1e-6  # This is d: where the pulse is 30 dB down, radios count as flat.
_NULL_DOUBT = 1e-4  # This is e: no boost passes 34 dB.


def _steady_response(link: Link, resolution: float) -> Array:
    """Returns the responses averaged in phase, without the taps that hold only noise."""
    kept, profile = link.averaged.kept, link.profile
    peak = int(profile.power.argmax())
    mean = (kept * np.exp(-1j * np.angle(kept[:, peak : peak + 1]))).mean(axis=0)
    strong = profile.power > _STRONG_TAP * profile.power[peak]
    if squared(mean[strong]).sum() < _LEAST_STEADINESS * profile.power[strong].sum():
        raise refusal("calibration_fades")
    if len(mean) == 2:
        return np.asarray(mean * [1, 0])
    reach = np.arange(-int(_TAIL_CHIPS * resolution), int(_TAIL_CHIPS * resolution) + 1)
    telling = np.flatnonzero(squared(mean) > _SIGNIFICANT * profile.floor / len(kept))
    keep = np.zeros(len(mean), bool)
    for shift in reach:
        keep[(telling + shift) % len(mean)] = True
    return np.asarray(mean * keep)


def _equalizer(link: Link, lag: float, resolution: float) -> Array:
    response, pulse = _steady_response(link, resolution), link.pulse_spectrum
    centred = np.fft.fft(response) * np.exp(2j * np.pi * bin_frequencies(len(pulse)) * lag)
    flat, doubt = np.sum(centred * pulse) / np.sum(pulse**2), _PULSE_DOUBT * pulse.max() ** 2
    radios = (centred * pulse + doubt * flat) / (pulse**2 + doubt)
    return np.asarray(radios.conj() / (squared(radios) + _NULL_DOUBT * abs(flat) ** 2))


def calibration_from(sounding: SoundingFigures, attenuation_db: float) -> Calibration:
    """`attenuation_db` is the loss of what joined the radios."""
    setup, main = sounding.setup, sounding.main
    if setup.calibration:
        raise refusal("calibration_calibrated")
    # Crossed links of a two-channel cable are empty, so one transmitter serves for all.
    links = sounding.links if setup.transmitters == 1 else [main]
    for link in links:
        if (dynamic_range := link.profile.power.max() / link.profile.floor) < _LEAST_RANGE:
            raise refusal(
                "calibration_too_noisy",
                dynamic_range=to_db(dynamic_range),
                receiver=link.receiver,
                least_range=to_db(_LEAST_RANGE),
            )
    lag, resolution = main.profile.strongest_lag, resolution_samples(setup.probe)
    scale = np.sqrt(from_db(-attenuation_db))
    equalizers = tuple(scale * _equalizer(link, lag, resolution) for link in links)
    return Calibration(equalizers, sounding.period_start(lag), setup.sample_rate_hz)
