"""Samples that are lost with no tag to say so. The signals are made in NumPy."""

import numpy as np
import pytest
from gnuradio import chanlab

from helpers import sweep
from validation.air import Air

CODE = chanlab.Probe.m_sequence(8, samples_per_chip=2).samples
PROBES = {
    "Zadoff-Chu": chanlab.Probe.zadoff_chu(353, 1, 2),
    "multitone": chanlab.Probe.multitone(256, 2),
    "code and silence": chanlab.Probe.from_samples(np.r_[CODE, np.zeros(400)]),
}


@pytest.mark.parametrize("name", PROBES)
@pytest.mark.parametrize("first_seed", sweep(range(0, 100, 10), 1))
def test_a_loss_within_a_period_is_a_gap_and_no_echo(name, first_seed):
    """Each part of a chirp gathers in a peak of its own, so such a loss raises no floor."""
    for seed in range(first_seed, first_seed + 10):
        air = Air(seed, 60, PROBES[name], locked=True)
        delays, gains = air.three_paths()
        first, count = air.rng.integers(10 * air.length, 50 * air.length), air.rng.integers(40, 470)
        samples = np.delete(air.paths(delays, gains) + air.noise(25), np.s_[first : first + count])
        result = air.summary(samples, **({"max_cfo_hz": 500} if seed % 2 else {"tracking": False}))
        assert result["gaps"] == 1, seed
        listed = [each["delay_s"] / air.chip_s for each in result["paths"]]
        assert listed == pytest.approx(delays, abs=0.1), seed


@pytest.mark.parametrize("name", PROBES)
def test_an_echo_that_comes_at_once_is_no_gap(name):
    air = Air(5, 60, PROBES[name], locked=True)
    has_come = air.ticks > air.rng.uniform(20, 40) * air.length
    samples = air.paths([0], [1]) + has_come * air.paths([31.4], [0.8]) + air.noise(25)
    result = air.summary(samples, tracking=False)
    assert result["gaps"] == 0
    strongest = sorted(result["paths"], key=lambda each: -each["power_db"])[:2]
    assert [each["delay_s"] / air.chip_s for each in strongest] == pytest.approx([0, 31.4], abs=0.1)
