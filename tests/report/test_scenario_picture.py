"""A scenario's picture, against closed forms and against what the emulator does to a signal."""

from pathlib import Path

import numpy as np
import pytest
from gnuradio import chanlab
from matplotlib.figure import Figure
from scipy.special import erf

from helpers import db

LIGHT_M_S = 299_792_458
STATIC = {"spectrum": "static"}


def drawn(scenario, which, **options):
    """Draws one of the four plots, and returns its axes."""
    axes = Figure().subplots()
    scenario.plot([None] * which + [axes], **{"seed": 5, **options})
    return axes


def curves(axes):
    return {line.get_label(): line.get_xydata().T for line in axes.lines}


def test_profile_is_the_table_scaled_to_a_power_of_one():
    # 3GPP TS 36.101, table B.2.1-2
    delays_ns, table_db = [0, 30, 70, 90, 110, 190, 410], [0, -1, -2, -3, -8, -17.2, -20.8]
    axes = drawn(chanlab.Scenario.from_profile("EPA", gain_db=-7), 0)
    delays, levels_db = curves(axes)["paths"]
    assert axes.get_xlabel() == "Delay (ns)" and delays == pytest.approx(delays_ns)
    assert levels_db == pytest.approx(table_db - db(np.sum(10 ** (np.array(table_db) / 10))) - 7)
    assert "RMS spread 43.1 ns" in axes.get_title()


def bins_of(shifts, cumulative):
    half = (shifts[1] - shifts[0]) / 2
    return cumulative(shifts + half) - cumulative(shifts - half)


def test_rician_spectrum_is_clarkes_and_a_line():
    path = {"k_factor_db": db(3), "los_doppler_ratio": -0.4}
    shown = curves(drawn(chanlab.Scenario(paths=[path], max_doppler_hz=40), 1))
    shifts, levels_db = shown["path 1: jakes"]
    expected = bins_of(shifts, lambda hz: np.arcsin(np.clip(hz / 40, -1, 1)) / np.pi) / 4
    assert 10 ** (levels_db / 10) == pytest.approx(expected, rel=0.01, abs=1e-12)
    assert shown["path 1: jakes, steady ray"].ravel() == pytest.approx([-16, db(3 / 4)])


def test_each_kind_of_spectrum_has_its_curve():
    paths = [{"spectrum": "gaussian", "sigma_hz": 0.5, "doppler_shift_hz": 1}, {"spectrum": "flat"}]
    shown = curves(drawn(chanlab.Scenario(paths=paths, max_doppler_hz=2), 1))
    for name, cumulative in {
        "path 1: gaussian": lambda hz: erf((hz - 1) / 0.5 / 2**0.5) / 4,
        "path 2: flat": lambda hz: np.clip(hz, -2, 2) / 8,
    }.items():
        shifts, levels_db = shown[name]
        expected = bins_of(shifts, cumulative)
        assert 10 ** (levels_db / 10) == pytest.approx(expected, rel=0.01, abs=3e-5)


@pytest.mark.parametrize("profile", ["BirthDeath", "HST", "CDL-D", "COST207_RA4", "TGn-B"])
def test_spectra_hold_all_of_the_power(profile):
    keys = {"max_doppler_hz": 90} if profile.startswith("C") else {}
    shown = curves(drawn(chanlab.Scenario.from_profile(profile, **keys), 1))
    assert sum(np.sum(10 ** (y / 10)) for _, y in shown.values()) == pytest.approx(1, rel=0.01)


def test_spectrum_of_plane_waves_leans_as_the_gains_do():
    scenario = chanlab.Scenario.from_profile("CDL-C", max_doppler_hz=90)
    ((shifts, levels_db),) = curves(drawn(scenario, 1)).values()
    gains = chanlab.Emulator(scenario, 1e4, seed=5).true_gains(np.arange(0, 100_000, 5))
    turn = np.angle(np.vdot(gains[:, :-1], gains[:, 1:]))
    mean_hz = np.average(shifts, weights=10 ** (levels_db / 10))
    assert mean_hz == pytest.approx(turn / (2 * np.pi) * 2000, abs=1.5) and abs(mean_hz) > 10


