"""Closed forms of interference, written from their definitions and apart from the product."""

import numpy as np
from scipy import stats
from scipy.special import erfc

COUNTS = np.arange(80)


def class_a_powers(index, gaussian_ratio):
    return (COUNTS / index + gaussian_ratio) / (1 + gaussian_ratio)


def class_a_exceedance(levels_db, index, gaussian_ratio):
    """Middleton's amplitude probability distribution, for levels in dB over the RMS envelope."""
    powers = np.maximum(class_a_powers(index, gaussian_ratio), 1e-30)
    levels = 10 ** (np.asarray(levels_db)[:, None] / 10)
    return np.exp(-levels / powers) @ stats.poisson.pmf(COUNTS, index)


def voltage_deviation_db(samples):
    envelope = np.abs(samples).astype(float)
    return 10 * np.log10(np.mean(envelope**2) / np.mean(envelope) ** 2)


def run_lengths(is_on):
    """The lengths of the whole bursts, and of the whole gaps."""
    edges = np.flatnonzero(np.diff(is_on)) + 1
    lengths, are_on = np.diff(edges), is_on[edges[:-1]]
    return lengths[are_on], lengths[~are_on]


def bpsk_beside_a_tone(ebn0_db, sir_db):
    """The bit error rate beside a tone on the carrier, averaged over the tone's phase."""
    pushes = 10 ** (-sir_db / 20) * np.cos(np.pi * (np.arange(200) + 0.5) / 200)
    return float(np.mean(erfc(10 ** (ebn0_db / 20) * (1 + pushes)))) / 2
