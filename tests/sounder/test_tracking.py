"""Two radios that share nothing. The signals are made in NumPy."""

import numpy as np
import pmt
import pytest
from gnuradio import chanlab
from scipy import signal

from helpers import (
    between_radios,
    db,
    power,
    run_chain,
    shared,
    sweep,
    through_paths,
    time_tag,
    white_noise,
)

PROBE = chanlab.Probe.m_sequence(10, samples_per_chip=2)
OPTIONS = ("--degree", 10, "--sps", 2)
LENGTH, RATE_HZ = len(PROBE), 10e6
DELAYS = np.array([0, 5.3, 17.75, 42.1, 120.6, 333.3])
LEVELS_DB = np.array([-4.0, 0, -12, -25, -38, -45])
GAINS = 10 ** (LEVELS_DB / 20) * np.exp(2.4j * np.arange(6))
PERIOD = through_paths(PROBE.samples, zip(DELAYS, GAINS, strict=True))


def received(periods, cfo_hz=0, ppm=0, start=700.3, seed=0, period=PERIOD, snr_db=30):
    count = int(periods * len(period))
    clean = between_radios(period, count, start=start, cfo=cfo_hz / RATE_HZ, ppm=ppm)
    noise = 10 ** (-snr_db / 20) * white_noise(count, seed)
    return clean + np.sqrt(power(period)) * (noise + 10 ** (-25 / 20) * np.exp(1j))


def assert_paths(result):
    delays = [path["delay_s"] * RATE_HZ for path in result["paths"]]
    assert delays == pytest.approx(DELAYS, abs=0.1)
    # At 100 ppm the interpolator leaves steady errors up to -60 dB, which add in amplitude.
    amplitudes = [10 ** (path["power_db"] / 20) for path in result["paths"]]
    assert amplitudes == pytest.approx(abs(GAINS), rel=0.05, abs=1e-3)


@pytest.mark.parametrize(
    ("cfo_hz", "ppm", "dropped"),
    [(60e3, 25, 777), (-60e3, -25, 1), (58_651, 100, 5000), (2444, -100, 2045), (0, 0, 3)],
)
def test_target(sound, cfo_hz, ppm, dropped):
    samples = np.delete(received(200, cfo_hz, ppm), slice(150_000, 150_000 + dropped))
    result = sound(samples, *OPTIONS, "--max-cfo", 100e3, rate_hz=RATE_HZ)
    assert result["cfo_hz"] == pytest.approx(cfo_hz, abs=2)
    assert result["clock_offset_ppm"] == pytest.approx(ppm, abs=0.1)
    assert result["dynamic_range_db"] >= 55
    assert result["first_period_sample"] == pytest.approx(705.6 * (1 + ppm * 1e-6), abs=0.1)
    assert (result["gaps"], result["warnings"]) == (1, [])
    assert result["snapshots"] >= 197 - dropped // LENGTH - 1
    assert_paths(result)


@pytest.mark.parametrize(
    ("degree", "per_chip", "ppm", "periods"),
    [(6, 2, 100, 3000), (7, 1, -40, 2000), (9, 4, 3, 200), (15, 2, 100, 12), (17, 1, -60, 8)],
)
def test_other_code_lengths(sound, degree, per_chip, ppm, periods):
    probe = chanlab.Probe.m_sequence(degree, None, per_chip)
    period = through_paths(probe.samples, [(0, 1), (5 * per_chip, 0.3)])
    if per_chip == 1:  # as a radio's filters would
        period = np.fft.ifft(np.fft.fft(period) * (np.abs(np.fft.fftfreq(len(period))) < 0.46))
    cfo_hz = 1.3 * RATE_HZ / len(probe)
    options = "--degree", degree, "--sps", per_chip, "--max-cfo", 2 * cfo_hz, "--threshold-db", 35
    result = sound(
        received(periods - 0.4, cfo_hz, ppm, 20, period=period), *options, rate_hz=RATE_HZ
    )
    assert result["clock_offset_ppm"] == pytest.approx(ppm, abs=0.2)
    assert result["cfo_hz"] == pytest.approx(cfo_hz, rel=1e-3)
    assert (result["gaps"], result["snapshots"]) == (0, periods - 1)
    assert [path["power_db"] for path in result["paths"]] == pytest.approx([0, -10.46], abs=0.3)


