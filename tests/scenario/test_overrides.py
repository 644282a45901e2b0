"""An option, a setter or a message takes effect, or is refused."""

import json
import warnings
from pathlib import Path

import numpy as np
import pytest
from gnuradio import chanlab
from scipy.special import j0

from helpers import db, error_db, power, white_noise

RATE_HZ, SENT = 1e5, white_noise(6000).astype(np.complex64)
pytestmark = pytest.mark.filterwarnings("ignore::gnuradio.chanlab.base.errors.MeasurementWarning")


def fitted_paths(scale):
    """The widest spectrum reaches 100 Hz times `scale`."""
    table = [[-30 * scale, 1], [60 * scale, 2]]
    return [
        {"max_doppler_hz": 100 * scale, "k_factor_db": 3, "los_doppler_hz": 40 * scale},
        {"delay_s": 1e-5, "spectrum": "gaussian", "sigma_hz": 20 * scale},
        {"delay_s": 2e-5, "spectrum": "table", "table_hz": table},
        {"delay_s": 3e-5, "spectrum": "static", "doppler_shift_hz": -9 * scale},
    ]


def stages(*own_keys, **shared):
    return {"timeline": [{"duration_s": 0.02, **keys} for keys in own_keys], **shared}


def moving_stages(scale):
    own = (
        {"speed_m_s": 9 * scale},
        {"max_doppler_hz": 100 * scale},
        {"paths": fitted_paths(scale / 2)},
    )
    return stages(*own, profile="Rayleigh", carrier_hz=1e9)


def echo(delay_s):
    """Two equal paths spread by half their distance."""
    return {"paths": [{"max_doppler_hz": 50}, {"delay_s": delay_s, "max_doppler_hz": 50}]}


def noisy(*levels_db):
    noises = ({"noise": {"snr_db": each, "bandwidth_hz": 5e4}} for each in levels_db)
    return stages(*noises, profile="AWGN", signal_power=1)


WALK = {**echo(1e-5), "carrier_hz": 1e9, "speed_m_s": 10}
AREAS = {"area_m": 0.2, "areas": 3}
# Each has the scenario, the option, and the scenario that one would have written instead.
CASES = {
    "own Doppler": ({"paths": fitted_paths(1)}, ("--doppler", 400), {"paths": fitted_paths(4)}),
    "stages' Doppler": (moving_stages(1), ("--doppler", 200), moving_stages(2)),
    "standing stages": (
        stages({"max_doppler_hz": 0}, {"max_doppler_hz": 0}, profile="EPA"),
        ("--doppler", 200),
        stages({}, {}, profile="EPA", max_doppler_hz=200),
    ),
    "stages' paths": (
        stages(echo(1e-5), {"profile": "AWGN"}, echo(9e-5)),
        ("--delay-spread", 2e-5),
        stages(echo(4e-5), {"profile": "AWGN"}, echo(4e-5)),
    ),
    "areas' spreads": (
        {**WALK, "walk": {**AREAS, "spread_range_s": [1e-5, 9e-5]}},
        ("--delay-spread", 2e-5),
        {**WALK, **echo(4e-5), "walk": AREAS},
    ),
    "stages' noise": (noisy(30, 20), ("--snr", 5), noisy(5, 5)),
}


def emulated(command, keys, *options):
    SENT.tofile("in.cf32")
    Path("s.yaml").write_text(json.dumps(keys))
    line = "emulate", "in.cf32", "out.cf32", "--rate", RATE_HZ, "--seed", 1, "--scenario", "s.yaml"
    return command.json(*line, *options), np.fromfile("out.cf32", np.complex64)


@pytest.mark.parametrize("name", CASES)
def test_an_option_that_nothing_takes_reaches_in_and_says_so(command, name):
    keys, option, meant = CASES[name]
    result, output = emulated(command, keys, *option)
    assert error_db(output, emulated(command, meant)[1]) < -80
    assert len(result["warnings"]) == 1 and option[0] in result["warnings"][0]


def test_a_doppler_shift_sets_the_pace_of_a_walk(command):
    walk = {"profile": "EPA", "carrier_hz": 2.99792458e9, "walk": AREAS}
    result, output = emulated(command, {**walk, "speed_m_s": 1}, "--doppler", 200)
    assert error_db(output, emulated(command, {**walk, "speed_m_s": 20})[1]) < -80
    assert not result["warnings"]


