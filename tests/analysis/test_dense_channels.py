"""Rooms, filters and close pairs. The signals are made in NumPy."""

import numpy as np
import pytest
from gnuradio import chanlab

from helpers import db, shared, sweep, white_noise
from validation.air import FILTERS, Air, amplitude, mean_power, rms_spread

PROBES = {
    "511 chips": (chanlab.Probe.m_sequence(9, 0, 2), 2),
    "one sample a chip": (chanlab.Probe.m_sequence(10), 1),
    "square chips": (chanlab.Probe.m_sequence(8, 0, 4, None), 4),
    "Zadoff-Chu": (chanlab.Probe.zadoff_chu(353, 1, 2), 2),
}


def air_for(name, seed, periods=60):
    return Air(seed, periods, *PROBES[name], locked=name == "Zadoff-Chu")


def listed_spread(result):
    delays, levels_db = np.transpose(
        [(each["delay_s"], each["power_db"]) for each in result["paths"]]
    )
    return rms_spread(delays, amplitude(levels_db))


def assert_figures_agree(result):
    spread_s, floor_s = result["rms_delay_spread_s"], result["spread_floor_s"]
    assert len(result["paths"]) > 1 or spread_s <= floor_s
    assert abs(spread_s - listed_spread(result)) <= max(floor_s, 0.1 * spread_s)
    assert all(each["power_db"] >= -result["threshold_db"] - 1e-6 for each in result["paths"])


@pytest.mark.parametrize("name", PROBES)
@pytest.mark.parametrize("chips", sweep([1, 0.5, 3]))
def test_a_still_room_reads_the_same_at_every_sampling_phase(name, chips):
    air = air_for(name, int(10 * chips))
    spectrum, results = air.spectrum(*air.room(chips)), []
    spectrum *= np.abs(air.frequencies) < 0.46  # as a radio's filters would
    for _ in range(4):
        air.start += 0.25
        results.append(air.summary(air.through(spectrum) + air.noise(30)))
        assert_figures_agree(results[-1])
    spreads = [each["rms_delay_spread_s"] for each in results]
    assert max(spreads) / min(spreads) < 1.03
    gain_db = air.wire_db + db(mean_power(air.through(spectrum)))
    tolerance_db = 0.4 if air.per_chip == 1 else 0.05  # its outer 5% are left out
    assert [each["total_gain_db"] for each in results] == pytest.approx(
        [gain_db] * 4, abs=tolerance_db
    )


def test_many_rooms_give_their_rays_spread():
    air, ratios = air_for("511 chips", 1, 12), []
    for _ in range(25):
        delays, gains = air.room(4)
        measured_s = air.summary(air.paths(delays, gains) + air.noise(30))["rms_delay_spread_s"]
        ratios.append(measured_s / air.chip_s / rms_spread(delays, gains))
    assert np.mean(ratios) == pytest.approx(1, abs=3 * np.std(ratios) / 5)


@pytest.mark.parametrize("name", PROBES)
@pytest.mark.parametrize("kind", FILTERS)
def test_a_filter_makes_no_paths(name, kind):
    air = air_for(name, 2)
    radios, (delays, gains) = FILTERS[kind](air.frequencies), air.three_paths()
    cable = air.summary(air.through(radios) + air.noise(30))
    assert len(cable["paths"]) == 1 and cable["mean_excess_delay_s"] < 0.05 * air.chip_s
    assert cable["rms_delay_spread_s"] <= cable["spread_floor_s"] < 0.4 * air.chip_s
    echoes = air.summary(air.through(radios * air.spectrum(delays, gains)) + air.noise(30))
    assert [each["delay_s"] / air.chip_s for each in echoes["paths"]] == pytest.approx(
        delays, abs=0.6 if air.per_chip == 1 else 0.2
    )
    assert [each["power_db"] for each in echoes["paths"]] == pytest.approx(
        [0, -10, -20], abs=2 if air.per_chip == 1 else 1
    )
    assert echoes["rms_delay_spread_s"] / air.chip_s == pytest.approx(
        rms_spread(delays, gains), rel=0.07
    )


def test_fading_paths_through_a_filter():
    air = air_for("511 chips", 3, 1000)
    delays, gains = air.three_paths()
    radios = FILTERS["Chebyshev"](air.frequencies)
    samples = sum(
        air.through(radios * air.spectrum([delay], [gain])) * air.rayleigh(100)
        for delay, gain in zip(delays, gains, strict=True)
    )
    result = air.summary(samples + air.noise(30))
    assert [each["power_db"] for each in result["paths"]] == pytest.approx([0, -10, -20], abs=0.5)
    assert result["rms_delay_spread_s"] / air.chip_s == pytest.approx(
        rms_spread(delays, gains), rel=0.03
    )


