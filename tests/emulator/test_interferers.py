"""Each kind of interferer against its closed form, and as a function of the sample's number."""

import numpy as np
import pytest
from gnuradio import chanlab
from gnuradio.chanlab import _native
from gnuradio.chanlab.emulator.compile.channel import channel_spec
from scipy import signal, stats

from helpers import band_limited_noise, db, error_db, power, run_chain, white_noise
from validation.interference_laws import (
    class_a_exceedance,
    run_lengths,
    voltage_deviation_db,
)

RATE_HZ = 48e3
LATE = _native.LATENCY_SAMPLES
TONE = {"kind": "tone", "sir_db": 7, "offset_hz": -5432.1}
BAND = {"kind": "noise", "sir_db": 4, "offset_hz": 9e3, "bandwidth_hz": 700}
IMPULSES = {"kind": "impulses", "sir_db": 3, "impulse_s": 3e-4, "impulsive_index": 0.2}
MIXED = [
    TONE | {"on_s": 0.0123, "off_s": 0.0071, "start_s": 0.01},
    BAND | {"on_s": 0.02, "off_s": 0.01, "random": True},
    IMPULSES | {"bandwidth_hz": 20e3, "gaussian_ratio": 0.1},
    {"kind": "noise", "sir_db": 20},
    {"kind": "noise", "sir_db": 10, "bandwidth_hz": 0.5},
]


def scenario_of(*interferers, **keys):
    return chanlab.Scenario.from_dict({"profile": "AWGN", "interference": interferers, **keys})


def heard(count, *interferers, seed=1, rate_hz=RATE_HZ, **keys):
    """What comes out for a silent input, from the stream's first sample on."""
    scenario = scenario_of(*interferers, **keys)
    silence = np.zeros((scenario.inputs, count + LATE))
    return chanlab.Emulator(scenario, rate_hz, seed).process(silence)[..., LATE:]


def test_a_tone_is_its_closed_form():
    output, times_s = heard(30_000, TONE), np.arange(30_000) / RATE_HZ
    exact = 10 ** (-7 / 20) * np.exp(2j * np.pi * TONE["offset_hz"] * times_s)
    assert error_db(output, exact * np.exp(1j * np.angle(output[0]))) < -110


def test_a_tone_holds_its_phase_after_a_month():
    spec = channel_spec(scenario_of(TONE | {"offset_hz": 1000}), RATE_HZ, 1)
    outputs = []
    for first_sample in (4800, 4800 + 48_000 * 86_400 * 30):
        spec.first_sample = first_sample
        outputs.append(_native.Channel(spec).process(np.zeros((1, 2000), np.complex64)))
    assert error_db(*outputs) < -90


def test_the_phase_is_uniform_over_seeds():
    phases = [np.angle(heard(1, TONE, seed=seed)[0]) for seed in range(200)]
    assert stats.kstest(phases, stats.uniform(-np.pi, 2 * np.pi).cdf).pvalue > 1e-3


@pytest.mark.parametrize(
    ("offset_hz", "bandwidth_hz"), [(1e3, 44e3), (-3e3, 30.7e3), (7e3, 15.4e3), (-20e3, 1100)]
)
def test_a_band_of_noise_is_flat_gaussian_and_nowhere_else(offset_hz, bandwidth_hz):
    count = 1 << 20
    output = heard(count, BAND | {"offset_hz": offset_hz, "bandwidth_hz": bandwidth_hz})
    independent, level = count * bandwidth_hz / RATE_HZ, 10**-0.4
    assert power(output) == pytest.approx(level, rel=4 / independent**0.5)

    options = {"window": ("kaiser", 12), "detrend": False, "return_onesided": False}
    hz, density = signal.welch(output, RATE_HZ, nperseg=1 << 14, noverlap=3 << 12, **options)
    place = ((hz - offset_hz + RATE_HZ / 2) % RATE_HZ - RATE_HZ / 2) / bandwidth_hz
    for start in np.arange(-0.48, 0.47, 0.12):
        part = density[(start <= place) & (place < start + 0.12)].mean()
        assert part == pytest.approx(level / bandwidth_hz, rel=4.5 / (0.12 * independent) ** 0.5)
    assert db(density[abs(place) > 0.53].max() * bandwidth_hz / level) < -70

    spaced = output[:: int(np.ceil(8 * RATE_HZ / bandwidth_hz))]
    assert stats.kstest(abs(spaced) ** 2 / level, "expon").pvalue > 1e-3


