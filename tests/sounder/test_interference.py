"""A band that is shared. The signals are made in NumPy."""

import numpy as np
import pytest
from gnuradio import chanlab

from helpers import sweep
from validation.air import Air, amplitude, rms_spread

PROBES = {
    "511 chips": (chanlab.Probe.m_sequence(9, 0, 2), 2),
    "127 chips of 4": (chanlab.Probe.m_sequence(7, 0, 4), 4),
    "4095 chips": (chanlab.Probe.m_sequence(12, 0, 2), 2),
    "Gold": (chanlab.Probe.gold(9, 3, 0, 2), 2),
    "Zadoff-Chu": (chanlab.Probe.zadoff_chu(353, 7, 3), 3),
}


def air_for(name, seed):
    probe, per_chip = PROBES[name]
    air = Air(seed, 400_000 // len(probe), probe, per_chip)
    air.clock_offset /= (
        10 if name == "Zadoff-Chu" else 1
    )  # a chirp needs an offset under its period rate
    return air


def warning_despite(air, interference):
    """Checks the figures against the truth and a clean run, and returns its warning."""
    delays, gains = air.three_paths()
    clean = air.paths(delays, gains) + air.noise(30)
    without, result = (
        air.summary(each, max_cfo_hz=1000 * abs(air.clock_offset) * 1e6)
        for each in (clean, clean + interference)
    )
    assert not without["warnings"]
    spread_s = rms_spread(delays, gains) * air.chip_s
    share = 0.05 if "Gold" in air.probe.description else 0.02  # its sidelobes move weak paths
    assert result["rms_delay_spread_s"] == pytest.approx(spread_s, rel=share)
    assert result["total_gain_db"] == pytest.approx(without["total_gain_db"], abs=0.1)
    assert result["dynamic_range_db"] > without["dynamic_range_db"] - 3
    assert (len(result["paths"]), result["gaps"]) == (3, 0)
    assert result["snapshots"] > 0.4 * without["snapshots"]
    assert len(result["warnings"]) <= 1
    return "".join(result["warnings"])


@pytest.mark.parametrize("name", PROBES)
@pytest.mark.parametrize("level_db", [40, 20, 0, -15])
def test_a_tone_is_taken_out_and_named(name, level_db):
    air = air_for(name, level_db + 20)
    warning = warning_despite(air, amplitude(level_db) * air.tone(-212_345))
    assert "tone at -212 kHz" in warning
    assert float(warning.split(", ")[1].split()[0]) == pytest.approx(level_db - 0.5, abs=1)


TONES = {
    "on a line of the probe": lambda air: air.tone((900e6 * air.clock_offset) + 50 * 2.5e6 / 1022),
    "outside its band": lambda air: air.tone(1.1e6),
    "drifting": lambda air: air.tone(3e5) * air.wander(0, 2e4),
    "three": lambda air: air.tone(1e5) + air.tone(-4e5) + 0.1 * air.tone(1.2e5),
    "from half-way": lambda air: air.tone(77e3) * (air.ticks > 200_123),
    "until half-way": lambda air: air.tone(77e3) * (air.ticks < 200_123),
}


@pytest.mark.parametrize("kind", TONES)
def test_other_tones(kind):
    air = air_for("511 chips", 5)
    assert "tone" in warning_despite(air, 10 * TONES[kind](air))


@pytest.mark.parametrize("name", PROBES)
@pytest.mark.parametrize(
    ("level_db", "length", "share"), [(20, 2000, 0.15), (40, 700, 0.05), (0, 1500, 0.15)]
)
def test_bursts_are_mended_or_left_out(name, level_db, length, share):
    air = air_for(name, length)
    assert "bursts of interference" in warning_despite(air, air.bursts(level_db, length, share))


BURSTS = {
    "pulses in every period": lambda ticks: ticks % 777 < 12,
    "from the start": lambda ticks: ticks < 20_000,
    "a third of the run": lambda ticks: (ticks > 100_000) & (ticks < 230_000),
    "to the end": lambda ticks: ticks > 220_000,
}


@pytest.mark.parametrize("kind", BURSTS)
@pytest.mark.parametrize("level_db", [20, 5])
def test_other_bursts(kind, level_db):
    air = air_for("511 chips", 6)
    warning = warning_despite(air, BURSTS[kind](air.ticks) * air.noise(-level_db))
    assert "interference" in warning or kind == "from the start"  # that only delays the lock


@pytest.mark.parametrize("step_db", [20, -20])
def test_a_change_of_gain_is_no_interference(step_db):
    air = air_for("511 chips", 7)
    gain = np.where(air.ticks > 200_123, amplitude(step_db), 1)
    result = air.summary(gain * (air.paths(*air.three_paths()) + air.noise(5)))
    assert result["snapshots"] >= len(air.ticks) // air.length - 3
    assert result["gaps"] == 0 and "interference" not in str(result["warnings"])


@pytest.mark.parametrize("seed", sweep(range(20), quick=3))
def test_a_modulated_tone_is_told_at_its_level(seed):
    air = air_for("511 chips", seed)
    swept = air.tone(123e3) * np.exp(5j * np.sin(2 * np.pi * 1000 * air.times_s))
    warnings = air.summary(air.through() + swept + air.noise(20))["warnings"]
    (told,) = (each for each in warnings if "tone" in each)
    assert float(told.split(", ")[1].split()[0]) == pytest.approx(
        -3, abs=4
    )  # of what was taken out