@pytest.mark.parametrize("phase", [0, 1.5, 3])
@pytest.mark.parametrize(("chips", "level_db"), [(0.6, 0), (0.9, 0), (1.5, -20), (4, -40)])
def test_a_resolved_pair_stays_two_paths(chips, level_db, phase):
    air, delays = air_for("511 chips", 4, 200), np.array([0, chips])
    gains = amplitude([0, level_db]) * np.exp([0, 1j * phase])
    result = air.summary(air.paths(delays, gains) + air.noise(40))
    assert [each["delay_s"] / air.chip_s for each in result["paths"]] == pytest.approx(
        delays, abs=0.02
    )
    assert result["rms_delay_spread_s"] / air.chip_s == pytest.approx(
        rms_spread(delays, gains), rel=0.03
    )


def test_a_calibration_resolves_three_close_paths_and_lowers_the_floor():
    air, delays = air_for("511 chips", 5), np.array([0, 1.0, 2.2])
    radios, gains = FILTERS["CIC"](air.frequencies), amplitude([0, -3, -6]) * air.phases(3)
    calibration = chanlab.load_calibration(air.sound(air.through(radios) + air.noise(50)))
    samples = air.through(radios * air.spectrum(delays, gains)) + air.noise(35)
    result = air.summary(samples, calibration=calibration)
    assert [each["delay_s"] / air.chip_s for each in result["paths"]] == pytest.approx(
        delays, abs=0.03
    )
    assert result["spread_floor_s"] < 0.5 * air.summary(samples)["spread_floor_s"]


def test_a_weak_echo_shows_in_many_snapshots_and_a_short_range_is_told():
    air = air_for("511 chips", 6, 1000)
    result = air.summary(air.paths([0, 6], amplitude([0, -10])) + air.noise(-17))
    assert [each["power_db"] for each in result["paths"]] == pytest.approx([0, -10], abs=0.5)
    assert result["total_gain_db"] == pytest.approx(air.wire_db + db(1.1), abs=0.3)
    assert "dynamic range is only 13 dB" in str(result["warnings"])


def test_separate_receive_buffers_lie_on_one_axis():
    air = Air(7, 1, rate_hz=1e6)
    starts = np.cumsum(air.rng.integers(5000, 15_000, 150))
    air.ticks = (starts[:, None] + np.arange(4096.0)).ravel()
    result = air.summary(air.paths([0, 4.3], [1, 0.5]) + air.noise(35), max_cfo_hz=1e4)
    assert [each["delay_s"] / air.chip_s for each in result["paths"]] == pytest.approx(
        [0, 4.3], abs=0.01
    )
    assert not result["warnings"]


@pytest.mark.filterwarnings("ignore::UserWarning")
@pytest.mark.parametrize("added_db", [None, -10, -3, 3, 8])
def test_repeats_of_a_real_link_agree_however_weak(added_db):
    """Its amplifier makes a ghost at -23 dB and 355 us, which noise brings near the threshold."""
    folder, results = shared("recordings/powder-pn511"), []
    for seed, file in enumerate(sorted(folder.glob("ho*.cf32"))):
        samples = np.fromfile(file, np.complex64)
        size = 0 if added_db is None else amplitude(added_db) * np.std(samples)
        noisy = samples + size * white_noise(len(samples), seed)
        results.append(chanlab.sound(noisy, folder / "probe.cf32", 2.5e6).summary())
        assert_figures_agree(results[-1])
    assert all(each["rms_delay_spread_s"] < each["spread_floor_s"] < 1e-6 for each in results)


def test_no_filter_passes_for_an_early_path():
    """Where an echo hides the ringing, what is left of the filter looks like one weak pulse."""
    for seed in range(30):
        air = air_for("511 chips", seed)
        radios = FILTERS["Chebyshev"](air.frequencies * air.rng.uniform(1, 1.08))
        samples = air.through(radios * air.spectrum(*air.three_paths())) + air.noise(30)
        # At the threshold itself, 50 dB down, a filter's tail and a path can be a toss-up.
        levels_db = [each["power_db"] for each in air.summary(samples)["paths"]]
        assert sum(level_db > -48 for level_db in levels_db) == 3, seed