def test_a_very_narrow_band_has_its_power_and_its_width():
    """At a millionth of the rate, one stream is too short, so each seed gives two instants."""
    spec = channel_spec(scenario_of({"kind": "noise", "sir_db": 0, "bandwidth_hz": 30}), 30e6, 0)

    def value_at(seed, sample):
        spec.seed, spec.first_sample = seed, sample + LATE
        return _native.Channel(spec).process(np.zeros((1, 1), np.complex64))[0, 0]

    first, later = np.array([[value_at(seed, at) for seed in range(900)] for at in (0, 500_000)])
    assert power(first) == pytest.approx(1, abs=4 / 30)
    assert np.mean(later * first.conj()) / power(first) == pytest.approx(np.sinc(0.5), abs=0.1)


def test_regular_bursts_have_each_edge_on_its_nearest_sample():
    keys = {"start_s": 0.01, "on_s": 100.3 / RATE_HZ, "off_s": 41.17 / RATE_HZ}
    output = heard(50_000, TONE | keys)
    since = np.arange(50_000) - 480 + 0.49999
    expected = (since > 0) & (since % 141.47 < 100.3)
    assert np.array_equal(output != 0, expected)
    assert np.allclose(abs(output[expected]), 10 ** (-7 / 20))


def test_without_a_gap_there_is_one_burst():
    output = heard(9000, TONE | {"start_s": 0.05, "on_s": 0.025})
    assert np.array_equal(np.flatnonzero(output), np.arange(2400, 3600))


def test_random_bursts_and_gaps_are_exponential_and_independent():
    keys = {"on_s": 300 / RATE_HZ, "off_s": 700 / RATE_HZ, "random": True}
    bursts, gaps = run_lengths(heard(3_000_000, TONE | keys) != 0)
    for lengths, mean in (bursts, 300), (gaps, 700):
        assert lengths.mean() == pytest.approx(mean, rel=4 / len(lengths) ** 0.5)
        assert stats.kstest(lengths, stats.expon(0, mean).cdf).pvalue > 1e-3
    assert abs(np.corrcoef(bursts[:2500], gaps[:2500])[0, 1]) < 4 / 50


@pytest.mark.parametrize(
    ("index", "gaussian_ratio", "samples", "keys"),
    [(0.01, 1e-3, 1, {}), (0.35, 0, 3.7, {}), (3, 0.1, 6, {}), (0.1, 0.02, 5, BAND)],
)
def test_impulses_have_middletons_amplitude_distribution(index, gaussian_ratio, samples, keys):
    count, levels_db = 2_000_000, np.arange(-40, 26, 5)
    keys = keys | IMPULSES | {"impulse_s": samples / RATE_HZ, "impulsive_index": index}
    powers = abs(heard(count, keys | {"gaussian_ratio": gaussian_ratio})) ** 2 / 10**-0.3
    # Samples further apart than an impulse and the band's own memory are independent.
    independent = count / (2 * samples + RATE_HZ / keys.get("bandwidth_hz", np.inf))
    expected = class_a_exceedance(levels_db, index, gaussian_ratio)
    measured = np.array([np.mean(powers > 10 ** (level / 10)) for level in levels_db])
    sigmas = np.sqrt((expected * (1 - expected) + 1 / independent) / independent)
    assert np.all(abs(measured - expected) < 4 * sigmas)
    assert powers.mean() == pytest.approx(1, rel=4 * ((1 + 2 / index) / independent) ** 0.5)


def test_impulses_have_their_length_and_come_at_poisson_times():
    keys = {"impulse_s": 5 / RATE_HZ, "impulsive_index": 0.004}
    impulses, gaps = run_lengths(heard(3_000_000, IMPULSES | keys) != 0)
    assert impulses.min() == np.median(impulses) == 5
    assert stats.kstest(gaps, stats.expon(0, 5 / 0.004).cdf).pvalue > 1e-3


