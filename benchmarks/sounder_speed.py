"""The sounder, locked and tracking, beside fft_filter_ccc with the same probe as its taps."""

from functools import partial

import numpy as np
from gnuradio import chanlab
from harness import compare, noise, samples_per_cpu_second, static_filter
from scipy.signal import resample

RATE_HZ, SAMPLES = 10e6, 41_000


def received(probe):
    """One sample more in so many is some 25 ppm, and lets the signal repeat seamlessly."""
    sent = np.tile(probe.samples + 0.3 * np.roll(probe.samples, 9), SAMPLES // len(probe))
    count = len(sent) + 1
    offset = np.exp(2j * np.pi * round(60e3 / RATE_HZ * count) * np.arange(count) / count)
    return (resample(sent, count) * offset + 0.01 * noise(count)).astype(np.complex64)


def ours(probe):
    block = chanlab.sliding_correlator(probe, RATE_HZ, max_cfo_hz=1e5)
    rate = samples_per_cpu_second(block, received(probe))
    if block.nitems_written(0) < 0.95 * block.nitems_read(0):
        raise SystemExit("the correlator did not stay locked")
    return rate


def peer(probe):
    return samples_per_cpu_second(static_filter(probe.samples), received(probe))


if __name__ == "__main__":
    for per_chip in (2, 1):
        probe = chanlab.Probe.m_sequence(10, samples_per_chip=per_chip)
        label = f"Tracking sounder, 1023 chips of {per_chip} samples"
        compare(label, partial(ours, probe), partial(peer, probe), 1.0)
