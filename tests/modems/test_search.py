"""The search for the level of an error rate, and the intervals of runs that fade as a whole."""

import json
from pathlib import Path

import numpy as np
import pytest
from gnuradio.chanlab.modems.error_counts import rate_interval, scatters_beyond
from gnuradio.chanlab.modems.search import Sample, Search, Target
from scipy import special

from helpers import db

RUNS = 80
PACKETS = 20


def assert_covers(intervals, truth):
    held = np.mean([low <= truth <= high for low, high in intervals])
    assert held > 0.95 - 2.5 * np.sqrt(0.95 * 0.05 / len(intervals))


def search(needed_db, rate=0.1):
    """A packet arrives from the level that it needs. Returns the figure, and the levels tried."""
    samples, level_db = [], 10.0
    while level_db is not None:
        lost = np.sum(needed_db > level_db, axis=1)
        low, high = rate_interval(lost, needed_db.size, needed_db.shape[1])
        samples.append(Sample(level_db, low, lost.sum() / needed_db.size, high))
        state = Search(Target("per", rate), samples)
        level_db = state.next_level_db()
    return state.figure("SNR"), len(samples)


def in_rayleigh_fading(rng, draws_in_run):
    gains = rng.exponential(size=(RUNS, draws_in_run))
    return np.repeat(-db(gains), PACKETS // draws_in_run, axis=1)


@pytest.mark.parametrize("draws_in_run", [1, 4, 20])
@pytest.mark.parametrize("shift_db", [-23.3, 0, 41.7])
def test_the_interval_holds_the_true_level_in_fading(draws_in_run, shift_db):
    rng = np.random.default_rng(draws_in_run)
    found = [search(shift_db + in_rayleigh_fading(rng, draws_in_run)) for _ in range(150)]
    truth_db = shift_db - db(-np.log(0.9))
    assert_covers([figure.interval for figure, _ in found], truth_db)
    errors_db = [figure.value - truth_db for figure, _ in found]
    assert abs(np.median(errors_db)) < 0.1 + 4 * np.std(errors_db) / np.sqrt(150)
    assert max(levels for _, levels in found) <= 20


def test_a_steep_curve_is_found_closely():
    rng = np.random.default_rng(0)
    found = [search(rng.normal(-3, 0.3, (RUNS, PACKETS)), 0.5)[0] for _ in range(100)]
    assert_covers([figure.interval for figure in found], -3)
    assert max(np.ptp(figure.interval) for figure in found) < 0.15


@pytest.mark.parametrize(
    ("runs", "lost_for_good", "needed_db", "code"),
    [
        (RUNS, 6, 5, "floor_over_target"),
        (RUNS, 2, 5, "floor_near_target"),
        (10, 0, 5, "too_few_to_tell"),
        (RUNS, 0, -99, "never_over_target"),
    ],
)
def test_a_level_that_cannot_be_found_is_withheld(runs, lost_for_good, needed_db, code):
    needs = np.full((runs, PACKETS), float(needed_db))
    needs[:, :lost_for_good] = np.inf
    figure, _ = search(needs)
    assert figure.value is None and figure.withheld.code == code and figure.withheld.worded()


@pytest.mark.parametrize("runs", [1, 3, 10, 40])
@pytest.mark.parametrize("rate", [0.02, 0.3, 0.9])
def test_intervals_hold_when_whole_runs_are_lost(runs, rate):
    lost = PACKETS * (np.random.default_rng(runs).random((500, runs)) < rate)
    assert_covers([rate_interval(each, runs * PACKETS, PACKETS) for each in lost], rate)


@pytest.mark.parametrize("rate", [0.001, 0.02, 0.5])
@pytest.mark.parametrize("burst", [1, 4])
def test_a_true_promise_of_short_bursts_is_believed_and_a_false_one_is_not(rate, burst):
    rng = np.random.default_rng(0)
    lost = burst * rng.binomial(PACKETS // burst, rate, (1000, 40))
    assert sum(scatters_beyond(each, PACKETS, burst) for each in lost) <= 6
    lost[0, 0] = 0 if rate == 0.5 else PACKETS
    assert scatters_beyond(PACKETS * (lost[0] >= PACKETS / 2), PACKETS, burst)


def test_a_reference_modem_is_searched_and_judged(command):
    line = "ber --profile AWGN --modulation bpsk --symbol-rate 1e5 --bits 1e5 --workers 1"
    line += " --packet-bits 500"
    options = "--find-snr ber=1e-2 --require ebn0<4 --out o"
    assert command(*line.split(), *options.split()) == 1 and "FAILED  ebn0<4: 4." in command.out
    (found,) = json.loads(Path("o/ber.json").read_text())["found"]
    low, high = found["ebn0_interval_db"]
    assert low < db(special.erfcinv(2e-2) ** 2) < high < low + 0.4 and found["ber"] == 1e-2
    assert command(*line.split(), "--ebn0", 7, "--require", "ber_high<2e-3") == 0
    assert command(*line.split(), "--snr", 7) == 2 and "--ebn0" in command.err
