"""Other probes, several links, calibration, Doppler and planning."""

from pathlib import Path

import numpy as np
import pytest
from gnuradio import chanlab

from helpers import between_radios, db, power, run_chain, through_paths, white_noise

PATHS = [(0, 1), (9.4, 0.5j), (40, -0.1)]


def periodic_correlation(first, second):
    return np.fft.ifft(np.fft.fft(first) * np.fft.fft(second).conj())


@pytest.mark.parametrize(("degree", "bound"), [(5, 9), (6, 17), (7, 17), (9, 33), (10, 65)])
def test_gold_codes_have_three_cross_correlations(degree, bound):
    first, second = (np.sign(chanlab.Probe.gold(degree, index).samples.real) for index in (0, 3))
    assert set(np.rint(periodic_correlation(first, second).real)) == {-1, -bound, bound - 2}


@pytest.mark.parametrize(("length", "root"), [(63, 25), (256, 3)])
def test_zadoff_chu_is_the_textbook_sequence(length, root):
    n = np.arange(length)
    textbook = np.exp(-1j * np.pi * root * n * (n + length % 2) / length)
    assert chanlab.Probe.zadoff_chu(length, root).samples == pytest.approx(0.7 * textbook, abs=1e-6)


def test_multitone_is_flat_with_a_low_peak():
    samples = chanlab.Probe.multitone(128, samples_per_chip=4, rolloff=0).samples
    assert np.ptp(np.abs(np.fft.fft(samples))[1:64]) < 1e-3
    assert db(0.49 / power(samples)) < 3.5


@pytest.mark.parametrize("from_file", [False, True])
@pytest.mark.parametrize(
    "options",
    [
        "--code gold --degree 9 --index 5",
        "--code zadoff-chu --length 509 --root 7",
        "--code multitone --length 512",
        "--code pulse --length 500",
    ],
)
def test_each_probe_measures_the_paths(command, sound, options, from_file):
    options = [*options.split(), "--sps", 2]
    assert command("probe", "probe.cf32", *options) == 0
    period = through_paths(np.fromfile("probe.cf32", np.complex64), PATHS)
    samples = between_radios(period, 80 * len(period), start=100, cfo=3.3e-4, ppm=20)
    samples += 0.03 * np.sqrt(power(period)) * (1 + white_noise(len(samples)))
    result = sound(samples, *(["--probe", "probe.cf32"] if from_file else options))
    assert [path["delay_s"] * 1e6 for path in result["paths"]] == pytest.approx(
        [0, 9.4, 40], abs=0.05
    )
    assert [path["power_db"] for path in result["paths"]] == pytest.approx([0, -6, -20], abs=0.2)
    assert (result["snapshots"], result["gaps"]) == (79, 0)
    assert result["cfo_hz"] == pytest.approx(330, abs=1)


@pytest.mark.parametrize("options", [("--code", "cw"), ("--probe", "tx.cf32")])
def test_cw_measures_level_and_doppler(command, options):
    assert command("probe", "tx.cf32", "--code", "cw") == 0
    scenario = chanlab.Scenario(
        paths=[{}],
        max_doppler_hz=40,
        gain_db=-20,
        noise={"snr_db": 10},
        radio={"carrier_offset_hz": 3210, "dc_db": 0},
    )
    sent = np.tile(np.fromfile("tx.cf32", np.complex64), 8000)
    chanlab.Emulator(scenario, 1e6, seed=1).process(sent).tofile("rx.cf32")
    result = command.json("sound", "rx.cf32", "--rate", 1e6, *options, "--out", "result")
    assert result["total_gain_db"] == pytest.approx(-20, abs=0.7)
    assert result["doppler_spread_hz"] == pytest.approx(40 / np.sqrt(2), rel=0.1)
    assert result["cfo_hz"] == pytest.approx(3210, abs=10)
    assert result["estimators"]["rms_delay_spread_s"] == "no delays"
    white_noise(100_000).astype(np.complex64).tofile("rx.cf32")
    assert command("sound", "rx.cf32", "--rate", 1e6, *options) == 1


def test_the_reverse_of_a_code_is_named(command):
    assert command("probe", "rx.cf32", "--degree", 9, "--mask", "0x110", "--periods", 9) == 0
    assert command("sound", "rx.cf32", "--rate", 1e6, "--degree", 9) == 1
    assert "no probe found" in command.err and "reverse is there; give --mask 0x110" in command.err