def test_trace_is_what_a_tone_gets_from_an_emulator_with_that_seed():
    scenario = chanlab.Scenario.from_profile("EVA", max_doppler_hz=50, antennas={"tx": 2, "rx": 2})
    axes = drawn(scenario, 2, link=(1, 0), duration_s=0.1)
    times_ms, levels_db = curves(axes)["Tx 1 to Rx 0"]
    emulator = chanlab.Emulator(scenario, 1e6, seed=5)
    heard = emulator.process([np.zeros(101_000), np.ones(101_000)])[0, emulator.latency_samples :]
    at = np.rint(times_ms * 1000).astype(int)
    assert 10 ** (levels_db[2:] / 20) == pytest.approx(abs(heard[at[2:]]), abs=0.01)
    assert len(axes.lines) == 4 and "seed 5" in axes.get_title()


def test_response_of_a_sliding_echo_is_the_closed_form():
    echo = {
        **STATIC,
        "power_db": -6,
        "doppler_shift_hz": 3,
        "extra_delay_s": [[0, 1e-6], [2, 3e-6]],
    }
    scenario = chanlab.Scenario(paths=[STATIC, echo], normalize=False)
    (image,) = drawn(scenario, 3, sample_rate_hz=4e6, duration_s=2).images
    left, right, bottom, top = image.get_extent()
    rows, columns = image.get_array().shape
    times_s = np.linspace(left, right, 2 * columns + 1)[1::2]
    hertz = 1e6 * np.linspace(bottom, top, 2 * rows + 1)[1::2, None]
    cycles = 3 * times_s - hertz * (1 + times_s) * 1e-6
    expected_db = db(abs(1 + 10**-0.3 * np.exp(2j * np.pi * cycles)) ** 2)
    assert abs(image.get_array() - expected_db).max() < 0.01 and top - bottom == pytest.approx(4)


def test_timeline_is_shown_whole_with_a_curve_for_each_stage():
    stages = [{"duration_s": 3}, {"duration_s": 4, "gain_db": -12, "fade_s": 0.01}]
    figure = chanlab.Scenario(paths=[STATIC], timeline=stages).plot()
    assert curves(figure.axes[0])["stage 2"][1] == pytest.approx(-12)
    ((times_s, levels_db),) = curves(figure.axes[2]).values()
    assert times_s[-1] == pytest.approx(7)
    assert np.interp([2.9, 3.1], times_s, levels_db) == pytest.approx([0, -12], abs=1e-3)


def test_track_shows_its_shift_and_leaves_the_spectrum_of_the_paths():
    track = {"range_m": [[0, 9e5], [10, 9e5 - 3e4], [20, 9e5 - 6e4]]}
    path = {"envelope": "nakagami", "nakagami_m": 1}  # Its spectrum has to be estimated.
    figure = chanlab.Scenario(paths=[path], max_doppler_hz=60, carrier_hz=2e9, track=track).plot()
    (beside,) = (each for each in figure.axes if each.get_label() == "Track's Doppler shift")
    assert beside.lines[0].get_ydata() == pytest.approx(3000 * 2e9 / LIGHT_M_S / 1e3)
    shifts, levels_db = curves(figure.axes[1])["all paths"]
    # Over 1,200 cycles the estimate has a standard deviation of about 1%.
    rms_hz = np.average(shifts**2, weights=10 ** (levels_db / 10)) ** 0.5
    assert rms_hz == pytest.approx(60 / 2**0.5, rel=0.06)


def test_without_a_doppler_shift_time_is_in_cycles_and_the_picture_says_so():
    scenario = chanlab.Scenario.from_profile("ETU")
    figure = scenario.plot(seed=5)
    assert "No Doppler shift was given" in figure.texts[0].get_text()
    assert "cycles" in figure.axes[2].get_xlabel()
    ((cycles, levels_db),) = curves(figure.axes[2]).values()
    emulator = chanlab.Emulator(scenario.replace(max_doppler_hz=100), 1e7, seed=5)
    gains = emulator.true_gains(np.rint(cycles * 1e5)).sum(axis=0)
    assert 10 ** (levels_db / 20) == pytest.approx(abs(gains), abs=1e-3)
    with pytest.warns(UserWarning, match="one frozen draw"):
        assert np.ptp(drawn(scenario, 2, duration_s=2).lines[0].get_ydata()) == 0


