"""Oscillators, walks, late echoes and long runs. The signals are made in NumPy."""

import numpy as np
import pytest
from gnuradio import chanlab
from gnuradio.chanlab.analysis.accumulate.tap_history import HistoryKeeper

from helpers import db, error_db, sweep, white_noise
from validation.air import FILTERS, Air, amplitude

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")
SHORT = chanlab.Probe.m_sequence(7, 0, 2)
JAKES = 0.5**0.5  # its RMS spread over its maximum


@pytest.mark.parametrize("kind", ["echoes", "room", "tone"])
def test_a_still_link_has_no_doppler_however_the_oscillators_wander(kind):
    air = Air(1, 1200, chanlab.Probe.cw() if kind == "tone" else None)
    paths = air.room(2) if kind == "room" else air.three_paths()
    sounding = air.sound(air.paths(*paths) * air.wander(5, 150) + air.noise(30))
    result = sounding.statistics()
    assert (result["doppler_spread_hz"], result["doppler_shift_hz"], result["warnings"]) == (
        0,
        0,
        [],
    )
    assert {(path.spectrum, path.doppler_shift_hz) for path in sounding.fit().paths} == {
        ("static", 0)
    }


def test_a_steady_path_shows_the_oscillators_to_a_fading_one():
    air = Air(2, 6000, SHORT)
    samples = air.through() + 0.5 * air.through(delay=6) * air.rayleigh(60)
    steady, fading = air.summary(samples * air.wander(20, 200) + air.noise(30))["paths"]
    assert steady["doppler_spread_hz"] == 0
    assert fading["doppler_spread_hz"] == pytest.approx(60 * JAKES, rel=0.2)  # of 36 cycles


@pytest.mark.parametrize("drift_hz_s", [0, 400])
def test_fading_alone_keeps_its_doppler_or_is_withheld(drift_hz_s):
    air = Air(3, 12_000, SHORT)
    samples = air.through() * air.rayleigh(25) * air.wander(0, drift_hz_s) + air.noise(30)
    result = air.sound(samples).statistics()
    if drift_hz_s:
        assert result["doppler_spread_hz"] is result["coherence_time_s"] is None
        assert result["warning_codes"][0] == "oscillator_wander"
    else:
        assert result["doppler_spread_hz"] == pytest.approx(25 * JAKES, rel=0.2)
        assert not result["warnings"]


LEVELS_DB = {
    "holds": lambda share: 0 * share,
    "falls": lambda share: -25 * share,
    "swings": lambda share: 8 * np.sin(2 * np.pi * 1.5 * share),
}


@pytest.mark.parametrize("level", LEVELS_DB)
@pytest.mark.parametrize("k_db", sweep([10, 4, 17]))
def test_k_is_that_of_the_fading_and_not_of_the_walk(level, k_db):
    air = Air(k_db, 8000, SHORT)
    gain = amplitude(k_db) * air.tone(300) + air.rayleigh(500)
    levels_db = LEVELS_DB[level](air.ticks / air.ticks[-1])
    sounding = air.sound(air.through() * gain * amplitude(levels_db - k_db) + air.noise(45))
    result = sounding.statistics()
    assert result["k_factor_db"] == pytest.approx(k_db, abs=1.2)  # 400 cycles scatter by 0.4 dB
    assert sounding.fit().paths[0].k_factor_db == pytest.approx(k_db, abs=2)
    assert result.get("local_mean_range_db", 0) == pytest.approx(np.ptp(levels_db), abs=3)


def test_too_few_cycles_withhold_the_fading_and_warn_the_fit():
    air = Air(4, 1500, SHORT)
    result = air.sound(air.through() * air.rayleigh(8) + air.noise(30)).statistics()
    assert result["k_factor_db"] is result["doppler_spread_hz"] is None
    assert result["warning_codes"][0] == "few_fading_cycles"
    sounding = air.sound(air.through() * air.rayleigh(80) + air.noise(30))
    assert not sounding.summary()["warnings"]
    with pytest.warns(UserWarning, match=r"about 1\d cycles"):
        sounding.fit()