def test_an_option_that_something_takes_leaves_the_others_own_values(command):
    paths = [{}, {"delay_s": 1e-5, "max_doppler_hz": 900}]
    result, output = emulated(command, {"paths": paths}, "--doppler", 20)
    assert error_db(output, emulated(command, {"paths": paths, "max_doppler_hz": 20})[1]) < -120
    assert not result["warnings"]


@pytest.mark.parametrize(
    "line",
    [
        "export o.npz --duration 1 --profile AWGN --doppler 5",
        "export o.npz --duration 1 --scenario rays.yaml --doppler 0",
        "bench --profile BirthDeath --delay-spread 1e-6",
        "ber --profile AWGN --doppler 1 10 --modulation bpsk --symbol-rate 1e4 --ebn0 5",
    ],
)
def test_an_option_that_cannot_apply_is_refused(command, line):
    Path("rays.csv").write_text("delay_s,real,imag\n0,1,0\n")
    Path("rays.yaml").write_text("imported: {file: rays.csv}")
    assert command(*line.split()) == 2 and " cannot apply" in command.err


def test_a_sweep_of_a_paths_own_doppler_follows_the_floor_of_dbpsk(command):
    Path("s.yaml").write_text("paths: [{max_doppler_hz: 3}]")
    line = "ber --scenario s.yaml --doppler 100 300 --modulation dbpsk --symbol-rate 1e4 --ebn0 99"
    result = command.json(*line.split(), "--bits", 1e5, "--workers", 1)
    for point in result["points"]:
        floor = (1 - j0(2 * np.pi * point["max_doppler_hz"] / 1e4)) / 2
        assert point["ber"] == pytest.approx(floor, rel=4 / (floor * point["bits"]) ** 0.5)
    assert result["warning_codes"] == ["own_dopplers_scaled"]


def test_a_slider_through_zero_keeps_the_paths_proportions_and_warns_once():
    emulator = chanlab.Emulator(chanlab.Scenario(paths=fitted_paths(1), carrier_hz=1e9), RATE_HZ, 1)
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        for doppler_hz in 50, 0:
            emulator.set_max_doppler_hz(doppler_hz)
        assert np.ptp(abs(emulator.process(np.ones(9000))[2000:])) < 1e-4
        emulator.set_max_doppler_hz(300)
    assert len(caught) == 1
    emulator.set_speed_m_s(299_792_458 * 200 / 1e9)
    first, second, *_ = emulator.scenario.paths
    assert (first.max_doppler_hz, first.los_doppler_hz, second.sigma_hz) == pytest.approx(
        (200, 80, 40)
    )


def test_the_setters_reach_into_stages_or_warn():
    own = {"profile": "AWGN", "noise": {"snr_db": 30}}
    emulator = chanlab.Emulator(chanlab.Scenario(**stages(own, own)), RATE_HZ, 1)
    emulator.set_snr_db(6)
    assert db(power(emulator.process(np.zeros(50_000))[1000:])) == pytest.approx(-6, abs=0.1)
    with pytest.warns(UserWarning, match="nothing follows from max_doppler_hz"):
        emulator.set_max_doppler_hz(5)
    own = {"profile": "Rayleigh", "polarization": {"cross_coupling_db": -3}}
    emulator = chanlab.Emulator(chanlab.Scenario(**stages(own, own)), RATE_HZ, 1)
    emulator.set_cross_coupling_db(-200)
    assert abs(emulator.process(np.ones(5000))[1, 1000:]).max() < 1e-6


def test_a_networks_changes_reach_in_too():
    link = {"from": "a", "to": "b", **stages({"paths": fitted_paths(1)}, echo(1e-5))}
    network = chanlab.Network(
        {"sample_rate_hz": RATE_HZ, "nodes": {"a": {}, "b": {}}, "links": [link]}
    )
    with pytest.warns(UserWarning, match="the link from a to b: .* max_doppler_hz scales"):
        network.set_link("a", "b", max_doppler_hz=10)
    assert network.link_scenario("a", "b").timeline[1].paths[0].max_doppler_hz == pytest.approx(5)
    with pytest.warns(UserWarning, match="would take profile"):
        network.set_link("a", "b", profile="AWGN")
    assert network.process({"a": np.ones(9000)})["b"][-1] == pytest.approx(1, abs=1e-4)