def test_imported_rays_are_measured(tmp_path):
    times_s = np.arange(2000) * 1e-3
    gains = np.array([np.exp(2j * np.pi * 25 * times_s), 0.5 * np.exp(-2j * np.pi * 10 * times_s)])
    rows = [
        f"{time_s},{delay_s},{gain.real},{gain.imag}"
        for time_s, pair in zip(times_s, gains.T, strict=True)
        for delay_s, gain in zip((0, 2e-6), pair, strict=True)
    ]
    (file := tmp_path / "rays.csv").write_text("\n".join(["time_s,delay_s,real,imag", *rows]))
    figure = chanlab.Scenario(imported={"file": file}, normalize=False).plot(sample_rate_hz=1e6)
    assert curves(figure.axes[0])["taps"] == pytest.approx(np.array([[0, 2], [0, -6.02]]), abs=0.01)
    shifts, levels_db = curves(figure.axes[1])["all paths"]
    near = [np.sum(10 ** (levels_db[abs(shifts - hz) < 3] / 10)) for hz in (25, -10)]
    assert near == pytest.approx([1, 0.25], rel=0.01)


def test_a_notebook_shows_it_once():
    """Its own figure is not pyplot's, and given axes come back without a picture of their own."""
    scenario, axes = chanlab.Scenario.from_profile("AWGN"), Figure().subplots(2, 2)
    figure = scenario.plot()
    assert figure.canvas.manager is None and figure._repr_png_().startswith(b"\x89PNG")
    assert scenario.plot(axes) is axes and all(each.get_title() for each in axes.flat)


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"axes": "left"}, "up to four Matplotlib axes"),
        ({"link": (0, 1)}, "has 1 input and 1 output"),
        ({"duration_s": 0}, "duration_s is 0"),
        ({"sample_rate_hz": 0}, "sample_rate_hz is 0"),
    ],
)
def test_bad_arguments_are_refused(options, words):
    with pytest.raises(chanlab.InputError, match=words):
        chanlab.Scenario.from_profile("AWGN").plot(**options)


def test_command_draws_a_profile_under_its_name_and_replaces_nothing_unasked(command):
    assert command("profiles", "ccir_poor", "--plot") == 0
    picture = Path("CCIR_poor.png").read_bytes()
    assert picture.startswith(b"\x89PNG") and "Drew CCIR_poor.png, with seed" in command.out
    assert command("profiles", "CCIR_poor", "--plot") == 2 and "exists" in command.err
    assert Path("CCIR_poor.png").read_bytes() == picture


def test_command_shows_a_file_with_the_flags_applied(command):
    Path("echo.yaml").write_text("paths: [{}, {delay_s: 2e-6}]")
    flags = "--delay-spread", 5e-6, "--doppler", 8, "--seed", 4, "--plot", "echo.csv"
    result = command.json("profiles", "echo.yaml", *flags)
    assert [path["delay_s"] for path in result["paths"]] == pytest.approx([0, 1e-5])
    assert (result["max_doppler_hz"], result["seed"]) == (8, 4)
    assert "Delay profile,paths,10.0,-3.0102" in Path("echo.csv").read_text()


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ("--plot eva.png", "name a profile"),
        ("EVB --plot", "did you mean"),
        ("absent.yaml --plot", "absent.yaml"),
        ("EVA --duration 1", "--duration is for the picture"),
        ("--doppler 5", "--doppler changes one channel"),
        ("EVA --plot eva.jpg", "name a .png"),
    ],
)
def test_command_refuses(command, line, words):
    assert command("profiles", *line.split()) == 2 and words in command.err
    assert not list(Path().iterdir())
