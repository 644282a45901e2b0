"""analyze, fit and replay."""

import json
import re
from pathlib import Path

import numpy as np
import pytest
from gnuradio import chanlab
from scipy import io

from helpers import band_limited_noise, db, error_db, power, shared, white_noise

RATE_HZ, PROBE = 4e6, chanlab.Probe.m_sequence(7, samples_per_chip=2)


def sounded(command, scenario, folder, periods=30_000, seed=1, *options):
    faded = chanlab.Emulator(scenario, RATE_HZ, seed).process(np.tile(PROBE.samples, periods))
    fields = {"core:datatype": "cf32_le", "core:num_channels": scenario.outputs}
    Path("rx.sigmf-meta").write_text(json.dumps({"global": fields}))
    faded.T.tofile("rx.sigmf-data")
    return command.json(
        "sound", "rx", "--rate", RATE_HZ, "--degree", 7, "--sps", 2, "--out", folder, *options
    )


def test_statistics_of_two_rayleigh_paths(command):
    paths = [{}, {"delay_s": 2e-6, "power_db": -1}, {"delay_s": 9e-6, "power_db": -30}]
    sounded(
        command, chanlab.Scenario(paths=paths, max_doppler_hz=300, noise={"snr_db": 40}), "<a&b>"
    )
    result = command.json("analyze", "<a&b>", "--report", "r.html")
    assert result["max_excess_delay_s"] == pytest.approx(2e-6, rel=0.01)
    assert result["coherence_bandwidth_50_hz"] == pytest.approx(1 / (3 * 2e-6), rel=0.03)
    assert result["coherence_bandwidth_50_rule_hz"] == pytest.approx(
        0.2 / result["rms_delay_spread_s"]
    )
    assert result["coherence_time_s"] == pytest.approx(
        1.521 / (2 * np.pi * 300), rel=0.06
    )  # J0 = 0.5
    assert result["coherence_time_rule_s"] == pytest.approx(0.423 / 300, rel=0.05)
    # 300 cycles give 220 fades, so these scatter by 7%.
    crossings = np.sqrt(2 * np.pi) * 300 * 0.1**0.5 * np.exp(-0.1)
    assert result["level_crossing_rate_hz"] == pytest.approx(crossings, rel=0.2)
    assert result["average_fade_duration_s"] == pytest.approx(-np.expm1(-0.1) / crossings, rel=0.2)
    assert result["k_factor_db"] < 0 and result["stationary_time_s"] == result["observed_time_s"]
    assert next(fit for fit in result["envelope_fits"] if fit["law"] == "rayleigh")["delta_aic"] < 4
    page = Path("r.html").read_text()
    assert page.count("data:image/png") == 8 and "&lt;a&amp;b&gt;" in page and "<a&b>" not in page
    assert not re.search("https?:", page) and "m-sequence of 127 chips" in page
    assert command("analyze", "<a&b>") == 0 and "Coherence bandwidth" in command.out


def test_stationarity_ends_with_the_room(command):
    rooms = [
        {"duration_s": 0.5, "fade_s": 0.01, "paths": [{}, {"delay_s": 2e-6 * k, "power_db": 6}]}
        for k in (1, 2, 3, 4)
    ]
    sounded(
        command,
        chanlab.Scenario(timeline=rooms, max_doppler_hz=600),
        "s",
        30_000,
        1,
        "--no-tracking",
    )
    assert 0.05 < command.json("analyze", "s")["stationary_time_s"] < 0.5


@pytest.mark.parametrize(
    ("path", "law", "value"),
    [
        ({"k_factor_db": 6}, "rice", 6),
        ({"envelope": "nakagami", "nakagami_m": 4}, "nakagami", 4),
        ({"envelope": "weibull", "weibull_shape": 5}, "weibull", 5),
        ({"envelope": "lognormal", "sigma_db": 3}, "lognormal", 3),
        ({"envelope": "suzuki", "sigma_db": 6}, "suzuki", 6),
    ],
)
def test_the_true_envelope_law_ranks_first(command, path, law, value):
    gains = chanlab.Emulator(chanlab.Scenario(paths=[path], max_doppler_hz=50), 1e3, 1).true_gains(
        np.arange(20_000) * 113
    )
    np.save("h.npy", gains.T * np.eye(8)[2])
    result = command.json("analyze", "h.npy", "--tap-spacing", 1e-8)
    best = result["envelope_fits"][0]
    assert (best["law"], *best["parameters"].values()) == (law, pytest.approx(value, rel=0.08))
    assert law != "rice" or result["k_factor_db"] == pytest.approx(6, abs=0.3)