@pytest.mark.parametrize(
    ("probe", "slants"),
    [
        ("--degree 9", [0]),
        ("--degree 9 --transmitters 2", [0, 90]),
        ("--degree 10 --code gold --transmitters 2", [0, 90]),
    ],
)
def test_cross_polar_coupling_and_branch_correlation(command, probe, slants):
    polarization = {"cross_coupling_db": -7, "branch_correlation": 0.5, "tx_slants_deg": slants}
    chanlab.Scenario(
        paths=[{}, {"delay_s": 1.3e-6, "power_db": -3}, {"delay_s": 3e-6, "power_db": -5}],
        max_doppler_hz=200,
        polarization=polarization,
        noise={"snr_db": 25},
        radio={"carrier_offset_hz": 7e3, "clock_offset_ppm": 10},
    ).save("s.yaml")
    probe = [*probe.split(), "--sps", 2]
    assert command("probe", "tx.sigmf-meta", *probe, "--rate", 1e7, "--periods", 8000) == 0
    assert command("emulate", "tx", "rx.sigmf-meta", "--scenario", "s.yaml", "--seed", 1) == 0
    result = command.json("sound", "rx", *probe)
    # Three paths of 160 cycles or more: a power scatters by 0.25 dB, a correlation by 0.04.
    assert result["cross_coupling_db"] == pytest.approx(-7, abs=0.7)
    assert result["branch_correlation"] == pytest.approx(0.5, abs=0.1)
    assert result["clock_offset_ppm"] == pytest.approx(10, abs=0.1)
    assert len(result["links"]) == 2 * len(slants)
    for link in result["links"]:
        assert [path["delay_s"] * 1e6 for path in link["paths"]] == pytest.approx(
            [0, 1.3, 3], abs=0.02
        )


@pytest.mark.parametrize("second_gain", [0.1, 10])
def test_shifted_transmitters_are_told_apart(sound, second_gain):
    probe = chanlab.Probe.m_sequence(9, samples_per_chip=2)
    period = through_paths(probe.samples, [(3, 1), (0.4 * 1022 + 20, second_gain)])
    samples = np.tile(period, 10) + 0.01 * white_noise(10_220)
    result = sound(samples, "--degree", 9, "--sps", 2, "--transmitters", 2)
    gains_db = [link["total_gain_db"] for link in result["links"]]
    assert gains_db == pytest.approx([0, db(second_gain**2)], abs=0.1)
    assert result["first_period_sample"] == pytest.approx(3, abs=0.05)


@pytest.mark.parametrize("stored", [False, True])
def test_calibration_removes_the_radios(command, sound, stored):
    options = "--degree", 10, "--sps", 2
    radios = [(37.3, 0.02), (38.6, -0.008j), (44, 0.003), (300, 0.001)]
    sent = through_paths(chanlab.Probe.m_sequence(10, samples_per_chip=2).samples, radios)
    noise = 1e-6 * white_noise((2, 40 * len(sent)))
    cable = between_radios(0.1 * sent, noise.shape[1], cfo=1e-3) + noise[0]
    cable.astype(np.complex64).tofile("cable.cf32")
    if stored:
        command.json("sound", "cable.cf32", "--rate", 1e6, *options, "--out", "cable")
    link = through_paths(sent, [(12.5, 0.01), (20, 0.003j)])
    samples = between_radios(link, noise.shape[1], cfo=-2e-3) + noise[1]
    assert len(sound(samples, *options)["paths"]) > 4
    calibration = "--calibration", "cable" if stored else "cable.cf32", "--attenuation", 20
    result = sound(samples, *options, *calibration)
    assert [path["gain_db"] for path in result["paths"]] == pytest.approx([-40, -50.46], abs=0.1)
    assert result["first_path_delay_s"] == pytest.approx(12.5e-6, abs=2e-8)


