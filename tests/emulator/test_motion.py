"""Sliding delays, births, trains, timelines and radio faults."""

import numpy as np
import pytest
from gnuradio import chanlab

from helpers import db, error_db, flat_fading, power, run_chain, white_noise

STATIC = {"spectrum": "static"}
TONES, WEIGHTS = np.linspace(-0.4, 0.4, 9), white_noise(9)


def tones(time):
    """A signal known between its samples too."""
    return np.exp(2j * np.pi * np.outer(time, TONES)) @ WEIGHTS


def aligned_output(scenario, rate_hz, count):
    emulator = chanlab.Emulator(scenario, rate_hz, seed=1)
    return emulator.process(tones(np.arange(count + 200)))[emulator.latency_samples :][:count]


@pytest.mark.parametrize("others", [0, 8], ids=["direct", "FFT"])
@pytest.mark.parametrize(
    ("keys", "extra_s"),
    [
        (
            {"delay_swing": {"amplitude_s": 3e-6, "period_s": 0.15}},
            lambda t: 3e-6 * np.sin(2 * np.pi * t / 0.15),
        ),
        (
            {"extra_delay_s": [[0.02, 0], [0.1, 2e-6], [0.15, -3e-6]]},
            lambda t: np.interp(t, [0.02, 0.1, 0.15], [0, 2e-6, -3e-6]),
        ),
    ],
)
def test_delays_slide_smoothly(keys, extra_s, others):
    time, delays = np.arange(200_000), 3 + 1.7 * np.arange(others + 1)
    paths = [{"delay_s": delay * 1e-6, **STATIC, **keys} for delay in delays]
    output = aligned_output(chanlab.Scenario(paths=paths, normalize=False), 1e6, len(time))
    expected = sum(tones(time - delay - 1e6 * extra_s(time / 1e6)) for delay in delays)
    assert error_db(output[100:], expected[100:]) < -60


def test_a_path_is_born_and_dies_on_time():
    gain = flat_fading(3000, paths=[{**STATIC, "birth_s": 0.5, "death_s": 2, "ramp_s": 0.2}]).real
    assert not gain[:501].any() and not gain[2200:].any()
    assert np.all(gain[700:2001] == 1)
    assert np.abs(np.diff(gain)).max() < 0.01


def test_3gpp_birth_death():
    emulator = chanlab.Emulator(chanlab.Scenario.from_profile("BirthDeath"), 1e6, seed=4)
    gains = emulator.true_gains(np.arange(1000) * 191_000 + 1000).real.T
    assert set(np.round(gains**2, 5).ravel()) == {0, 0.5}
    assert np.all(np.count_nonzero(gains, axis=1) == 2)
    born, died = (np.argmax(sign * np.diff(gains, axis=0), axis=1) for sign in (1, -1))
    assert np.array_equal(born[:-2], died[2:])  # they take turns
    assert np.bincount(born).min() > 60  # of 91 ± 9


@pytest.mark.parametrize(
    ("name", "ds", "dmin", "speed", "doppler_hz"),
    [("HST", 300, 2, 83.3333, 750), ("HST_1", 1000, 50, 97.2222, 1340)],
)
def test_high_speed_train(name, ds, dmin, speed, doppler_hz):
    count = int(2.5 * ds / speed * 4e4)
    gain = flat_fading(count, 4e4, profile=name)
    travelled = speed * (np.arange(count - 1) + 0.5) / 4e4 % (2 * ds)
    ahead = np.where(travelled <= ds, ds / 2 - travelled, travelled - 1.5 * ds)
    measured_hz = np.angle(gain[1:] / gain[:-1]) * 4e4 / (2 * np.pi)
    assert np.abs(measured_hz - doppler_hz * ahead / np.hypot(dmin, ahead)).max() < 0.5


@pytest.mark.parametrize("loop", [False, True])
def test_timeline_is_exact_in_sample_time(loop):
    stages = [
        {"duration_s": 1.234, "fade_s": 0},
        {"duration_s": 0.5, "fade_s": 0.2, "gain_db": -20},
        {"duration_s": 0.266, "fade_s": 0, "gain_db": 20},
    ]
    gain = flat_fading(6000, paths=[STATIC], timeline=stages, loop=loop).real
    lap = gain[4000:] if loop else gain[:2000]
    assert lap[:1035] == pytest.approx(1) and lap[1234:1734] == pytest.approx(0.1)
    assert np.all(np.diff(lap[1034:1235]) < 0)
    assert (lap if loop else gain)[1734:] == pytest.approx(10)


@pytest.mark.parametrize("path", [{}, {"k_factor_db": 0}, STATIC])
def test_cross_fade_keeps_the_power(path):
    stages = [{"duration_s": 0.2, "fade_s": 0.2, "max_doppler_hz": hz} for hz in (37, 23)]
    laps = flat_fading(4000 * 400, paths=[path], timeline=stages, loop=True).reshape(-1, 400)
    assert np.abs(power(laps, 0) - 1).max() < 4 / np.sqrt(len(laps))


def test_a_weaker_stage_has_less_snr_unless_it_sets_its_own():
    stages = [
        {"duration_s": 100, **keys} for keys in ({}, {"gain_db": -9}, {"noise": {"snr_db": 5}})
    ]
    output = flat_fading(300_000, paths=[STATIC], noise={"snr_db": 20}, timeline=stages)
    assert db(output.reshape(3, -1)[:, :-100].var(axis=1)) == pytest.approx([-20, -20, -5], abs=0.1)


@pytest.mark.parametrize("ppm", [0, 25, -100, 1000])
def test_radio_faults(ppm):
    radio = {"carrier_offset_hz": 61e3, "clock_offset_ppm": ppm, "dc_db": -20, "dc_phase_deg": 90}
    scenario = chanlab.Scenario(paths=[STATIC], radio=radio)
    time = np.arange(100_000)
    expected = tones(time / (1 + ppm * 1e-6)) * np.exp(2j * np.pi * 0.061 * time) + 0.1j
    output = aligned_output(scenario, 1e6, len(time))
    assert error_db(output[50:], expected[50:]) < -60

    block = chanlab.fading_channel(scenario, 1e6)
    block.set_max_noutput_items(777)
    streamed, _ = run_chain(tones(time), block)
    assert len(streamed) == pytest.approx(len(time) * (1 + ppm * 1e-6), abs=15)
    assert error_db(streamed[block.latency_samples :][:99_000], output[:99_000]) < -100
