"""Each fault of the radios against its closed form."""

import numpy as np
import pytest
from gnuradio import chanlab
from scipy import signal

from helpers import db, error_db, power, white_noise

RATE_HZ = 1e6
EVERY_FAULT = {
    "carrier_offset_hz": 900,
    "linewidth_hz": 40,
    "carrier_drift_hz_s": 5e3,
    "iq_gain_db": 0.3,
    "iq_phase_deg": 2,
    "dc_db": -30,
    "amplifier": {"backoff_db": 6},
}


def wire(radio, seed=1, **keys):
    scenario = chanlab.Scenario(paths=[{"spectrum": "static"}], radio=radio, **keys)
    return chanlab.Emulator(scenario, RATE_HZ, seed)


def through(samples, radio, seed=1, **keys):
    """Aligned with the input."""
    late = np.zeros(11)
    return wire(radio, seed, **keys).process(np.concatenate([samples, late]))[len(late) :]


def tone(count, cycles_per_sample=0.0123):
    return np.exp(2j * np.pi * cycles_per_sample * np.arange(count))


@pytest.mark.parametrize("lag", [1, 50, 2048, 5000])
def test_phase_noise_is_a_random_walk_at_every_lag(lag):
    linewidth_hz, count = 25, 4_000_000
    output = through(np.ones(count), {"linewidth_hz": linewidth_hz})
    steps = np.diff(np.unwrap(np.angle(output).astype(float))[::lag])
    expected = 2 * np.pi * linewidth_hz * lag / RATE_HZ
    assert np.mean(steps**2) == pytest.approx(expected, rel=4 * np.sqrt(2 / len(steps)))
    assert abs(np.corrcoef(steps[1:], steps[:-1])[0, 1]) < 4 / np.sqrt(len(steps))


def test_the_line_is_lorentzian_and_as_wide_as_stated():
    linewidth_hz = 5e3
    output = through(np.ones(2_000_000), {"linewidth_hz": linewidth_hz})
    assert np.abs(np.abs(output) - 1).max() < 1e-5
    hertz, density = signal.welch(
        output, RATE_HZ, nperseg=2048, detrend=False, return_onesided=False
    )
    lorentzian = linewidth_hz / (2 * np.pi) / (hertz**2 + linewidth_hz**2 / 4)
    # Each bin averages 2000 segments, and so scatters by 0.1 dB.
    assert np.abs(db(density / lorentzian))[np.abs(hertz) < 50e3].max() < 0.5


def test_drift_is_a_chirp_also_after_an_hour():
    drift_hz_s, count = 50.0, 100_000
    times_s = np.arange(count) / RATE_HZ
    output = through(np.ones(count), {"carrier_drift_hz_s": drift_hz_s})
    assert error_db(output / output[0], np.exp(1j * np.pi * drift_hz_s * times_s**2)) < -100

    scenario = wire({"carrier_drift_hz_s": drift_hz_s}).scenario
    spec = chanlab.emulator.compile.channel.channel_spec(scenario, RATE_HZ, 1)
    spec.first_sample = round(3600 * RATE_HZ)
    late = chanlab._native.Channel(spec).process(np.ones((1, count + 11), np.complex64))[0, 11:]
    cycles = drift_hz_s * (3600 * times_s + times_s**2 / 2)
    assert error_db(late / late[0], np.exp(2j * np.pi * cycles)) < -90


@pytest.mark.parametrize(("gain_db", "phase_deg"), [(0.3, 2), (-1, 0), (0, -5)])
def test_iq_imbalance_makes_its_image(gain_db, phase_deg):
    sent = white_noise(1000)
    clean = through(sent, {})
    gain, angle = 10 ** (gain_db / 20), np.radians(phase_deg)
    own, image = (1 + gain * np.exp(-1j * angle)) / 2, (1 - gain * np.exp(1j * angle)) / 2
    output = through(sent, {"iq_gain_db": gain_db, "iq_phase_deg": phase_deg})
    assert error_db(output, own * clean + image * clean.conj()) < -120


@pytest.mark.parametrize(
    ("bits", "signal_power", "gain_db"), [(4, 1, 0), (8, 49e3, 0), (12, 1, -70)]
)
def test_the_converter_adds_a_twelfth_of_a_step_squared(bits, signal_power, gain_db):
    sent, keys = np.sqrt(signal_power) * white_noise(100_000), {"signal_power": signal_power}
    clean = through(sent, {}, gain_db=gain_db, **keys)
    output = through(sent, {"adc_bits": bits}, gain_db=gain_db, **keys)
    # 6.02 dB a bit and 1.76 dB, less the headroom, for a complex signal against one rail.
    assert -error_db(output, clean) == pytest.approx(6.0206 * bits + 1.761 - 12, abs=0.1)


def test_the_converter_clips_at_its_full_scale():
    output = through(2 * white_noise(10_000), {"adc_bits": 3, "adc_headroom_db": 0})
    assert set(output.real) == set(output.imag) == set(np.arange(-4, 4) / 4)


