"""The SNR is the one that was asked for, whatever the input's level and silences."""

import numpy as np
import pytest
from gnuradio import chanlab
from scipy import signal

from helpers import band_limited_noise, db, error_db, power, run_chain, white_noise

RATE_HZ, SETTLED = 1e5, 25_000
WIRE = chanlab.Scenario.from_profile("AWGN")
KEYED = WIRE.replace(noise={"snr_db": 10}, signal_power="keyed")


def noise_added(emulator, sent):
    return emulator.process(sent)[..., 11:] - sent[..., :-11].astype(np.complex64)


def in_bursts(samples, burst, period):
    keyed = (np.arange(len(samples)) + 7) % period >= period - burst
    return samples * keyed, keyed


def slow_bpsk(count):
    """Its envelope passes through zero for several samples at a time."""
    signs = np.random.default_rng(0).choice([-1.0, 1.0], count // 40)
    return signal.resample(signs, count).astype(complex)


SIGNALS = {
    "constant": lambda count: np.exp(2j * np.pi * np.random.default_rng(0).random(count)),
    "gaussian": lambda count: band_limited_noise(count, edge=0.1),
    "bpsk": slow_bpsk,
}


@pytest.mark.parametrize("kind", SIGNALS)
@pytest.mark.parametrize(
    ("burst", "period", "level", "floor_db"),
    [(1000, 1000, 1e-6, -300), (150, 1001, 220.0, -300), (20_000, 90_000, 0.03, -22)],
)
def test_the_snr_is_against_the_power_while_keyed(kind, burst, period, level, floor_db):
    """24,000 samples, a fifth of them independent, give a power within 0.2 dB."""
    sent, keyed = in_bursts(level * SIGNALS[kind](400_000), burst, period)
    sent = sent + level * 10 ** (floor_db / 20) * white_noise(len(sent)) * (np.cumsum(keyed) > 0)
    emulator = chanlab.Emulator(KEYED, RATE_HZ, 1)
    assert emulator.signal_power is None
    noise = noise_added(emulator, sent)[np.argmax(np.cumsum(keyed) >= SETTLED) :]
    assert db(power(sent[keyed]) / power(noise)) == pytest.approx(10, abs=0.2)
    assert db(emulator.signal_power / power(sent[keyed])) == pytest.approx(0, abs=0.2)


@pytest.mark.parametrize("step_db", [-40, 20])
def test_the_power_is_held_once_it_has_settled(step_db):
    sent = np.repeat([3, 3 * 10 ** (step_db / 20)], [SETTLED, 200_000])
    noise = noise_added(chanlab.Emulator(KEYED, RATE_HZ, 1), sent)
    assert power(noise[SETTLED:]) == pytest.approx(0.9, rel=0.01)


def test_a_noise_floor_before_the_first_burst_is_not_taken_for_the_signal():
    sent = 1e-3 * white_noise(300_000) + np.repeat([0, 0.1], [200_000, 100_000])
    noise = noise_added(chanlab.Emulator(KEYED, RATE_HZ, 1), sent)
    assert power(noise[200_000 + SETTLED :]) == pytest.approx(1e-3, rel=0.02)


def test_nans_and_garbage_do_not_spoil_the_power():
    sent = np.full(100_000, 5, np.complex64)
    sent[[3, 500, 501, 7000]] = np.nan, np.inf, 1e30, np.nan
    emulator = chanlab.Emulator(KEYED, RATE_HZ, 1)
    emulator.process(sent)
    assert emulator.signal_power == pytest.approx(25, rel=1e-5)


def test_a_keyed_channel_is_the_same_however_it_is_cut():
    scenario = KEYED.replace(profile="EVA", max_doppler_hz=50, radio={"dc_db": -10})
    sent, _ = in_bursts(30 * white_noise(100_000), 3000, 7000)
    whole, cut = (chanlab.Emulator(scenario, RATE_HZ, 1) for _ in range(2))
    cuts = np.sort(np.random.default_rng(0).integers(0, len(sent), 300))
    expected = whole.process(sent)
    pieces = [cut.process(piece) for piece in np.split(sent, cuts)]
    assert error_db(np.concatenate(pieces), expected) < -100
    assert (
        error_db(run_chain(sent, chanlab.fading_channel(scenario, RATE_HZ, 1))[0], expected) < -100
    )
    given = chanlab.Emulator(scenario.replace(signal_power=whole.signal_power), RATE_HZ, 1)
    assert error_db(given.process(sent)[70_000:], expected[70_000:]) < -100


def test_several_inputs_count_by_their_mean():
    emulator = chanlab.Emulator(KEYED.replace(antennas={"tx": 2}), RATE_HZ, 1)
    emulator.process(np.outer([1, 3], np.ones(50_000)))
    assert emulator.signal_power == pytest.approx(5)


def test_the_snr_is_in_its_bandwidth_also_after_a_change():
    scenario = WIRE.replace(noise={"snr_db": 10, "bandwidth_hz": 2500})
    emulator = chanlab.Emulator(scenario, RATE_HZ, 1)
    for snr_db in (10, -3):
        emulator.set_snr_db(snr_db)
        density = signal.welch(
            emulator.process(np.zeros(200_000))[1000:], RATE_HZ, return_onesided=False
        )[1]
        assert -db(density[1:].mean() * 2500) == pytest.approx(snr_db, abs=0.05)


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"signal_power": "auto"}, "or give keyed"),
        ({"noise": {"bandwidth_hz": 3000}}, "snr_db is missing"),
        ({"noise": {"snr_db": 1, "bandwidth_hz": 0}}, "above 0"),
    ],
)
def test_refusals(keys, message):
    with pytest.raises(chanlab.InputError, match=message):
        WIRE.replace(**keys)


@pytest.mark.parametrize(
    ("level", "keys", "said"),
    [
        (150, {}, "21.8 dB too high; set signal_power to 150"),
        (0.01, {}, "20.0 dB too low"),
        (0.7, {}, None),
        (150, {"signal_power": 1}, None),
        (150, {"signal_power": "keyed"}, None),
        (150, {"noise": None}, None),
    ],
)
def test_a_block_warns_once_of_an_input_far_from_its_default(capfd, level, keys, said):
    scenario = WIRE.replace(**{"noise": {"snr_db": 10}, **keys})
    block = chanlab.fading_channel(scenario, RATE_HZ, 1)
    for _ in range(2):
        run_chain(in_bursts(np.full(400_000, level**0.5), 1000, 10_000)[0], block)
    printed = "".join(capfd.readouterr())
    assert printed.count("signal_power") == bool(said) and (said or "") in printed
    assert block.signal_power == pytest.approx(level if keys == {"signal_power": "keyed"} else 1)
