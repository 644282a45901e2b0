"""Probes far below the noise. The signals are made in NumPy."""

import numpy as np
import pytest
from gnuradio import chanlab

from helpers import db, sweep
from validation.air import Air


@pytest.mark.parametrize("seed", sweep(range(3)))
@pytest.mark.parametrize(
    ("locked", "snr_db", "averages", "degree"),
    [(True, -30, 200, 9), (False, -20, 20, 9), (False, -27, 100, 9), (False, -16, 50, 7)],
)
def test_averaging_finds_what_one_period_cannot(locked, snr_db, averages, degree, seed):
    air = Air(seed, 6 * averages + 2, chanlab.Probe.m_sequence(degree, 0, 2), locked=locked)
    samples = air.through() + air.noise(snr_db)
    result = air.summary(samples, tracking=not locked, averages=averages)
    assert (result["snapshots"], result["gaps"], len(result["paths"])) == (6, 0, 1)
    # Six snapshots at 20 dB or more give a level to 0.25 dB.
    assert result["total_gain_db"] == pytest.approx(air.wire_db, abs=0.8)
    assert result["dynamic_range_db"] == pytest.approx(db(air.length * averages) + snr_db, abs=1.5)
    assert result["cfo_hz"] == pytest.approx(
        900e6 * air.clock_offset, abs=0.1 * 2.5e6 / len(air.probe) / averages
    )
    assert result["first_period_sample"] == pytest.approx(air.start, abs=0.5)


@pytest.mark.parametrize("tracking", [False, True])
@pytest.mark.parametrize("kind", ["noise", "tone", "another code"])
def test_averaging_finds_no_probe_in(kind, tracking):
    air, other = (
        Air(1, 130, locked=True),
        Air(1, 130, chanlab.Probe.m_sequence(9, 0x10D, 2), locked=True),
    )
    extra = {"noise": 0, "tone": air.tone(2.5e6 * 40 / 1022), "another code": other.through()}[kind]
    with pytest.raises(chanlab.RunError, match="no probe found"):
        air.sound(air.noise(0) + extra, tracking=tracking, averages=40)


def test_a_weak_probe_may_start_late_lose_samples_and_stop():
    air = Air(2, 700)
    is_on = (air.ticks > 70.5 * air.length) & (air.ticks < 610.5 * air.length)
    samples = air.paths([0, 6], [1, 0.5]) * is_on + air.noise(-18)
    result = air.summary(np.delete(samples, slice(300_000, 300_333)), averages=30)
    assert result["gaps"] == 1 and result["snapshots"] >= 14
    assert [path["delay_s"] / air.chip_s for path in result["paths"]] == pytest.approx(
        [0, 6], abs=0.15
    )
    assert result["total_gain_db"] == pytest.approx(air.wire_db + db(1.25), abs=0.5)


def test_an_average_longer_than_a_fold():
    air = Air(3, 2 * 4099 + 2, chanlab.Probe.m_sequence(7, 0, 2), locked=True)
    result = air.summary(air.through() + air.noise(-33), tracking=False, averages=4099)
    assert result["snapshots"] == 2
    assert result["dynamic_range_db"] == pytest.approx(db(254 * 4099) - 33, abs=1.5)


@pytest.mark.parametrize("seed", sweep(range(4)))
@pytest.mark.parametrize("degree", [7, 9])
def test_a_silence_leaves_an_averaging_run_as_it_was(degree, seed):
    air = Air(seed, 400, chanlab.Probe.m_sequence(degree, 0, 2))
    samples = air.through() + air.noise(0)
    samples[len(samples) // 2 :][:9000] = 0
    result = air.summary(samples, averages=2)
    assert result["snapshots"] >= (400 - 9000 / air.length) / 2 - 3
    assert result["total_gain_db"] == pytest.approx(air.wire_db, abs=0.2)
    assert "interference" not in str(result["warnings"])