def test_every_file_format_gives_the_two_ray_spread(command):
    taps = np.zeros(64, complex)
    taps[[10, 30]] = 1, 0.5j  # 100 ns apart: a spread of 40 ns
    responses = taps + 1e-4 * white_noise((5, 64))
    np.save("rows.npy", responses)
    io.savemat("columns.mat", {"h": responses.T, "delay_ns": np.arange(64) * 5.0})
    Path("a.csv").write_text(
        "Delay (ns);re;im\n"
        + "".join(f"{5 * i};{h.real};{h.imag}\n" for i, h in enumerate(responses[0])).replace(
            ".", ","
        )
    )
    Path("b.csv").write_text(
        "delay_s,power_db\n"
        + "".join(f"{5e-9 * i},{db(abs(h) ** 2)}\n" for i, h in enumerate(responses[0]))
    )
    lines = [f"{h.imag},ok,{h.real},{5 * i}\n" for i, h in enumerate(responses[0])]
    Path("d.csv").write_text("im,note,re,delay_ns\n" + "".join(lines))
    np.savetxt("c.csv", responses, delimiter=",")
    hz = np.linspace(2e9, 2.2e9, 401)
    sweep = np.exp(-2j * np.pi * np.outer(hz, [50e-9, 150e-9])) @ [1, 0.5j]
    lines = [
        f"{f / 1e9} 0 0 {abs(h)} {np.angle(h, deg=True)} 0 0 0 0\r\n"
        for f, h in zip(hz, sweep, strict=True)
    ]
    Path("v.S2P").write_bytes(
        ("! made here\r\n# GHz S MA R 50\r\n" + "".join(lines)).encode("utf-8-sig")
    )
    for line in (
        "rows.npy --rate 2e8",
        "columns.mat",
        "a.csv",
        "b.csv",
        "d.csv",
        "c.csv --tap-spacing 5e-9",
        "v.S2P",
    ):
        result = command.json("analyze", *line.split(), "--report", "r.html")
        assert (result["rms_delay_spread_s"], result["peak_delay_s"]) == pytest.approx(
            (40e-9, 50e-9), rel=0.01
        )
    assert command("analyze", "rows.npy") == 2 and "--tap-spacing" in command.err


def test_other_peoples_measurements(command):
    folder = shared("recordings")
    result = command.json("analyze", folder / "vna/data01.mat", "--band", 5.3e9, 6.3e9)
    assert (result["rms_delay_spread_s"], result["peak_delay_s"]) == pytest.approx(
        (52e-9, 38e-9), rel=0.1
    )
    assert command.json("analyze", folder / "vna/data01.mat")[
        "rms_delay_spread_s"
    ] == pytest.approx(52e-9, rel=0.1)
    assert command.json("analyze", folder / "vna/20.S2P")["snapshots"] == 1
    result = command.json("analyze", *folder.glob("factory-cir/*.mat"), "--tap-spacing", 1.6e-9)
    assert (
        result["warning_codes"][0] == "low_dynamic_range" and result["rms_delay_spread_s"] < 70e-9
    )


def assert_alike(first, second):
    assert second["rms_delay_spread_s"] == pytest.approx(first["rms_delay_spread_s"], rel=0.05)
    strong = [
        [path for path in result["paths"] if path["power_db"] > -20] for result in (first, second)
    ]
    assert [path["power_db"] for path in strong[1]] == pytest.approx(
        [path["power_db"] for path in strong[0]], abs=1
    )


