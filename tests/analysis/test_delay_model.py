"""The one model of paths, a filter and a dense part. The signals are made in NumPy."""

import numpy as np
import pytest
from gnuradio import blocks, chanlab, gr
from gnuradio.chanlab.analysis.accumulate.averaging import ResponseAverager
from gnuradio.chanlab.analysis.delay.model_order import OrderSearch
from gnuradio.chanlab.analysis.delay.path_model import ModelFitter
from scipy import signal

from helpers import db, sweep, white_noise
from validation.air import FILTERS, Air, amplitude, mean_power, rms_spread


def delays_of(result, air):
    return np.array([each["delay_s"] for each in result["paths"]]) / air.chip_s


def test_the_fit_finds_a_known_filter_and_paths():
    frequencies, lags = np.linspace(-0.3, 0.3, 61), np.array([10.0, 12.6, 19.1])
    window = np.blackman(63)[1:-1]
    radios = signal.freqs(*signal.cheby1(4, 1, 0.33, analog=True), frequencies)[1]
    shapes = (window * radios)[:, None] * np.exp(-2j * np.pi * np.outer(frequencies, lags))
    shapes /= np.linalg.norm(shapes, axis=0)
    fitter = ModelFitter(frequencies, window, shapes * [1, 0.3, 0.01] @ shapes.conj().T, 0 * window)
    search = OrderSearch(fitter, np.arange(5, 30, 0.5), chip=2, price=1e-6)
    model = search.models(np.array([12]), has_filter=True)[0]
    order = np.argsort(model.lags)
    assert model.powers[order] == pytest.approx([1, 0.3, 0.01], rel=0.01)
    assert np.diff(model.lags[order]) == pytest.approx(np.diff(lags), abs=0.01)


@pytest.mark.parametrize("seed", sweep(range(60), 5))
def test_a_close_pair_through_a_filter_is_right_or_within_its_interval(seed):
    air = Air(seed, 80)
    radios = list(FILTERS.values())[seed % len(FILTERS)](air.frequencies)
    paths = np.array([0, air.rng.uniform(0.8, 1.3)]), amplitude([0, air.rng.uniform(-3, 0)])
    paths = paths[0], paths[1] * air.phases(2)
    result = air.summary(air.through(radios * air.spectrum(*paths)) + air.noise(40))
    low_s, high_s = np.multiply(result["rms_delay_spread_interval_s"], [0.99, 1.01])
    true_s = rms_spread(*paths) * air.chip_s
    assert (
        result["rms_delay_spread_s"] == pytest.approx(true_s, rel=0.05) or low_s < true_s < high_s
    )


@pytest.mark.parametrize(("taps", "cutoff"), sweep([(41, 0.27), (25, 0.24), (95, 0.26)]))
def test_a_digital_filter_rings_before_a_path_and_adds_no_delay(taps, cutoff):
    air = Air(taps, 60)
    radios = signal.freqz(signal.firwin(taps, cutoff, fs=1), worN=air.frequencies, fs=1)[1]
    result = air.summary(air.through(radios) + air.noise(45))
    assert result["mean_excess_delay_s"] < 0.1 * air.chip_s
    assert result["rms_delay_spread_s"] <= result["spread_floor_s"] < 0.4 * air.chip_s


def test_the_windowed_moments_are_the_paths_and_the_windows_together():
    air = Air(1, 40)
    delays, gains = np.array([0, 6.3, 15]), amplitude([-4, 0, -9])
    result = air.summary(air.paths(delays, gains * air.phases(3)) + air.noise(45))
    # The mean square delay of a pulse is that of its spectrum's slope.
    window = np.blackman(10_001)
    own = np.sqrt(np.sum(np.diff(window) ** 2) / np.sum(window**2)) * 10_000 / (2 * np.pi * 1.25)
    in_chips = {key: value / air.chip_s for key, value in result.items() if "window" in key}
    assert in_chips == pytest.approx(
        {
            "window_spread_s": own,
            "windowed_delay_spread_s": np.hypot(rms_spread(delays, gains), own),
            "windowed_mean_delay_s": np.average(delays, weights=gains**2),
        },
        rel=0.01,
    )


def test_each_figure_names_its_estimator():
    air = Air(2, 40)
    room, echo = air.spectrum(*air.room(1.5)), air.spectrum([60], [0.1])
    for spectrum, name in (
        (1 + echo, "paths"),
        (room, "profile"),
        (room + echo, "paths and profile"),
    ):
        estimators = air.summary(air.through(spectrum) + air.noise(30))["estimators"]
        assert estimators["rms_delay_spread_s"] == estimators["mean_excess_delay_s"] == name


@pytest.mark.parametrize(("level_db", "first"), [(-42, -9), (-25, 0)])
def test_delays_count_from_a_path_within_30_db_of_the_strongest(level_db, first):
    air = Air(3, 100)
    result = air.summary(air.paths([0, 9, 12], amplitude([level_db, 0, -6])) + air.noise(40))
    assert delays_of(result, air) == pytest.approx(np.add([0, 9, 12], first), abs=0.05)
    assert result["mean_excess_delay_s"] / air.chip_s == pytest.approx(9.6 + first, abs=0.05)
    assert result["first_arrival_db"] == 30


