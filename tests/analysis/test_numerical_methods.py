"""The numerical helpers on the way to a summary."""

import numpy as np
import pytest
from gnuradio.chanlab.analysis.delay.noise_floor import _quantile
from gnuradio.chanlab.base.arrays import delay_turns
from gnuradio.chanlab.sounder.store.released.descent import descend
from scipy import optimize

from helpers import run_python


@pytest.mark.parametrize("odds", [0.75, 1e-4, 1e-8, 1e-14])
def test_quantiles_of_the_noise_have_their_closed_forms(odds):
    assert _quantile(1, odds) == pytest.approx(-np.log(odds), rel=1e-9)
    level = 2 * _quantile(2, odds)
    assert (1 + level) * np.exp(-level) == pytest.approx(odds, rel=1e-9)


@pytest.mark.parametrize("size", [1, 2, 5, 30])
@pytest.mark.parametrize("seed", range(5))
def test_the_released_descent_finds_the_minimum_within_bounds(size, seed):
    generator = np.random.default_rng(seed)
    shape, centre = generator.normal(size=(2 * size, size)), generator.normal(size=size)
    bounds = np.full(size, -1.0), np.full(size, 1.0)

    def cost(point):
        """A logarithm, as the timing's cost is."""
        misses = shape @ (point - centre)
        return np.log1p(misses @ misses), 2 * misses @ shape / (1 + misses @ misses)

    found = descend(cost, np.zeros(size), bounds, most_calls=25 + size, settled_slope=1e-6)
    best = optimize.lsq_linear(shape, shape @ centre, bounds, "bvls").x
    assert np.abs(found - best).max() < 2e-3


@pytest.mark.parametrize("length", [1, 2, 7, 64, 2046])
def test_delay_turns(length):
    delays = np.array([0, 0.3, -17.25])
    expected = np.exp(-2j * np.pi * np.outer(delays, np.fft.fftfreq(length)))
    assert np.allclose(delay_turns(delays, length), expected, atol=1e-12, rtol=0)


def test_sounding_a_file_loads_nothing_that_it_does_not_need(tmp_path):
    code = """
import sys
from gnuradio.chanlab import cli
probe = "--degree 7 --sps 2 --rate 1e6".split()
assert cli.main(["probe", "probe.cf32", "--periods", "50", *probe]) == 0
"""
    run_python(code, cwd=tmp_path)
    code = code.replace('"probe", "probe.cf32", "--periods", "50"', '"sound", "probe.cf32"')
    loaded = run_python(code + "print(*sys.modules)", cwd=tmp_path).split()
    assert not {
        "scipy.stats",
        "matplotlib",
        "gnuradio.blocks",
        "gnuradio.chanlab.scenario.schema",
    } & {*loaded}
