"""A receiver that gives s + b conj(s)."""

import numpy as np
import pytest
from gnuradio import chanlab

from helpers import between_radios, error_db, power, sweep, through_paths, white_noise

PERIOD_RATE_HZ, IMAGE = 1e4, 0.06 * np.exp(2.1j)
PATHS = [(0, 1j), (5.2, 0.4), (13, -0.2)]


def received(probe, period_rates, periods=300):
    period, count = through_paths(probe.samples, PATHS), periods * len(probe)
    clean = between_radios(period, count, start=40.4, cfo=period_rates / len(probe))
    return clean + 0.02 * np.sqrt(power(period)) * white_noise(count)


def sound(samples, probe, **options):
    return chanlab.sound(samples, probe, PERIOD_RATE_HZ * len(probe), **options)


@pytest.mark.parametrize(
    ("degree", "period_rates"),
    sweep([(7, 0.03), (9, -0.21), (8, 0.7), (7, -0.13), (10, 0.16)], quick=3),
)
def test_the_image_is_taken_out_from_the_first_period(degree, period_rates):
    probe = chanlab.Probe.m_sequence(degree, samples_per_chip=2)
    samples = received(probe, period_rates)
    clean, imaged = (sound(samples + b * samples.conj(), probe) for b in (0, IMAGE))
    # The image is 24 dB down. The tracker may differ in the common phase.
    turns = np.sum(imaged.responses * clean.responses.conj(), axis=1, keepdims=True)
    aligned = imaged.responses * np.exp(-1j * np.angle(turns))
    assert error_db(np.abs(aligned[:20]), np.abs(clean.responses[:20])) < -45
    assert error_db(aligned[100:], clean.responses[100:]) < -40
    assert imaged.summary()["doppler_spread_hz"] < 2e-4 * PERIOD_RATE_HZ


def test_each_receiver_has_its_own_image():
    probe = chanlab.Probe.m_sequence(7, samples_per_chip=2)
    samples = received(probe, 0.11)
    heard = np.array([samples + b * samples.conj() for b in (IMAGE, -0.5j * IMAGE)])
    first, second = sound(heard, probe).responses[:, 0]
    assert error_db(first, second) < -45


@pytest.mark.parametrize("tracking", [False, True])
def test_a_real_probe_without_an_offset_is_not_taken_for_its_own_image(tracking):
    probe = chanlab.Probe.m_sequence(7, samples_per_chip=2)
    period = through_paths(probe.samples, [(0, 1), (7, 0.8j)])
    samples = np.tile(period, 300) + 1e-3 * white_noise(300 * len(probe))
    paths = sound(samples, probe, tracking=tracking).summary()["paths"]
    assert [path["power_db"] for path in paths] == pytest.approx([0, 20 * np.log10(0.8)], abs=0.01)


def test_a_still_path_beside_a_moving_one_is_no_image():
    """The still one is real and does not turn, as an image of a real probe would make it."""
    probe = chanlab.Probe.m_sequence(7, samples_per_chip=2)
    turns = np.exp(2j * np.pi * 0.04 * np.arange(600 * len(probe)) / len(probe))
    samples = np.tile(probe.samples, 600) * turns + 0.7 * np.tile(np.roll(probe.samples, 12), 600)
    responses = sound(samples + 1e-3 * white_noise(len(samples)), probe).responses
    moving = np.abs(responses[:, np.abs(responses).mean(axis=0).argmax()])
    assert np.std(moving) < 0.015  # Doppler sidelobes give 0.005, and a false image 0.05.