@pytest.mark.parametrize("cfo_hz", [0, 33e3])
def test_late_start_bursts_and_stop(sound, cfo_hz):
    clean = between_radios(PERIOD, 400 * LENGTH, cfo=cfo_hz / RATE_HZ, ppm=30)
    period = np.arange(len(clean)) / (1 + 30e-6) // LENGTH
    is_on = (period >= 103) & (period < 350) & (period % 20 < 6)
    result = sound(clean * is_on + 0.02 * white_noise(len(clean)), *OPTIONS, rate_hz=RATE_HZ)
    assert (result["snapshots"], result["gaps"]) == (3 + 12 * 6, 0)
    assert result["first_period_sample"] == pytest.approx(103 * LENGTH * (1 + 30e-6) + 5.3, abs=0.1)
    assert result["clock_offset_ppm"] == pytest.approx(30, abs=0.1)
    assert result["cfo_hz"] == pytest.approx(cfo_hz, abs=2)


@pytest.mark.parametrize(("start", "cfo_hz"), [(0, 0), (1, 0), (1023.5, 0), (2040, 0), (555, 41e3)])
def test_one_period_cut_anywhere(sound, start, cfo_hz):
    result = sound(received(1, cfo_hz, start=start - 5.3), *OPTIONS, rate_hz=RATE_HZ)
    assert result["snapshots"] == 1 and result["dynamic_range_db"] > 53
    assert result["first_period_sample"] == pytest.approx(start, abs=0.05)
    assert result["cfo_hz"] == pytest.approx(cfo_hz, abs=30)
    assert [path["power_db"] for path in result["paths"]][:4] == pytest.approx(
        LEVELS_DB[:4], abs=0.3
    )


def test_deep_fade_of_the_strongest_path_and_its_doppler(sound):
    count = 3000 * LENGTH - 1000
    time = np.arange(count) / RATE_HZ
    radios = {"cfo": 20e3 / RATE_HZ, "ppm": -40}
    strong = between_radios(PROBE.samples, count, start=50, **radios)
    weak = between_radios(PROBE.samples, count, start=81.4, **radios)
    fading = np.cos(2 * np.pi * 10 * time)
    samples = fading * strong + 0.1 * weak * np.exp(2j * np.pi * 150 * time)
    result = sound(samples + 0.01 * white_noise(count), *OPTIONS, rate_hz=RATE_HZ)
    assert (result["snapshots"], result["gaps"]) == (2999, 0)
    assert result["clock_offset_ppm"] == pytest.approx(-40, abs=0.05)
    first, second = result["paths"]
    assert second["delay_s"] * RATE_HZ == pytest.approx(31.4, abs=0.05)
    assert first["doppler_spread_hz"] == pytest.approx(10, rel=0.1)
    assert second["doppler_shift_hz"] - first["doppler_shift_hz"] == pytest.approx(150, abs=1)


def test_without_tracking_a_shift_stays_in_the_result(sound):
    result = sound(received(300, cfo_hz=40), *OPTIONS, "--no-tracking", rate_hz=RATE_HZ)
    assert (result["cfo_hz"], result["clock_offset_ppm"]) == (0, 0)
    assert result["doppler_shift_hz"] == pytest.approx(40, abs=1)


@pytest.mark.parametrize("lost", [300, 3 * LENGTH])
def test_time_tags_reveal_gaps_that_the_signal_may_hide(lost):
    samples = np.delete(received(60, 5e3, 10), slice(50_000, 50_000 + lost))
    block = chanlab.sliding_correlator(PROBE, RATE_HZ)
    stamps = [time_tag(*each, RATE_HZ) for each in ((0, 0), (9000, 0), (50_000, lost))]
    taps, tags = run_chain(samples, block, tags=stamps)
    assert (block.overflows, block.lost_samples) == (1, lost)
    values = {
        key: [pmt.to_python(t.value) for t in tags if str(t.key) == key]
        for key in ("gap", "period_start", "cfo_hz")
    }
    assert values["gap"] == [1]
    assert not any(start < 50_000 < start + LENGTH for start in values["period_start"])
    assert values["cfo_hz"][-1] == pytest.approx(5e3, abs=2)
    responses = taps.reshape(-1, LENGTH)
    assert db(power(responses - responses[0]) / power(responses)) < -23  # one axis, one phase