@pytest.mark.parametrize(("vd_db", "gaussian_ratio"), [(2, 0), (6.5, 0.05), (14, 0.003)])
def test_impulses_have_the_voltage_deviation_that_was_asked_for(vd_db, gaussian_ratio):
    keys = {"kind": "impulses", "sir_db": 0, "impulse_s": 1 / RATE_HZ, "vd_db": vd_db}
    output = heard(1_000_000, keys | {"gaussian_ratio": gaussian_ratio})
    assert voltage_deviation_db(output) == pytest.approx(vd_db, abs=0.1)  # 4 sigmas at 14 dB


def test_outputs_share_a_source_but_only_the_times_of_impulses():
    antennas = {"antennas": {"rx": 3}}
    for keys in TONE, BAND:
        first, *others = heard(20_000, keys, **antennas)
        for other in others:
            turn = np.vdot(first, other) / np.vdot(first, first)
            assert abs(turn) == pytest.approx(1, abs=1e-4) and abs(np.angle(turn)) > 1e-3
            assert error_db(other, turn * first) < -80
    outputs = heard(200_000, IMPULSES, **antennas)
    assert np.array_equal(outputs[0] != 0, outputs[2] != 0)
    assert np.allclose(abs(np.corrcoef(outputs)), np.eye(3), atol=0.03)


def test_interferers_are_independent_of_each_other_and_of_the_noise():
    white = {"kind": "noise", "sir_db": 0}
    total = heard(200_000, white, white, IMPULSES | {"sir_db": 0}, noise={"snr_db": 0})
    assert power(total) == pytest.approx(4, rel=0.04)


def test_a_seed_keeps_its_channel_its_noise_and_its_other_interferers():
    keys = {"profile": "ETU", "max_doppler_hz": 70, "noise": {"snr_db": 10}}
    sent = white_noise(20_000)

    def output(*interferers):
        return chanlab.Emulator(scenario_of(*interferers, **keys), RATE_HZ, 1).process(sent)[LATE:]

    alone = heard(len(sent) - LATE, TONE) + heard(len(sent) - LATE, BAND)
    assert error_db(output(TONE, BAND) - output(), alone) < -100


@pytest.mark.parametrize(
    "keys",
    [
        {"signal_power": 40.0, "gain_db": -9},
        {"antennas": {"tx": 3}},
        {"profile": "EPA", "normalize": False, "max_doppler_hz": 5},
        {"path_loss": {"exponent": 3}, "carrier_hz": 1e9, "distance_m": [[0, 5], [0.1, 50]]},
        {"timeline": [{"duration_s": 0.2, "gain_db": gain_db} for gain_db in (-6, 10)]},
    ],
)
def test_the_ratio_has_the_reference_of_the_snr(keys):
    noise = heard(100_000, noise={"snr_db": 7}, **keys)
    assert power(heard(100_000, TONE, **keys)) == pytest.approx(power(noise), rel=4 / 316)


def test_the_level_follows_a_keyed_power():
    emulator = chanlab.Emulator(scenario_of(TONE, signal_power="keyed"), RATE_HZ, 1)
    assert not emulator.process(np.zeros(5000)).any()
    output = emulator.process(np.full(40_000, 30.0))[-10_000:]
    assert db(900 / power(output - 30)) == pytest.approx(7, abs=0.01)


def test_the_converter_leaves_room_for_a_strong_interferer():
    strong, radio = TONE | {"sir_db": -40}, {"adc_bits": 12, "adc_headroom_db": 3}
    rounding_db = error_db(heard(20_000, strong, radio=radio), heard(20_000, strong))
    assert rounding_db == pytest.approx(-(6.02 * 12 + 1.76 - 3), abs=0.5)


def test_the_receivers_offset_does_not_move_it():
    shifted = heard(5000, TONE, radio={"carrier_offset_hz": 300})
    assert np.array_equal(shifted, heard(5000, TONE))


@pytest.fixture
def mixed(tmp_path):
    np.save(tmp_path / "other.npy", band_limited_noise(1234))
    played = {"kind": "recording", "sir_db": 5, "file": tmp_path / "other.npy"}
    recordings = [played | {"sample_rate_hz": rate_hz} for rate_hz in (RATE_HZ, 44.1e3, 5e3)]
    return scenario_of(*MIXED, *recordings, antennas={"rx": 2})