def test_the_converter_has_room_for_noise_and_for_the_loudest_stage():
    stages = [{"duration_s": 0.02}, {"duration_s": 1, "gain_db": 30, "fade_s": 0}]
    for keys in ({"noise": {"snr_db": -30}}, {"timeline": stages}):
        sent = white_noise(100_000)
        assert error_db(through(sent, {"adc_bits": 12}, **keys), through(sent, {}, **keys)) < -58


@pytest.mark.parametrize("smoothness", [None, 3, 100])
def test_rapp_amplifier(smoothness):
    sent, p = 3 * white_noise(10_000), smoothness or 2
    amplifier = {"backoff_db": 4, "smoothness": smoothness}
    ratio = np.abs(sent) / (3 * 10 ** (4 / 20))
    expected = through(sent / (1 + ratio ** (2 * p)) ** (1 / (2 * p)), {})
    assert error_db(through(sent, {"amplifier": amplifier}, signal_power=9), expected) < -120


def test_saleh_amplifier():
    sent = white_noise(10_000)
    drive = 10 ** (-6 / 20) / np.sqrt(1.1517)  # the tube's output is greatest at 1 / sqrt(1.1517)
    r = np.abs(sent) * drive
    turn = 4.0033 * r**2 / (1 + 9.1040 * r**2)
    tube = 2.1587 * r / (1 + 1.1517 * r**2) * np.exp(1j * (turn + np.angle(sent)))
    output = through(sent, {"amplifier": {"backoff_db": 6, "model": "saleh"}})
    assert error_db(output, through(tube / (2.1587 * drive), {})) < -120


def test_the_amplifier_comes_before_the_channel_and_the_oscillator_before_the_imbalance():
    echo = [{"spectrum": "static"}, {"spectrum": "static", "delay_s": 7e-6}]
    sent = white_noise(5000)

    def output(samples, **radio):
        return chanlab.Emulator(chanlab.Scenario(paths=echo, radio=radio), RATE_HZ, 1).process(
            samples
        )

    turning = {"carrier_offset_hz": 1e4, "linewidth_hz": 100}
    turned = output(sent / (1 + np.abs(sent) ** 4) ** 0.25, **turning)
    whole = output(sent, amplifier={"backoff_db": 0}, iq_gain_db=20 * np.log10(2), **turning)
    assert error_db(whole, turned.real + 2j * turned.imag) < -100


def test_levels_follow_a_keyed_power():
    radio, sent = {"adc_bits": 6, "amplifier": {"backoff_db": 1}}, 200 * tone(400_000)
    stated = through(sent, radio, signal_power=200**2)
    keyed = through(np.concatenate([np.zeros(999), sent]), radio, signal_power="keyed")
    assert not keyed[:900].any()
    assert error_db(keyed[-1000:], stated[-1000:]) < -35
    assert db(power(keyed[-1000:]) / 200**2) == pytest.approx(-5 * np.log10(1 + 10**-0.2), abs=0.05)


def test_buffers_do_not_change_the_faults_and_seeds_do():
    sent = white_noise(30_000)
    whole, emulator = wire(EVERY_FAULT).process(sent), wire(EVERY_FAULT)
    pieces = np.split(sent, [1, 2, 2047, 2060, 9000, 9001])
    assert error_db(np.concatenate([emulator.process(each) for each in pieces]), whole) < -100
    turns = [through(np.ones(9999), {"linewidth_hz": 1e3}, seed) for seed in (1, 2)]
    steps = [np.angle(each[1:] / each[:-1]) for each in turns]
    assert abs(np.corrcoef(*steps)[0, 1]) < 0.04


def test_the_phase_goes_on_through_a_live_change():
    emulator = wire({"linewidth_hz": 1, "carrier_drift_hz_s": 50})
    emulator.process(np.ones(141_000))  # by now it has turned by about half a cycle
    emulator.set_scenario(emulator.scenario.replace(radio={"linewidth_hz": 2}))
    # The two channels fade over for 5 ms, and would cancel if their phases differed.
    output = emulator.process(np.ones(6000))
    assert np.abs(output).min() > 0.95


@pytest.mark.parametrize(
    ("radio", "message"),
    [
        ({"linewidth_hz": 2e5}, "a tenth of the sample rate"),
        ({"linewidth_hz": -1}, "0 or more"),
        ({"carrier_drift_hz_s": 1e9}, "in each second"),
        ({"adc_bits": 7.5}, "whole number"),
        ({"adc_headroom_db": 3}, "add adc_bits"),
        ({"amplifier": {}}, "backoff_db is missing"),
        ({"amplifier": {"backoff_db": 3, "model": "saleh", "smoothness": 2}}, "for the model rapp"),
    ],
)
def test_refusals(radio, message):
    with pytest.raises(chanlab.InputError, match=message):
        wire(radio)