def test_results_do_not_depend_on_buffer_sizes():
    samples = np.delete(received(40, 9e3, 50), slice(30_000, 30_500))
    outputs = []
    for low_latency in (False, True):
        block = chanlab.sliding_correlator(PROBE, RATE_HZ, low_latency=low_latency)
        outputs.append(run_chain(samples, block)[0])
    assert len(outputs[0]) > 35 * LENGTH and np.array_equal(*outputs)


def test_clipping_is_reported(sound):
    samples = received(20, cfo_hz=1e3).astype(np.complex64)
    clipped = np.clip(samples.view(np.float32), -0.6, 0.6).view(np.complex64)
    assert "input_clipping" in sound(clipped, *OPTIONS, rate_hz=RATE_HZ)["warning_codes"]
    for clean in (PROBE, chanlab.Probe.m_sequence(10, None, 2, None)):
        assert "input_clipping" not in sound(np.tile(clean.samples, 20), *OPTIONS)["warning_codes"]


def test_a_channel_too_long_or_too_fast_is_reported(sound):
    long = through_paths(PROBE.samples, [(300 * k, 0.7**k) for k in range(9)])
    assert sound(received(10, period=long), *OPTIONS)["warning_codes"][0] == "period_too_short"
    scenario = chanlab.Scenario.from_profile("ETU", max_doppler_hz=0.3e7 / LENGTH)
    fast = chanlab.Emulator(scenario, RATE_HZ, seed=1).process(np.tile(PROBE.samples, 300))
    assert "channel_too_fast" in sound(fast, *OPTIONS, rate_hz=RATE_HZ)["warning_codes"]


def test_coherent_averaging_gains_10_log_n(sound):
    samples = received(1281, 30e3, 20, snr_db=0)
    single, averaged = (
        sound(samples, *OPTIONS, "--average", count, rate_hz=RATE_HZ) for count in (1, 64)
    )
    assert averaged["snapshots"] == 20
    assert averaged["dynamic_range_db"] - single["dynamic_range_db"] == pytest.approx(
        db(64), abs=0.5
    )


@pytest.mark.parametrize(
    ("prn", "lag", "cfo_hz"), [(29, 3705, 9730), (25, 686, 8990), (31, 1949, 11790)]
)
def test_gps_below_the_noise(command, prn, lag, cfo_hz):
    folder = shared("recordings/gps-l1")
    options = "--rate", 4e6, "--probe", folder / f"probe_prn{prn}.cf32", "--max-cfo", 15e3
    result = command.json("sound", folder / "cttc_4msps.dat", *options)
    assert result["first_period_sample"] == pytest.approx(lag, abs=1.5)
    assert result["cfo_hz"] == pytest.approx(cfo_hz, abs=150)
    assert (result["snapshots"], len(result["paths"])) == (3, 1)


@pytest.mark.parametrize(("name", "ppm"), [("receiver_a", 17.3), ("receiver_b", 2.2)])
def test_dcf77_clock_offset(command, name, ppm):
    folder = shared("recordings/dcf77")
    result = command.json(
        "sound", folder / f"{name}.cf32", "--rate", 12001, "--probe", folder / "probe.cf32"
    )
    assert result["clock_offset_ppm"] == pytest.approx(ppm, abs=1)
    assert result["snapshots"] >= 27 and result["gaps"] == 0


def test_usrp_overflow_is_read_from_the_headers(command):
    capture = shared("recordings/usrp-overflow/overflow.dat")
    assert command("sound", capture, *OPTIONS, "--json") == 1
    assert "79808 samples lost in 1 gap, the first after sample 76081" in command.err
    assert '"lost_samples": 79808' in command.out