def test_cuts_and_threads_change_nothing(mixed):
    silence, rng = np.zeros(100_000), np.random.default_rng(0)
    whole = chanlab.Emulator(mixed, RATE_HZ, 5).process(silence)
    assert np.array_equal(chanlab.Emulator(mixed, RATE_HZ, 5, threads=3).process(silence), whole)
    cuts = np.sort([*rng.integers(0, len(silence), 300), *range(20)])
    emulator = chanlab.Emulator(mixed, RATE_HZ, 5)
    pieces = np.hstack([emulator.process(piece) for piece in np.split(silence, cuts)])
    assert abs(pieces - whole).max() < 1e-6 * abs(whole).max()


def test_a_stream_that_starts_later_meets_the_same_interference(mixed):
    whole = chanlab.Emulator(mixed, RATE_HZ, 5).process(np.zeros(60_000))
    spec = channel_spec(mixed, RATE_HZ, 5)
    spec.first_sample = 54_321
    late = _native.Channel(spec).process(np.zeros((1, 60_000 - 54_321), np.complex64))
    assert error_db(late, whole[:, 54_321:]) < -120


def test_it_goes_on_unbroken_through_changes_and_needs_its_file_no_more(mixed, tmp_path):
    whole = chanlab.Emulator(mixed, RATE_HZ, 5).process(np.zeros(30_000))
    emulator = chanlab.Emulator(mixed, RATE_HZ, 5)
    (tmp_path / "other.npy").unlink()
    pieces = [emulator.process(np.zeros(10_001))]
    emulator.set_snr_db(None)
    pieces.append(emulator.process(np.zeros(9999)))
    emulator.set_scenario(emulator.scenario.replace(profile="EVA", max_doppler_hz=5))
    pieces.append(emulator.process(np.zeros(10_000)))
    assert error_db(np.hstack(pieces), whole) < -120


def test_the_block_gives_what_the_emulator_gives(mixed):
    scenario, sent = mixed.replace(antennas=None), white_noise(30_000)
    output, _ = run_chain(sent, chanlab.fading_channel(scenario, RATE_HZ, 5))
    expected = chanlab.Emulator(scenario, RATE_HZ, 5).process(sent)
    assert error_db(output[: len(sent)], expected) < -110


@pytest.mark.parametrize(
    ("keys", "code"),
    [
        (TONE | {"offset_hz": 24e3}, "offset_outside_band"),
        (TONE | {"offset_hz": -433e6}, "offset_outside_band"),
        (BAND | {"offset_hz": 23.7e3}, "band_outside_band"),
        (IMPULSES | {"bandwidth_hz": 49e3}, "band_outside_band"),
        (IMPULSES | {"impulse_s": 1e-6}, "shorter_than_a_sample"),
        (TONE | {"on_s": 1, "off_s": 1e-5}, "shorter_than_a_sample"),
    ],
)
def test_what_the_samples_cannot_hold_is_refused(keys, code):
    with pytest.raises(chanlab.InputError, match=r"^interference\[1\]: ") as caught:
        heard(1, TONE, keys)
    assert caught.value.notice.code == code


def test_the_longest_times_run_at_the_highest_rate():
    longest = {"on_s": 1e7, "off_s": 1e7}
    slow = IMPULSES | longest | {"impulse_s": 1e7, "random": True}
    late = BAND | {"start_s": 1e7, "bandwidth_hz": 1e-3}
    assert np.isfinite(heard(2000, TONE | longest, slow, late, rate_hz=1e11)).all()


def test_a_band_may_reach_the_edges():
    whole = heard(9000, {"kind": "noise", "sir_db": 0, "bandwidth_hz": RATE_HZ})
    assert np.array_equal(whole, heard(9000, {"kind": "noise", "sir_db": 0}))
    upper = heard(200_000, BAND | {"offset_hz": 12e3, "bandwidth_hz": 24e3})
    assert power(upper) == pytest.approx(10**-0.4, rel=4 / 316)
