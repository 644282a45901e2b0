"""Inputs that are too weak for the converter."""

import numpy as np
import pytest
from gnuradio import chanlab

from validation.air import Air


@pytest.mark.parametrize(("steps", "is_told"), [(0.7, True), (1, True), (3, True), (12, False)])
@pytest.mark.parametrize("scale", [1, 1 / 127.5])
def test_a_level_of_a_few_steps_brings_advice(steps, is_told, scale):
    air = Air(1, 40)
    samples = np.round(steps * (air.paths(*air.three_paths()) + air.noise(25))) * scale
    told = [each for each in air.summary(samples)["warnings"] if "raise the gain" in each]
    assert len(told) == is_told
    for warning in told:
        stated = float(warning.split("only ")[1].split()[0])
        assert stated == pytest.approx(np.std(samples) / scale, abs=0.15)


def test_the_two_levels_of_a_noiseless_code_bring_none():
    air = Air(1, 40, chanlab.Probe.m_sequence(9), 1)
    assert not air.summary(np.tile(air.probe.samples, 40))["warnings"]