@pytest.mark.parametrize(
    "probe",
    [chanlab.Probe.zadoff_chu(353, 1, 2), chanlab.Probe.multitone(300, 2)],
    ids=["Zadoff-Chu", "multitone"],
)
@pytest.mark.parametrize("linewidth_hz", [0, 2])
def test_motion_and_phase_noise_give_a_chirp_no_paths(probe, linewidth_hz):
    air = Air(4, 500, probe, locked=True)
    heard = air.through() * air.rayleigh(150) + 0.2 * air.through(delay=3.3) * air.rayleigh(150)
    result = air.summary(heard * air.wander(linewidth_hz, 0) + air.noise(35), tracking=False)
    assert delays_of(result, air) == pytest.approx([0, 3.3], abs=0.05)
    assert result["threshold_db"] > (25 if linewidth_hz else 45)


def test_a_gold_codes_sidelobes_do_not_bend_a_weak_path():
    air = Air(5, 300, chanlab.Probe.gold(7, 11, samples_per_chip=2))
    result = air.summary(air.paths([0, 7.4], amplitude([0, -22])) + air.noise(12))
    assert [each["power_db"] for each in result["paths"]] == pytest.approx([0, -22], abs=0.4)


def test_the_gain_is_that_of_the_code_that_was_sent():
    for seed in range(4):
        air = Air(seed, 30, chanlab.Probe.gold(7, seed, samples_per_chip=2))
        heard = air.paths(*air.room(4))
        gain_db = air.summary(heard + air.noise(30))["total_gain_db"]
        assert gain_db == pytest.approx(air.wire_db + db(mean_power(heard)), abs=0.05)


def test_the_profile_block_gives_a_fading_chirp_one_path():
    air = Air(7, 700, chanlab.Probe.zadoff_chu(211, 1, 2), locked=True)
    heard = air.through() * air.rayleigh(180) + air.noise(35)
    graph, block = gr.top_block(), chanlab.power_delay_profile(air.probe, air.rate_hz, 1000)
    correlator = chanlab.sliding_correlator(air.probe, air.rate_hz, tracking=False)
    graph.connect(blocks.vector_source_c(heard), correlator, block)
    graph.run()
    assert len(block.summary()["paths"]) == 1 and block.summary()["threshold_db"] > 45


def faulty(air, fault):
    """Returns the spectrum that a fault multiplies the probe's by."""
    sent = air.probe.samples.astype(complex)
    if fault == "transmitter_image":
        return 1 + 0.1j * np.fft.fft(sent.conj()) / (np.fft.fft(sent) + 1e-6)
    fine = signal.resample(sent, 8 * len(sent))
    limited = np.tanh(1.3 * np.abs(fine) / np.abs(fine).max()) * np.exp(1j * np.angle(fine))
    return np.fft.fft(signal.resample(limited, len(sent))) / (np.fft.fft(sent) + 1e-6)


@pytest.mark.parametrize(
    ("fault", "probe", "per_chip"),
    [
        ("amplifier_compression", chanlab.Probe.m_sequence(8), 1),
        ("amplifier_compression", chanlab.Probe.m_sequence(9, 0, 3), 3),
        ("transmitter_image", chanlab.Probe.zadoff_chu(211, 1, 2), 2),
        ("dc_block", chanlab.Probe.m_sequence(10, 0, 2), 2),
    ],
)
def test_a_radios_fault_is_taken_out_and_named(fault, probe, per_chip):
    air = Air(6, 80, probe, per_chip, locked="Zadoff" in probe.description)
    delays, gains = air.three_paths()
    spectrum = air.spectrum(delays, gains) * (1 if fault == "dc_block" else faulty(air, fault))
    heard = air.through(spectrum * (np.abs(air.frequencies) < 0.48)) + air.noise(40)
    if fault == "dc_block":
        heard = signal.lfilter([1, -1], [1, -0.985], heard)
    result = air.summary(heard, tracking=bool(air.clock_offset))
    assert fault in result["warning_codes"]
    assert delays_of(result, air) == pytest.approx(delays, abs=0.05)
    assert result["threshold_db"] > 45


@pytest.mark.parametrize("size", [1, 7, 300, 1000])
def test_kept_responses_have_their_neighbours_however_the_stream_is_cut(size):
    responses, breaks = (
        white_noise((1000, 4)).astype(np.complex64),
        np.isin(np.arange(1000), [0, 400, 605]),
    )
    averager = ResponseAverager(4)
    for first in range(0, 1000, size):
        averager.add(responses[first : first + size], None, breaks[first : first + size])
    rows = np.arange(0, 1000, 4)
    step = ~(breaks[rows] | breaks[rows + 1])
    assert np.array_equal(averager.result().neighbours, responses[[rows - step, rows + step]])


@pytest.mark.parametrize("first_seed", sweep(range(0, 60, 6), 1))
def test_a_weak_gold_code_shows_no_sidelobes_and_keeps_its_gain(first_seed):
    """Its noise is strongest in the bins where the code is weakest, and so are its sidelobes."""
    for seed in range(first_seed, first_seed + 6):
        air = Air(seed, 200, chanlab.Probe.gold(7 + 2 * (seed % 2), seed, samples_per_chip=2))
        delays, gains = np.array([0, air.rng.uniform(4, 9)]), amplitude([0, -6]) * air.phases(2)
        clean = air.paths(delays, gains)
        result = air.summary(clean + air.noise(2))
        assert delays_of(result, air) == pytest.approx(delays, abs=0.2), seed
        gain_db = db(mean_power(clean)) + air.wire_db
        assert result["total_gain_db"] == pytest.approx(gain_db, abs=0.5), seed
        assert not any("amplifier" in each for each in result["warnings"]), seed