def test_sound_fit_emulate_sound(command):
    paths = [
        {"k_factor_db": 5, "los_doppler_hz": 100},
        {"delay_s": 1.3e-6, "power_db": -3, "spectrum": "gaussian", "sigma_hz": 120},
        {"delay_s": 3.1e-6, "power_db": -8, "spectrum": "gaus1"},
        {"delay_s": 6e-6, "power_db": -12, "spectrum": "static", "doppler_shift_hz": -150},
    ]
    truth = chanlab.Scenario(paths=paths, max_doppler_hz=400, noise={"snr_db": 35})
    first = sounded(command, truth, "first", 60_000, 1, "--no-tracking")
    command.json("fit", "first", "--out", "fit.yaml")
    fitted = chanlab.Scenario.load("fit.yaml")
    assert [path.spectrum for path in fitted.paths] == ["jakes", "gaussian", "table", "static"]
    assert (fitted.paths[0].k_factor_db, fitted.paths[3].doppler_shift_hz) == pytest.approx(
        (5, -150), abs=1
    )
    second = sounded(
        command, fitted.replace(noise={"snr_db": 35}), "second", 60_000, 2, "--no-tracking"
    )
    assert_alike(first, second)
    assert second["doppler_spread_hz"] == pytest.approx(first["doppler_spread_hz"], rel=0.1)


def test_fit_keeps_the_coupling(command):
    keys = {
        "paths": [{}, {"delay_s": 2e-6}],
        "max_doppler_hz": 500,
        "polarization": {"cross_coupling_db": -8},
    }
    sounded(command, chanlab.Scenario(**keys), "s")
    fitted = chanlab.Scenario.from_dict(command.json("fit", "s", "--out", "fit.yaml")["scenario"])
    assert (fitted.outputs, fitted.polarization.cross_coupling_db) == pytest.approx(
        (2, -8), abs=0.5
    )
    assert [path.max_doppler_hz for path in fitted.paths] == pytest.approx([500, 500], rel=0.1)


def test_the_loop_on_a_powder_capture(command):
    folder = shared("recordings/powder-pn511")
    probe = "--rate", 2.5e6, "--probe", folder / "probe.cf32"
    first = command.json("sound", folder / "honors_to_hospital_rep0.cf32", *probe, "--out", "first")
    assert (
        command.json("fit", "first", "--out", "fit.yaml")["warning_codes"][-1]
        == "too_short_to_fade"
    )
    assert command("probe", "tx.cf32", *probe, "--periods", 50) == 0
    assert (
        command(
            "emulate",
            "tx.cf32",
            "rx.cf32",
            "--rate",
            2.5e6,
            "--scenario",
            "fit.yaml",
            "--snr",
            30,
            "--seed",
            1,
        )
        == 0
    )
    assert_alike(first, command.json("sound", "rx.cf32", *probe))


@pytest.mark.parametrize("ratio", [1, 0.5, 2.5])
def test_replay_is_within_30_db_of_the_channel(command, ratio):
    paths = [{}, {"delay_s": 0.7e-6, "power_db": -3}, {"delay_s": 4.2e-6, "power_db": -9}]
    truth = chanlab.Scenario(paths=paths, max_doppler_hz=40)
    sounded(command, truth.replace(noise={"snr_db": 45}), "s", 2000, 7, "--no-tracking")
    Path("sub").mkdir()
    Path("sub/r.yaml").write_text("{replay: {sounding: ../s, lead_s: 8e-6}, normalize: false}")
    rate_hz, count = ratio * RATE_HZ, int(ratio * 400_000)
    sent = band_limited_noise(count, edge=0.18 / ratio)  # the flat part of the probe's band
    original = chanlab.Emulator(truth, rate_hz, 7).process(sent)
    replayed = chanlab.Emulator(chanlab.Scenario.load("sub/r.yaml"), rate_hz).process(sent)
    assert (
        error_db(replayed[2000 + round(8e-6 * rate_hz) :][: count - 3000], original[2000:-1000])
        < -30
    )


def test_replay_loops_without_a_click_or_holds_its_end(command):
    sounded(command, chanlab.Scenario(paths=[{}], max_doppler_hz=100), "s", 1001)
    command.json("fit", "s", "--replay", "--out", "r.yaml")
    scenario = chanlab.Scenario.load("r.yaml")
    looped = chanlab.Emulator(scenario, RATE_HZ).process(np.ones(1_000_000))[500:]
    assert np.abs(np.diff(looped)).max() < 1e-3 and db(power(looped)) == pytest.approx(0, abs=1)
    lap = (1000 - 64) * len(PROBE)
    assert error_db(looped[lap:], looped[:-lap]) < -50
    once = scenario.replace(replay=scenario.replay.replace(loop=False))
    assert (
        np.ptp(np.abs(chanlab.Emulator(once, RATE_HZ).process(np.ones(300_000))[260_000:])) < 1e-5
    )
