"""A track's delay, phase and loss, against the signal worked out at each instant in float64."""

import numpy as np
import pytest
from gnuradio import chanlab
from scipy.io import wavfile

from helpers import db, error_db, power

C = 299_792_458.0
STILL = [{"spectrum": "static"}]
TONES = np.array([-0.39, -0.21, 0.017, 0.13, 0.4])


def tones(samples):
    """A signal that is known between its samples too."""
    return np.exp(2j * np.pi * np.multiply.outer(samples, TONES)).sum(axis=-1)


def received(scenario, rate_hz, count, sizes=(1 << 30,), **options):
    emulator = chanlab.Emulator(scenario, rate_hz, seed=3, **options)
    sent = np.tile(tones(np.arange(count + 11)), (scenario.inputs, 1))
    cuts = np.cumsum(np.resize(sizes, count // min(sizes) + 1))
    parts = [emulator.process(part) for part in np.split(sent, cuts[cuts < count], axis=1)]
    return np.concatenate(parts, axis=-1)[..., 11:], emulator


def curved_range(speed_m_s, seconds):
    """A cubic, which the spline follows exactly. It falls, turns and rises again."""
    shape = np.polynomial.Polynomial([0, -1, 1.2, -0.3])
    return lambda times_s: 9e5 + speed_m_s * seconds * shape(times_s / seconds)


def table_of(range_at, seconds):
    return [[time_s, range_at(time_s)] for time_s in np.linspace(0, seconds, 7)]


@pytest.mark.parametrize("is_whole", [False, True])
@pytest.mark.parametrize(
    ("rate_hz", "carrier_hz", "speed_m_s"), [(2e6, 2e9, 7e3), (48e3, 437e6, 7e3), (1e6, 1e6, 3e6)]
)
def test_one_range_drives_the_delay_and_the_phase(rate_hz, carrier_hz, speed_m_s, is_whole):
    count = 300_000 if speed_m_s < 1e5 else 30_000
    range_at = curved_range(speed_m_s, count / rate_hz)
    track = {"range_m": table_of(range_at, 1.1 * count / rate_hz), "whole_delay": is_whole}
    scenario = chanlab.Scenario(paths=STILL, carrier_hz=carrier_hz, track=track)
    output, emulator = received(scenario, rate_hz, count, (5000, 77, 31_000))

    samples = np.arange(count)
    ranges_m = range_at(samples / rate_hz)
    delays_s = (ranges_m - (0 if is_whole else ranges_m.min())) / C
    turn = np.exp(-2j * np.pi * carrier_hz * delays_s)
    expected = tones(samples - delays_s * rate_hz) * turn
    first = int(delays_s.max() * rate_hz) + 30
    # The worst sample counts, so a step in phase or a slip in delay would show.
    assert db(np.abs(output - expected)[first:].max() ** 2 / power(expected)) < -55
    assert np.allclose(emulator.true_delays_s(samples[::999])[0], delays_s[::999], 0, 1e-13)
    assert error_db(emulator.true_gains(samples[::999])[0], turn[::999]) < -70


@pytest.mark.parametrize("profile", ["NTN-TDL-C", "ETU", "CDL-D"])
def test_a_track_goes_with_any_profile_and_any_threads(profile):
    rate_hz, count = 30.72e6, 330_000
    track = {"orbit": {"altitude_m": 600e3}}
    keys = {"max_doppler_hz": 300, "carrier_hz": 2e9, "antennas": {"tx": 2, "rx": 2}}
    scenario = chanlab.Scenario.from_profile(profile, track=track, **keys)
    output, emulator = received(scenario, rate_hz, count)

    samples = np.arange(140_000, count, 53)
    late = samples - emulator.true_delays_s(samples) * rate_hz
    expected = np.einsum("oipn,pn->on", emulator.true_gains(samples), tones(late))
    assert error_db(output[:, samples], expected) < -58
    assert np.array_equal(output, received(scenario, rate_hz, count, threads=2)[0])


def test_a_geostationary_delay_passes_whole_and_survives_a_change():
    rate_hz, late = 30.72e6, 7_372_800
    track = {"range_m": 0.24 * C, "whole_delay": True}
    emulator = chanlab.Emulator(chanlab.Scenario(paths=STILL, carrier_hz=2e9, track=track), rate_hz)
    sent = np.resize(
        np.exp(1j * np.arange(100_003) ** 2.0).astype(np.complex64), 2 * late + 900_000
    )
    parts = []
    for index, part in enumerate(np.array_split(sent, 67)):
        if index in (10, 45):  # while the first samples are in flight, and later
            emulator.set_gain_db(0)
        parts.append(emulator.process(part))
    output = np.concatenate(parts)[11:]
    assert np.abs(output[: late - 12]).max() < 1e-6
    assert np.abs(output[late:] - sent[: len(output) - late]).max() < 1e-4


def test_the_range_drives_the_loss_if_there_is_a_model_of_it():
    track = {"range_m": [[0, 900e3], [100, 300e3]]}
    keys = {"paths": STILL, "carrier_hz": 1e6, "track": track}
    samples = np.arange(0, 100_000, 777)
    ranges_m = 900e3 - 6 * samples

    def gains(**more):
        emulator = chanlab.Emulator(chanlab.Scenario(**keys, **more), 1000)
        return np.abs(emulator.true_gains(samples)[0])

    assert np.allclose(gains(), 1)
    friis = C / 1e6 / (4 * np.pi * ranges_m)
    assert np.allclose(gains(path_loss={"model": "free_space"}), friis, rtol=1e-5, atol=0)
    assert np.allclose(gains(path_loss={"relative": True}), 900e3 / ranges_m, rtol=1e-5)


def test_a_tracks_error_rate_is_that_of_its_doppler_shift():
    """DBPSK on a carrier that turns by an angle in each symbol has a closed form."""
    symbol_rate_hz, angle, ebn0 = 1e5, 0.4, 10**0.6
    speed_m_s = angle / (2 * np.pi) * symbol_rate_hz * C / 2e9
    track = {"range_m": [[0, 2e6], [100, 2e6 - 100 * speed_m_s]], "whole_delay": True}
    scenario = chanlab.Scenario(paths=STILL, carrier_hz=2e9, track=track)
    result = chanlab.measure_ber(scenario, "dbpsk", symbol_rate_hz, 6, bits=200_000)

    tilts = 1 - np.sin(angle) * np.cos((np.arange(1000) + 0.5) * np.pi / 1000)
    expected = np.cos(angle) / 2 * np.mean(np.exp(-ebn0 * tilts) / tilts)
    # Errors come in pairs, and the filter's offset costs up to a tenth more.
    scatter = 4 * np.sqrt(2 / (expected * 200_000))
    assert 1 - scatter < result["points"][0]["ber"] / expected < 1.1 + scatter
    assert expected > 1.8 * np.exp(-ebn0) / 2
    assert result["track"]["first_doppler_hz"] == pytest.approx(angle / (2 * np.pi) * 1e5)


def test_emulate_tells_of_the_track_and_of_its_end(command, tmp_path):
    np.ones(3000, np.complex64).tofile(sent := tmp_path / "in.cf32")
    scenario = tmp_path / "pass.yaml"
    scenario.write_text("profile: AWGN\ncarrier_hz: 1e6\ntrack: {range_m: [[0, 9e5], [1, 894e3]]}")
    line = "emulate", sent, tmp_path / "out.cf32", "--scenario", scenario, "--rate"
    result = command.json(*line, 4000)
    assert result["track"]["first_doppler_hz"] == pytest.approx(6e9 / C)
    assert result["warnings"] == []
    assert "the track ends after 1 s of 3 s" in command.json(*line, 1000)["warnings"][0]
    scenario.write_text("profile: AWGN\ncarrier_hz: 2e9\ntrack: {range_m: 36e6, whole_delay: true}")
    assert "the last 100% of the input had not arrived" in command.json(*line, 1e6)["warnings"][0]


def test_audio_that_a_track_would_fold_back_is_warned_of(command, tmp_path):
    wavfile.write(sent := tmp_path / "in.wav", 8000, (9000 * np.sin(np.arange(8000))).astype("<i2"))
    scenario = tmp_path / "pass.yaml"
    scenario.write_text("profile: AWGN\ncarrier_hz: 145e6\ntrack: {orbit: {altitude_m: 600e3}}")
    result = command.json("emulate", sent, tmp_path / "out.wav", "--scenario", scenario)
    assert "audio_shift_folds" in result["warning_codes"]
