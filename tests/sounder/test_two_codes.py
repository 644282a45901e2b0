"""Transmitters that send different codes at once."""

import numpy as np
import pytest
from gnuradio import chanlab

from helpers import between_radios, db, error_db, power, sweep, through_paths, white_noise

RATE_HZ = 1e6


def gold(degree, count=2, per_chip=2):
    return [chanlab.Probe.gold(degree, index, samples_per_chip=per_chip) for index in range(count)]


def received(codes, paths, periods=60, noise=1e-3):
    period = sum(through_paths(code.samples, each) for code, each in zip(codes, paths, strict=True))
    count = periods * len(period)
    clean = between_radios(period, count, start=60.3, cfo=1.2 / len(period))
    return clean + noise * white_noise(count)


@pytest.mark.parametrize(
    ("degree", "late", "level"),
    sweep([(9, 3.3, 0.03), (7, 150.5, 0.3), (10, 1200, 3), (9, 0, 1)], quick=3),
)
def test_a_weak_link_is_measured_beside_a_strong_one_at_any_delay(degree, late, level):
    codes = gold(degree)
    paths = [(0, 1), (7.4, 0.3j)], [(late, level), (late + 11, -0.1 * level)]
    summary = chanlab.sound(received(codes, paths), codes, RATE_HZ, threshold_db=25).summary()
    for link, code, sent in zip(summary["links"], codes, paths, strict=True):
        delays = np.array(sent)[:, 0]
        gain = power(through_paths(code.samples, sent)) / power(code.samples)
        assert link["total_gain_db"] == pytest.approx(db(gain), abs=0.1)
        listed = [path["delay_s"] * RATE_HZ for path in link["paths"]]
        assert listed == pytest.approx(delays.real - delays.real[0], abs=0.1)


def test_each_snapshot_is_as_if_the_other_transmitters_were_silent():
    codes = gold(9, 3)
    paths = [(0, 1), (7.4, 0.3j)], [(2.5, 0.7), (30, 0.2)], [(400, 0.5j)]
    together = chanlab.sound(received(codes, paths), codes, RATE_HZ).responses[0, 0]
    alone = chanlab.sound(received(codes[:1], paths[:1]), codes[0], RATE_HZ).responses
    assert error_db(np.abs(together), np.abs(alone)) < -40


def test_a_path_that_comes_later_is_separated_from_its_first_period():
    codes = gold(9)
    before, after = (received(codes, ([(0, 1)], [(5, 0.5), (90, level)]), 40) for level in (0, 0.5))
    is_after = np.arange(len(before)) > 20 * len(codes[0]) + 60
    responses = chanlab.sound(np.where(is_after, after, before), codes, RATE_HZ).responses[0, 0]
    # Without separation the floor would be near -30 dB.
    assert db(power(responses[22:, 400:], axis=1)).max() < -58


def test_a_coupling_that_is_only_noise_is_withheld():
    codes = gold(9)
    heard = [received([code], [[(0, 1)]], noise=0.01) for code in codes]
    summary = chanlab.sound(np.array(heard), codes, RATE_HZ).summary()
    assert summary["cross_coupling_db"] is None
    assert "no crossed link shows the probe" in summary["withheld"]["cross_coupling_db"]
