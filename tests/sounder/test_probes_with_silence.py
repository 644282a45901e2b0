"""Probes that are on for only a part of their period, and offsets that look alike."""

import numpy as np
import pytest
from gnuradio import chanlab

from helpers import between_radios, power, sweep, through_paths, white_noise

CODE = chanlab.Probe.m_sequence(7, samples_per_chip=2).samples
CHIRP = chanlab.Probe.zadoff_chu(127, samples_per_chip=2).samples
PERIODS = {
    "a short guard": np.r_[CODE, np.zeros(23)],
    "a long guard": np.r_[CODE, np.zeros(3000)],
    "a burst of four": np.r_[np.tile(CODE, 4), np.zeros(411)],
    "a transmit file": np.r_[np.zeros(100), np.tile(CODE, 12), np.zeros(900)],
    "a chirp at a third of the time": np.r_[CHIRP, np.zeros(500)],
}
PERIOD_RATE_HZ = 1e3


def received(period, period_rates, snr_db, seed):
    echoed, count = through_paths(period, [(0, 1), (9, 0.25j)]), 40 * len(period)
    clean = between_radios(echoed, count, start=77 + 31 * seed, cfo=period_rates / len(period))
    return clean + np.sqrt(power(period)) * 10 ** (-snr_db / 20) * white_noise(count, seed)


def assert_two_paths(summary, length, period_rates):
    assert summary["cfo_hz"] == pytest.approx(period_rates * PERIOD_RATE_HZ, abs=5)
    delays = [path["delay_s"] * PERIOD_RATE_HZ * length for path in summary["paths"]]
    assert delays == pytest.approx([0, 9], abs=0.1)
    assert summary["paths"][1]["power_db"] == pytest.approx(-12, abs=0.5)


@pytest.mark.filterwarnings("ignore:.*carrier offset")
@pytest.mark.parametrize("name", PERIODS)
@pytest.mark.parametrize(
    ("period_rates", "snr_db"), sweep([(2.4, 15), (-1.5, 30), (0.7, 22), (-2.05, 10)])
)
def test_the_paths_and_the_carrier_offset_are_right(name, period_rates, snr_db):
    period = PERIODS[name]
    samples = received(period, period_rates, snr_db, snr_db)
    probe = chanlab.Probe.from_samples(period)
    summary = chanlab.sound(samples, probe, PERIOD_RATE_HZ * len(period)).summary()
    assert_two_paths(summary, len(period), period_rates)


def test_a_transmit_file_is_a_probe_for_the_command(sound):
    period = PERIODS["a transmit file"].astype(np.complex64)
    period.tofile("tx.cf32")
    samples, rate_hz = received(period, -3.3, 20, 1), PERIOD_RATE_HZ * len(period)
    assert_two_paths(sound(samples, "--probe", "tx.cf32", rate_hz=rate_hz), len(period), -3.3)


@pytest.mark.parametrize("period_rates", [-0.44, -0.3, -0.26, 0.25, 0.33])
@pytest.mark.parametrize("per_chip", [1, 2])
def test_a_chirp_keeps_its_offset_within_the_search(period_rates, per_chip):
    """Half a period rate moves a chirp by half a chip, which may put its path right on a tap."""
    probe = chanlab.Probe.multitone(128, samples_per_chip=per_chip)
    period = through_paths(probe.samples, [(20.5 * per_chip, 1)])
    turns = np.exp(2j * np.pi * period_rates * np.arange(30 * len(probe)) / len(probe))
    samples = np.tile(period, 30) * turns + 0.03 * white_noise(len(turns))
    sounding = chanlab.sound(samples, probe, PERIOD_RATE_HZ * len(probe), max_cfo_hz=450)
    assert sounding.summary()["cfo_hz"] == pytest.approx(period_rates * PERIOD_RATE_HZ, abs=2)


@pytest.mark.parametrize(("max_cfo_hz", "is_ambiguous"), [(None, True), (450, False)])
def test_a_pulse_cannot_tell_whole_period_rates_and_says_so(sound, max_cfo_hz, is_ambiguous):
    pulse = chanlab.Probe.pulse_train(200, samples_per_chip=2).samples
    options = ["--code", "pulse", "--length", 200, "--sps", 2]
    options += ["--max-cfo", max_cfo_hz] if max_cfo_hz else []
    summary = sound(received(pulse, 0.4, 20, 0), *options, rate_hz=PERIOD_RATE_HZ * len(pulse))
    assert summary["cfo_hz"] == pytest.approx(400, abs=5)
    assert ("carrier_offset_ambiguous" in summary["warning_codes"]) == is_ambiguous