@pytest.mark.parametrize("seed", sweep(range(4)))
def test_a_fading_channel_with_offsets_and_gaps(sound, seed):
    radio = {"carrier_offset_hz": -37e3, "clock_offset_ppm": 18, "dc_db": -25}
    paths = [
        {"delay_s": delay / RATE_HZ, "power_db": level}
        for delay, level in ((0, -2), (4.4, 0), (19, -9), (77.7, -25))
    ]
    scenario = chanlab.Scenario(
        paths=paths, max_doppler_hz=150, radio=radio, noise={"snr_db": 30}, signal_power=0.2
    )
    samples = chanlab.Emulator(scenario, RATE_HZ, seed).process(np.tile(PROBE.samples, 3000))
    samples = np.delete(samples, np.r_[1_000_000:1_000_333, 4_000_100:4_007_000])
    result = sound(samples, *OPTIONS, rate_hz=RATE_HZ)
    assert result["gaps"] == 2 and result["snapshots"] > 2985
    assert result["clock_offset_ppm"] == pytest.approx(18, abs=0.02)
    assert result["cfo_hz"] == pytest.approx(-37e3, abs=25)  # the mean Doppler of 90 cycles
    assert [path["delay_s"] * RATE_HZ for path in result["paths"]] == pytest.approx(
        [0, 4.4, 19, 77.7], abs=0.1
    )


def test_a_clock_that_changes_is_followed():
    """It falls from 80 ppm, as smoothly as a relay's ratio does. That moves a path by 40 taps."""
    probe, rate_hz = chanlab.Probe.m_sequence(7, samples_per_chip=2), 2e5
    period = through_paths(probe.samples, [(0, 1), (18, 0.45)])
    after = np.maximum(np.arange(int(12 * rate_hz)) / rate_hz - 3, 0) / 6
    late = np.cumsum(80e-6 * (1 + after) * np.exp(-after))
    grid = np.arange(32 * len(period)) / 32
    waveform = signal.resample(period, len(grid))
    received = np.interp(np.arange(len(late)) - late, grid, waveform, period=len(period))
    summary = chanlab.sound(received + 0.01 * white_noise(len(late)), probe, rate_hz).summary()
    assert [path["delay_s"] * rate_hz for path in summary["paths"]] == pytest.approx(
        [0, 18], abs=0.05
    )
    assert summary["gaps"] == 0


@pytest.mark.parametrize("depth", [0.05, -0.1, 0.1])
@pytest.mark.parametrize("null_period", [0.55, 1.05, 1.3, 1.55, 3.05, 3.55])
def test_a_fade_at_the_start_is_not_taken_for_a_carrier_offset(null_period, depth):
    """Two rays at opposite Doppler shifts. Near their null the phase turns by half a cycle."""
    period_rate_hz, periods = RATE_HZ / LENGTH, 50
    cfo_hz = 3.25 * period_rate_hz
    angles = 0.25 * (np.arange(periods * LENGTH) / LENGTH - null_period)
    fading = np.sin(angles) + 1j * depth * np.cos(angles)
    clean = between_radios(PROBE.samples, len(angles), start=200.3, cfo=cfo_hz / RATE_HZ)
    samples = clean * fading + 0.02 * white_noise(len(angles))
    result = chanlab.sound(samples, PROBE, RATE_HZ).summary()
    # The rays lie 0.04 period rates to each side, and the stronger one pulls the mean.
    assert result["cfo_hz"] == pytest.approx(cfo_hz, abs=0.04 * period_rate_hz)


@pytest.mark.filterwarnings("ignore::UserWarning")
@pytest.mark.parametrize("period_rates", [0.5, -0.4])
def test_a_carrier_that_steps_by_half_a_period_rate_is_tuned_again(period_rates):
    """The step passes for interference for a second, which here is 64 periods."""
    samples, rate_hz = received(300), 64.0 * LENGTH
    after = np.maximum(np.arange(len(samples)) / LENGTH - 50, 0)
    sounding = chanlab.sound(samples * np.exp(2j * np.pi * period_rates * after), PROBE, rate_hz)
    assert sounding.summary()["cfo_hz"] == pytest.approx(64 * period_rates, abs=0.1)


@pytest.mark.parametrize("period_rates", [0.16, 0.77, -0.38, 1.5])
def test_the_dc_that_was_learnt_is_no_probe_once_both_have_gone(period_rates):
    probe = chanlab.Probe.m_sequence(7, samples_per_chip=2)
    periods = np.arange(100 * len(probe)) / len(probe)
    heard = np.tile(probe.samples, 100) * np.exp(2j * np.pi * period_rates * periods) + 0.02
    samples = heard * (periods < 60) + 1e-4 * white_noise(len(periods))
    assert 58 <= len(chanlab.sound(samples, probe, RATE_HZ).responses) <= 60