@pytest.mark.parametrize("seed", sweep(range(4)))
@pytest.mark.parametrize(("rise_periods", "level_db"), [(0.01, 0), (1, 10), (30, 0)])
def test_an_echo_that_appears_half_way(rise_periods, level_db, seed):
    air = Air(seed, 1000)
    on = np.clip((air.ticks - 500.4 * air.length) / (rise_periods * air.length), 0, 1)
    echo = amplitude(level_db) * on * air.through(delay=10 + 50 * seed) * air.rayleigh(150)
    result = air.summary(air.through() * air.rayleigh(150) + echo + air.noise(30))
    assert (result["gaps"], len(result["paths"])) == (0, 2)
    assert result["paths"][1]["doppler_spread_hz"] == pytest.approx(150 * JAKES, rel=0.3)


@pytest.mark.parametrize("radios", [None, "Chebyshev"])
@pytest.mark.parametrize("chips", [0.7, 4])
def test_the_fit_and_the_replay_of_a_room_have_its_response(chips, radios, tmp_path):
    air = Air(5, 100)
    spectrum = air.spectrum(*air.room(chips)) * (FILTERS[radios](air.frequencies) if radios else 1)
    sounding = air.sound(air.through(spectrum) + air.noise(35))
    sounding.save(tmp_path)
    in_band, first = np.abs(air.frequencies) < 0.18, sounding.summary()
    for scenario in (sounding.fit(), chanlab.Scenario(replay={"sounding": str(tmp_path)})):
        sent = np.tile(air.probe.samples, 20)
        again = chanlab.Emulator(scenario, air.rate_hz, 1).process(sent)[air.length :]
        measured = np.abs(np.fft.fft(again[-air.length :]) / np.fft.fft(air.probe.samples))[
            in_band
        ][1:]
        wanted = np.abs(spectrum[in_band][1:])
        assert error_db(measured * wanted.mean() / measured.mean(), wanted) < -30
        second = air.summary(again + 1e-3 * white_noise(len(again)))
        assert second["rms_delay_spread_s"] == pytest.approx(first["rms_delay_spread_s"], rel=0.02)
        assert second["total_gain_db"] == pytest.approx(0, abs=0.5)


def test_the_fit_of_a_room_keeps_what_moves_in_it():
    air = Air(6, 6000, SHORT)
    samples = air.paths(*air.room(1)) + amplitude(-12) * air.through(delay=14) * air.rayleigh(100)
    fitted = air.sound(samples * air.wander(3, 50) + air.noise(35)).fit()
    moving = max(
        (path for path in fitted.paths if path.spectrum != "static"), key=lambda path: path.power_db
    )
    assert len(fitted.paths) > 6 and moving.max_doppler_hz == pytest.approx(100, rel=0.3)


def history_of(gains, chunk=5000):
    keeper = HistoryKeeper(4, None, 1.0, 1.0)
    for first in range(0, len(gains), chunk):
        part = gains[first : first + chunk, None] * [1, 0, 0, 0] + 1e-3 * white_noise((1, 4))
        keeper.add(part.astype(np.complex64), np.zeros(len(part), bool))
    return keeper.result()


@pytest.mark.parametrize("count", [30_000, 123_456, 900_000])
def test_the_history_samples_a_long_run_evenly(count):
    time = np.arange(count)
    history = history_of((1 + time / count) * np.exp(0.5j * time))
    shares = np.abs(history.rows[:, 0]) - 1
    assert history.step_s == 1 and len(shares) <= 24_576
    assert np.quantile(shares, [0.1, 0.5, 0.9]) == pytest.approx([0.1, 0.5, 0.9], abs=0.1)


@pytest.mark.parametrize(("late_radians", "step"), [(1e-3, 64), (0.05, 4), (0.5, 1)])
def test_the_history_averages_only_what_stays_slow(late_radians, step):
    turns = np.where(np.arange(900_000) < 700_000, 1e-3, late_radians)
    history = history_of(np.exp(1j * np.cumsum(turns)))
    assert history.step_s == step
    assert db(np.abs(history.rows[:, 0]).min() ** 2) > -0.1


