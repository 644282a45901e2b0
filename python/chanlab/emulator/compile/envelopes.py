"""Envelope laws, reached from a Rayleigh gain by keeping its rank and its phase."""

import functools

import numpy as np

from ...base.arrays import Array

NEPERS_PER_DB = np.log(10) / 20
LOG_POWERS = np.linspace(-25, 3.5, 2048)


@functools.lru_cache(256)
def reshaping_factors(envelope: str, parameter: float) -> Array:
    """Returns what a unit-power Rayleigh gain is multiplied by at each of LOG_POWERS.

    Power stays 1.
    """
    from scipy import special

    power = np.exp(LOG_POWERS)
    above = np.exp(-power)
    if envelope == "nakagami":
        wanted = special.gammainccinv(parameter, above) / parameter
    elif envelope == "weibull":
        wanted = power ** (2 / parameter) / special.gamma(1 + 2 / parameter)
    else:
        sigma = 2 * NEPERS_PER_DB * parameter
        wanted = np.exp(-sigma * special.ndtri(above) - sigma**2 / 2)
    return np.asarray(np.sqrt(wanted / power))