def test_each_paths_doppler_spread(command):
    paths = [
        {"max_doppler_hz": 100},
        {"delay_s": 2e-6, "power_db": -6, "spectrum": "flat", "max_doppler_hz": 300},
        {"delay_s": 5e-6, "power_db": -15, "spectrum": "gaussian", "sigma_hz": 40},
    ]
    chanlab.Scenario(paths=paths, noise={"snr_db": 15}, radio={"carrier_offset_hz": 900}).save(
        "s.yaml"
    )
    options = "--degree", 7, "--sps", 2, "--rate", 4e6
    assert command("probe", "tx.cf32", *options, "--periods", 40_000) == 0
    assert (
        command("emulate", "tx.cf32", "rx.cf32", "--rate", 4e6, "--scenario", "s.yaml", "--seed", 2)
        == 0
    )
    result = command.json("sound", "rx.cf32", *options, "--out", "result")
    spreads = [path["doppler_spread_hz"] for path in result["paths"]]
    assert spreads == pytest.approx([100 / np.sqrt(2), 300 / np.sqrt(3), 40], rel=0.1)
    assert [path["max_doppler_hz"] for path in result["paths"][:2]] == pytest.approx(
        [100, 300], rel=0.1
    )
    assert Path("result/scattering.png").exists()


@pytest.mark.parametrize(("degree", "per_chip", "slide_factor"), [(7, 4, 2000), (9, 2, 3001)])
def test_classical_correlator_agrees_with_the_fft(degree, per_chip, slide_factor):
    probe = chanlab.Probe.m_sequence(degree, None, per_chip)
    delays = np.array([20, 31, 47]) * per_chip
    period = through_paths(probe.samples, zip(delays, [1, 0.4j, -0.15], strict=True))
    classical = chanlab.classical_correlator(probe, 1e6, slide_factor)
    sweep, tags = run_chain(np.tile(period, slide_factor + 1), classical)
    fft = chanlab.sliding_correlator(probe, 1e6)
    response = run_chain(np.tile(period, 3), fft)[0][: len(probe)]
    expected = response[delays - delays[0] + fft.lead_taps]
    assert db(np.abs(sweep[delays] / expected) ** 2) == pytest.approx([0, 0, 0], abs=1)
    assert classical.delays_s[np.abs(sweep).argmax()] == pytest.approx(delays[0] * 1e-6)
    assert next(tag.offset for tag in tags) == 0


def test_plan(command):
    line = "plan --bandwidth 10e6 --max-delay 5e-6 --speed 30 --carrier 2e9"
    plan = command.json(*line.split())
    assert (plan["degree"], plan["sample_rate_hz"]) == (10, 16e6)
    assert plan["delay_resolution_s"] == pytest.approx(125e-9)
    assert plan["doppler_range_hz"] == pytest.approx(8e6 / 1023 / 2)
    assert plan["processing_gain_db"] == pytest.approx(30.1, abs=0.01)
    assert plan["delay_range_s"] >= 5e-6 and plan["max_doppler_hz"] == pytest.approx(200, rel=0.01)
    assert command(*line.split()) == 0 and "--degree 10" in command.out
    assert command("plan", "--bandwidth", 1e6, "--max-delay", 1e-3, "--doppler", 900) == 2


def test_a_campaign_of_tones_gives_the_path_loss(command, tmp_path):
    (tmp_path / "site").mkdir()
    assert command("probe", "tx.cf32", "--code", "cw", "--periods", 100) == 0
    sent, distances_m = np.fromfile("tx.cf32", np.complex64), (10, 20, 50, 90)
    for seed, distance_m in enumerate(distances_m):
        heard = sent * (distance_m / 10) ** -1.5 + 1e-3 * white_noise(len(sent), seed)
        heard.astype(np.complex64).tofile(f"site/p{distance_m}.cf32")
    rows = "".join(f"p{each},{each}\n" for each in distances_m)
    (tmp_path / "where.csv").write_text(f"file,distance_m\n{rows}")
    options = "--code", "cw", "--rate", 1e6, "--positions", "where.csv", "--workers", 1
    result = command.json("campaign", "site", *options, "--out", "results")
    assert result["path_loss"]["exponent"] == pytest.approx(3, abs=0.02)


def test_a_threshold_that_fast_fading_has_raised_is_named():
    probe = chanlab.Probe.zadoff_chu(353, 7)
    periods = np.arange(300 * len(probe)) / len(probe)
    heard = sum(
        gain * np.tile(np.roll(probe.samples, lag), 300) * np.exp(2j * np.pi * shift * periods)
        for lag, gain, shift in ((0, 1, 0), (9, 0.6, 0.19), (25, 0.15, -0.12))
    )
    with pytest.warns(UserWarning, match="paths count only down to"):
        chanlab.sound(heard + 0.01 * white_noise(len(heard)), probe, 1e6, tracking=False)
