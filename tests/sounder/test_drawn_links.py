"""The sounder on links whose probe, channel and faults are drawn together."""

import itertools

import numpy as np
import pytest
from scipy import stats

from helpers import sweep
from validation.drawn_links import FAULTS, PROBES, DrawnLink
from validation.link_scores import RIGHT, SILENT, scores_of

_ODDS = 1e-3  # of failing a sounder that just meets the rates


def assert_rates(links, least_right=0.9, most_silent=0.02):
    """A link's figures fail together, so the rates are those of links, and not of figures."""
    runs = [list(scores_of(link).values()) for link in links]
    silent = sum(any(each.verdict == SILENT for each in run) for run in runs)
    assert silent <= stats.binom.isf(_ODDS, len(runs), 2 * most_silent)
    right = sum(np.mean([each.verdict == RIGHT for each in run]) for run in runs)
    assert right >= stats.binom.ppf(_ODDS, len(runs), least_right)
    return runs


def test_each_probe_with_two_faults():
    pairs = zip(FAULTS[::2], FAULTS[::-2], strict=True)
    assert_rates(
        DrawnLink(seed, probe, "fading paths" if seed % 2 else "still paths", list(faults))
        for seed, (probe, faults) in enumerate(zip(PROBES, pairs, strict=True))
    )


@pytest.mark.parametrize("channel", sweep(["still paths", "dense fading"], 0))
def test_every_pair_of_faults(channel):
    pairs = enumerate(itertools.combinations(FAULTS, 2))
    assert_rates(DrawnLink(seed, channel=channel, faults=list(pair)) for seed, pair in pairs)


@pytest.mark.slow
def test_the_intervals_hold_the_truth():
    runs = assert_rates(map(DrawnLink, range(5000, 5300)))
    covered = [each.is_covered for run in runs for each in run if each.is_covered is not None]
    assert sum(covered) >= stats.binom.ppf(_ODDS, len(covered), 0.93)