def test_the_history_does_not_depend_on_how_the_stream_is_cut():
    gains = np.exp(0.01j * np.arange(40_000))
    assert np.array_equal(history_of(gains, 77).rows, history_of(gains, 9000).rows)


def test_a_replay_leaves_the_oscillators_out(tmp_path):
    air = Air(8, 1000)
    air.sound(air.paths(*air.three_paths()) * air.wander(5, 150) + air.noise(35)).save(tmp_path)
    emulator = chanlab.Emulator(chanlab.Scenario(replay={"sounding": str(tmp_path)}), 1e5)
    gain = emulator.process(np.ones(35_000))[100:]
    assert error_db(gain, np.full(len(gain), gain.mean())) < -25


def test_a_spread_under_the_floor_reads_so_in_text_and_stays_a_number(command):
    air = Air(9, 60)
    sounding = air.sound(air.through(FILTERS["CIC"](air.frequencies)) + air.noise(30))
    sounding.save("cable")
    assert 0 <= command.json("analyze", "cable")["rms_delay_spread_s"] < 228e-9
    assert command("analyze", "cable") == 0
    for text in (command.out, repr(sounding), sounding.plot().axes[0].get_title()):
        assert "under the floor of 228 ns" in text


@pytest.mark.parametrize("root", [1, 7])
def test_a_chirp_tells_of_its_carrier_and_of_the_paths_that_fading_makes(root):
    air = Air(10, 400, chanlab.Probe.zadoff_chu(353, root, 2), locked=True)
    samples = air.through() * air.rayleigh(120) + air.noise(40)
    assert "cannot tell carrier offsets 3541 Hz apart" in str(air.summary(samples)["warnings"])
    result = air.summary(samples, max_cfo_hz=1000)
    assert "carrier_offset_ambiguous" not in result["warning_codes"]
    assert ("false_paths_of_probe" in result["warning_codes"]) == (root > 1)


@pytest.mark.parametrize("k_db", [3, 7])
@pytest.mark.parametrize("changes", [False, True])
def test_a_rician_channel_is_stationary_until_its_paths_change(command, k_db, changes):
    """These snapshots hold 4,000 cycles of the fastest fading, which is many local profiles."""
    count, rng = 40_000, np.random.default_rng(k_db)
    steps = np.arange(count)

    def rayleigh():
        shifts = 0.1 * np.cos(np.pi * (np.arange(32) + rng.random(32)) / 32)
        return np.exp(2j * np.pi * (np.outer(steps, shifts) + rng.random(32))).sum(1) / 32**0.5

    responses = 1e-3 * white_noise((count, 32))
    responses[:, 8] += np.exp(2j * np.pi * 0.08 * steps) + amplitude(-k_db) * rayleigh()
    responses[:, 12] += 0.4 * rayleigh()
    responses[count // 2 :, 16] += changes * 1.2 * rayleigh()[count // 2 :]
    np.save("h.npy", responses)
    axes = "--tap-spacing", 1e-7, "--delay-axis", 1, "--interval", 1e-3
    result = command.json("analyze", "h.npy", *axes)
    assert result["observed_time_s"] == pytest.approx(40, rel=0.01)
    if changes:
        assert 1 < result["stationary_time_s"] <= 25
    else:
        assert result["stationary_time_s"] == result["observed_time_s"]


@pytest.mark.parametrize("seed", sweep(range(3)))
def test_separate_buffers_of_a_fading_channel_keep_their_first_path(seed):
    air = Air(seed, 1)
    air.ticks = (
        np.cumsum(air.rng.integers(8300, 16_000, 200))[:, None] + np.arange(8192.0)
    ).ravel()
    samples = air.through() * air.rayleigh(25) + 0.4 * air.through(delay=4) * air.rayleigh(25)
    result = air.summary(samples + air.noise(25))
    assert [path["delay_s"] / air.chip_s for path in result["paths"]] == pytest.approx(
        [0, 4], abs=0.1
    )
